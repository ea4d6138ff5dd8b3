"""Reads versioned TOML in the encodings that editors save, with hints for common mistakes."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from .errors import Error, cause

_MAX_BYTES = 2**20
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
        raise Error(f"{path}: {cause(error)}; check the name") from error
    text = _decode(data).replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    if len(data) > _MAX_BYTES or "\0" in text:
        raise Error(f"{path}: it is not a TOML text file; check the name")
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise Error(f"{path}: {cause(error)}; {_advice(text, error)}") from error
    version = table.pop("version", 1)
    if not re.fullmatch(r"[1-9]\d*(\.0)?", str(version)):
        raise Error(f"{path}: version cannot be {version!r}; write version = {newest_version}")
    if float(version) > newest_version:
        raise Error(f"{path}: it is version {version}, from a newer hdrplay; upgrade to open it")
    return table


def _decode(data: bytes) -> str:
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
