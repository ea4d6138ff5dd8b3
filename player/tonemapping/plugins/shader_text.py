"""Reads a user's GLSL, and rewrites it so that it can share a program with ours."""

import ast
import math
import operator
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

from .loading import PluginError

PREFIX = "own0"  # It goes before each of the user's global names, which may be ours too.
# The user's lines are numbered from here, since drivers disagree on how to number files.
LINE_BASE = 100_000
MOST_TURNS = 20_000  # of all loops, for one pixel. llvmpipe gives up at 65,535.
SCENE_FIELDS = ("average", "mean", "minimum", "peak", "nits")

_MOST_RELAYED = 24  # components: see renderers/gl/glsl.py
_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_UNIFORM = re.compile(r"\buniform\s+(?:(?:lowp|mediump|highp)\s+)?(\w+)\s+([^;]*);")
_DECLARATOR = re.compile(r"\s*(\w+)\s*(?:=(.+))?", re.DOTALL)
_NAME = re.compile(r"(?<!\w)(?<!\d\.)[A-Za-z_]\w*")
_TOKEN = re.compile(r"[A-Za-z_]\w*|\d[\w.]*|\S")
_TYPE = re.compile(r"float|u?int|bool|[biu]?vec\d|mat[\dx]+")
_SWIZZLE = re.compile(r"[xyzw]{1,4}|[rgba]{1,4}|[stpq]{1,4}")  # No global name of ours is one.
_LOOP = re.compile(r"\b(?:while\s*\(|for\s*\([^;]*;)(?=(\s*;)?)")
_SIZES = {"float": 1, "int": 1, "bool": 1, "vec2": 2, "vec3": 3, "vec4": 4}
_ARITHMETIC = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
}  # fmt: skip


class Uniform(NamedTuple):
    name: str
    kind: str
    values: tuple[float, ...] | None  # one for each component. None if it is given none.
    comment: str
    place: str

    @property
    def size(self) -> int:
        return _SIZES[self.kind]


@dataclass(frozen=True)
class ShaderText:
    body: str  # without comments or uniforms, and with every line in its place
    uniforms: tuple[Uniform, ...]
    names: frozenset[str]  # those that take the prefix

    @classmethod
    def parsed(cls, text: str, path: Path) -> Self:
        text = re.sub(r"\r\n?", "\n", text)
        code = _COMMENT.sub(lambda found: re.sub(r"[^\n]", " ", found[0]), text)
        code = re.sub(r"[^\n -~]", lambda found: " " if found[0].isspace() else "?", code)

        def place(at: int) -> str:
            return f"{path}, line {code.count(chr(10), 0, at) + 1}"

        if found := re.search(r"#\s*include", code):
            raise PluginError(f"{place(found.start())}: it cannot include files; paste that one in")
        _check_braces(code, path)
        uniforms: list[Uniform] = []
        for found in _UNIFORM.finditer(code):
            rest = text[found.end() :].partition("\n")[0]
            comment = re.match(r"\s*(?://+|/\*+)(.*?)(?:\*/.*)?$", rest)
            about = comment[1].strip() if comment else ""
            uniforms += _uniforms(found, about, place(found.start()))
        body = _UNIFORM.sub(lambda found: "\n" * found[0].count("\n"), code)
        body = re.sub(r"#\s*version.*", "", body)
        names = {*_global_names(body), *(each.name for each in uniforms)}
        if "tonemap" not in names:
            raise PluginError(f"{path}: it has no function tonemap; add vec3 tonemap(vec3 rgb)")
        # Our macros are in capitals, and would replace even a local name.
        names.update(re.findall(r"\b(?!GL_)[A-Z][A-Z0-9_]*\b", body))
        kept = {each for each in names if _SWIZZLE.fullmatch(each) or _TYPE.fullmatch(each)}
        return cls(body, tuple(uniforms), frozenset(names - kept))

    def renamed(self, name: str) -> str:
        return PREFIX + name if name in self.names else name

    def source(self, *, counts_turns: bool = False) -> str:
        """With `counts_turns`, each loop first asks `is_endless`, which the caller defines."""
        body = _NAME.sub(lambda found: self.renamed(found[0]), self.body)
        if counts_turns:
            check = " is_endless(__LINE__) ? false : "
            body = _LOOP.sub(lambda found: found[0] + check + ("true" if found[1] else ""), body)
        macros = re.findall(r"#\s*define\s+(\w+)", body)
        return "\n".join([
            *self._declarations(), f"#line {LINE_BASE + 1}", body,
            "#line 1", *(f"#undef {each}" for each in macros), "",
        ])  # fmt: skip

    def _declarations(self) -> Iterator[str]:
        """One that is indented is not relayed through the vertex shader, which has little room."""
        components = 0
        for each in self.uniforms:
            components += each.size
            indent = " " if components > _MOST_RELAYED else ""
            yield f"{indent}uniform {each.kind} {self.renamed(each.name)};"


def compile_error(log: str, path: Path) -> PluginError:
    """The first error in a driver's log. Mesa, NVIDIA, AMD and Apple each have their own form."""
    errors = [line for line in log.splitlines() if re.search(r"(?i)\berror\b", line)]
    first = errors[0] if errors else " ".join(log.split())
    text = re.sub(r"(?i)^.*?\berror\b( C\d+| \(#\d+\))?:? *(\d+:\d+: *)?", "", first)
    text = re.sub(r"`([^`']*)'", r"'\1'", text.replace(PREFIX, "")).strip().rstrip(".")
    found = re.search(r"\d[:(](\d+)", first)
    if found and int(found[1]) > LINE_BASE:
        return PluginError(f"{path}, line {int(found[1]) - LINE_BASE}: {text}")
    return PluginError(
        f"{path}: it does not compile: {text}; check its last line, "
        "and that it defines vec3 tonemap(vec3 rgb)"
    )


def _check_braces(code: str, path: Path) -> None:
    """A driver would find one that is left open only in our own lines."""
    opened: list[int] = []
    for number, line in enumerate(code.split("\n"), 1):
        for brace in re.findall("[{}]", line):
            opened = [*opened, number] if brace == "{" else opened[:-1]
    if opened and not re.search(r"#\s*if", code):  # Two branches may each open the same one.
        raise PluginError(f"{path}, line {opened[-1]}: this {{ is never closed; add a }}")


def _global_names(code: str) -> Iterator[str]:
    yield from re.findall(r"#\s*define\s+(\w+)", code)
    tokens, depth = _TOKEN.findall(re.sub(r"#(?:\\\n|.)*", "", code)), 0
    for before, token, after in zip([";", *tokens], tokens, tokens[1:], strict=False):
        depth += (token in "({[") - (token in ")}]")
        follows_type = before.isidentifier() or before in ",]}"
        if depth == 0 and token.isidentifier() and follows_type and after in "(=;,[{":
            yield token


def _uniforms(found: re.Match[str], comment: str, place: str) -> Iterator[Uniform]:
    kind = found[1]
    for part in re.split(r",(?![^(]*\))", found[2]):
        declared = _DECLARATOR.fullmatch(part)
        if kind not in _SIZES or "[" in part:
            raise PluginError(
                f"{place}: a parameter must be one float, int, bool or vec; make this a const"
            )
        if not declared:
            raise PluginError(f"{place}: cannot read this uniform; write uniform float NAME = 1.0;")
        name, written = declared.groups()
        if name not in (f"scene_{each}" for each in SCENE_FIELDS):
            yield Uniform(name, kind, _values(written, kind, place), comment, place)


def _values(written: str | None, kind: str, place: str) -> tuple[float, ...] | None:
    if written is None:
        return None
    try:
        tree = ast.parse(re.sub(r"(?<=[\d.])[fF]\b", "", written.strip()), mode="eval").body
        is_built = isinstance(tree, ast.Call) and ast.unparse(tree.func) == kind
        parts = tree.args if isinstance(tree, ast.Call) and is_built else [tree]
        values = tuple(map(_evaluated, parts)) * (_SIZES[kind] if len(parts) == 1 else 1)
    except (SyntaxError, ValueError, ArithmeticError, RecursionError):
        values = ()
    is_fit = all(math.isfinite(each) and (kind != "int" or each % 1 == 0) for each in values)
    if len(values) != _SIZES[kind] or not is_fit:
        raise PluginError(
            f"{place}: cannot read {' '.join(written.split())!r} as a plain {kind}; "
            "give a number, and end the line with ;"
        )
    return values


def _evaluated(node: ast.expr) -> float:
    match node:
        case ast.Constant(int() | float() as value):
            return float(value)
        case ast.Name("true" | "false" as word):
            return float(word == "true")
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            return -_evaluated(operand) if isinstance(sign, ast.USub) else _evaluated(operand)
        case ast.BinOp(left, sign, right) if type(sign) in _ARITHMETIC:
            return float(_ARITHMETIC[type(sign)](_evaluated(left), _evaluated(right)))
    raise ValueError(ast.unparse(node))
