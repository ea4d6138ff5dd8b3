"""Undoes what editors and locales do to a LUT or a config, which OpenColorIO would misread."""

import re

from ...base.errors import Error
from ...base.toml_files import decoded

_LOOKALIKES = {
    **dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\ufeff\u200b\x1a", ""),  # The last ends a DOS file.
    **dict.fromkeys(("\r\n", "\r", "\f", "\x85", "\u2028", "\u2029"), "\n"),
}
_DECIMAL_COMMA = re.compile(rb'(?<![^\s>"])([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)(?![^\s<"])')
_YAML_DECIMAL_COMMA = re.compile(r"(: +[-+]?\d+),(\d+ *(?:[,}]|$))", re.MULTILINE)
_ROW_WITH_COMMA = re.compile(rb"^([-+.\d][-+.\deE ]*+,.*)", re.MULTILINE)
_CSP_METADATA = re.compile(rb"CSPLUT.*\n.*\nBEGIN METADATA", re.IGNORECASE)
_XML_DECLARATION = re.compile(rb"<\?xml[^>]*>")


def tidy_config(data: bytes) -> str:
    return _YAML_DECIMAL_COMMA.sub(r"\1.\2", _plain_text(data))


def tidy_lut(data: bytes, name: str) -> bytes:
    """UTF-8 with decimal points, single spaces and no empty lines. A profile stays as it is."""
    if data[36:40] == b"acsp":
        return data
    data = _plain_text(data).replace("\u2212", "-").replace("\t", " ").encode()
    while b"  " in data:
        data = data.replace(b"  ", b" ")
    data = _with_points(b"\n".join(filter(None, map(bytes.strip, data.split(b"\n")))) + b"\n")
    if data.startswith(b"<"):
        return _XML_DECLARATION.sub(b'<?xml version="1.0" encoding="UTF-8"?>', data, count=1)
    if _CSP_METADATA.match(data) and b"\nEND METADATA" not in data.upper():  # It would loop.
        raise Error(f"{name}: it is cut short: its metadata has no end; copy or save it again")
    # The library would stop reading a number at its comma. A .csp file's metadata is free text.
    if b"," in data and (row := _ROW_WITH_COMMA.search(data, data.find(b"END METADATA") + 1)):
        raise Error(
            f"{name}: the commas in {row[1][:40].decode(errors='replace')!r} are unclear; "
            "write numbers with points, and spaces between them"
        )
    return data


def _plain_text(data: bytes) -> str:
    text = decoded(data)
    for odd, plain in _LOOKALIKES.items():
        text = text.replace(odd, plain)
    return text


def _with_points(data: bytes) -> bytes:
    if b"," not in data:
        return data
    # Most often only a comment has any, and the table need not be searched.
    end = data.index(b"\n", data.rindex(b","))
    return _DECIMAL_COMMA.sub(rb"\1.\2", data[:end]) + data[end:]
