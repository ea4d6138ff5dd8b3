"""Reads versioned TOML in the encodings that editors save, with hints for common mistakes."""

import codecs
import re
import textwrap
import tomllib
from pathlib import Path
from typing import Any

from .errors import Error, NewerVersion, cause

_MAX_BYTES = 2**20
_MAX_DEPTH = 8  # of tables and arrays. Our own files need 2.
_MAX_ITEMS = 256  # in one of them
_MAX_TEXT = 1024  # characters in a name or a string
_MAX_DOTS = 100  # in a line. Parsing a dotted name takes the square of their count.
_MISTAKES = (
    (r"=\s*[+-]?\d*,\d", "use a point in a number, as in 0.85"),
    (r"[“”‘’„]", 'use straight quotes, as in "drago"'),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true or false in lower case"),
    (r"=\s*[+-]?\.\d", "put a 0 before the point"),
    (r"=\s*[A-Za-z]", "put quotes round a word"),
)


def read(path: Path, newest_version: int) -> dict[str, Any]:
    """The file's table, without `version`. A missing version means the first."""
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        remedy = "check its permissions" if isinstance(error, PermissionError) else "check the name"
        raise Error(f"{path}: {cause(error)}; {remedy}") from error
    text = decoded(data).replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    if len(data) > _MAX_BYTES or "\0" in text:
        raise Error(f"{path}: it is not a TOML text file; check the name")
    table = _parse(path, text)
    version = table.pop("version", 1)
    if not re.fullmatch(r"[1-9]\d{0,8}(\.0)?", str(version)):
        raise Error(f"{path}: version cannot be {version!r}; write version = {newest_version}")
    if float(version) > newest_version:
        problem = f"it is version {version}, from a newer hdrplay; upgrade to open it"
        raise NewerVersion(problem, source=path)
    return table


def _parse(path: Path, text: str) -> dict[str, Any]:
    absurd = Error(
        f"{path}: an entry is too long or too deeply nested; write lines of name = value"
    )
    lines = (line for line in text.split("\n") if not line.lstrip().startswith("#"))
    if any(line.count(".") > _MAX_DOTS for line in lines):
        raise absurd
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        problem = textwrap.shorten(cause(error), 200, placeholder="…")
        raise Error(f"{path}: {problem}; {_advice(text, error)}") from error
    except (RecursionError, ValueError) as error:  # ValueError: an integer of thousands of digits
        raise absurd from error
    if not _is_modest(table, _MAX_DEPTH):
        raise absurd
    return table


def _is_modest(value: object, depth: int) -> bool:
    """Whether it is small enough to convert, and to quote in a message."""
    if isinstance(value, dict | list):
        parts = [*value, *value.values()] if isinstance(value, dict) else value
        is_small = depth > 0 and len(value) <= _MAX_ITEMS
        return is_small and all(_is_modest(part, depth - 1) for part in parts)
    if isinstance(value, int):
        return value.bit_length() <= 64
    return not isinstance(value, str) or len(value) <= _MAX_TEXT


def decoded(data: bytes) -> str:
    """Text that starts in ASCII, in any encoding that an editor offers for it."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", errors="replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    if b"\0" in data[:2]:  # UTF-16 with no BOM
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _advice(text: str, error: tomllib.TOMLDecodeError) -> str:
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
    if "overwrite" in str(error):
        return "give each name once"
    fitting = (advice for pattern, advice in _MISTAKES if re.search(pattern, line))
    return next(fitting, "write each line as name = value")
