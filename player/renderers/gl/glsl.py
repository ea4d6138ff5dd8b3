"""Assembles a program's source from the files in `hdrplay.shaders`.

A variant is a set of defines. A flag becomes `#define NAME 0` or `1`. A file name fills in
`#include NAME`, as a macro would in C, and so does GLSL text of several lines. Each file is
included once, wherever it is first named, so an `#include` does not belong inside an `#if`.
"""

import functools
import re
from collections.abc import Iterator, Mapping
from importlib import resources

Defines = Mapping[str, bool | str]

RELAY_PREFIX = "relayed_"  # what cover.vert puts before the name of a uniform that it relays

_INCLUDE = re.compile(r'#include (?:"(?P<file>[\w/.]+)"|(?P<define>[A-Z_]+))')
_NUMERIC_UNIFORM = re.compile(r"^uniform (float|int|i?vec\d|mat[\dx]+) ([\w, ]+);", re.MULTILINE)


def program_text(shader: str, defines: Defines, *, relay: bool = False) -> tuple[str, str]:
    """The vertex and the fragment shader of a pass.

    With `relay`, numeric uniforms travel through the vertex shader, as flat inputs. That is for
    llvmpipe, which gathers each uniform afresh for every pixel, at a quarter of the pass's cost.
    """
    flags = [f"{flag} {on:d}" for flag, on in defines.items() if isinstance(on, bool)]
    fragment = _assemble(shader, flags, defines)
    relayed = []
    if relay:
        for kind, names in _NUMERIC_UNIFORM.findall(fragment):
            relayed += [f"each({kind}, {name})" for name in names.split(", ")]
        fragment = _NUMERIC_UNIFORM.sub(r"flat in \1 \2;", fragment)
    return _assemble("cover.vert", [" ".join(["RELAYED(each)", *relayed])], {}), fragment


def portable_text(shader: str, gl_version: int) -> str:
    """A self-contained shader, in the GLSL that goes with moderngl's `version_code`."""
    version = "330 core" if gl_version >= 330 else "140" if gl_version >= 310 else "120"
    return f"#version {version}\n{_read(shader)}"


def _assemble(name: str, macros: list[str], defines: Defines) -> str:
    """A driver's messages give a file's number, which a comment in this text explains."""
    included: list[str] = []

    def lines_of(file: str) -> Iterator[str]:
        number = len(included)
        included.append(file)
        is_text = "\n" in file
        yield f"#line 1 {number}  // {'generated' if is_text else file}"
        for line_number, line in enumerate((file if is_text else _read(file)).splitlines(), 1):
            if not line.lstrip().startswith("#include"):
                yield line
                continue
            match = _INCLUDE.fullmatch(line)
            if match is None:
                raise ValueError(f"{file}:{line_number}: cannot read {line!r}")
            wanted = match["file"] or str(defines[match["define"]])
            if wanted not in included:
                yield from lines_of(wanted)
            yield f"#line {line_number + 1} {number}"

    head = ["#version 330 core", *(f"#define {macro}" for macro in macros)]
    text = "\n".join([*head, *lines_of(name), ""])
    return text.encode("ascii", "replace").decode()  # Some drivers refuse UTF-8 even in comments.


@functools.cache
def _read(file: str) -> str:
    return resources.files("hdrplay.shaders").joinpath(file).read_text(encoding="utf-8")
