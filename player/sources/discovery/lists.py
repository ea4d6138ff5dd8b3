"""M3U lists, on disk or on a server. One that is fetched can name only addresses."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from ...base import notices
from ...base.addresses import Address, is_address, scheme_of
from ...base.errors import Error
from ...base.files import read_start
from ..network.location import name_in
from ..video import kinds

_SUFFIXES = (".m3u", ".m3u8")
_MOST_BYTES = 2**24
_MARKED = re.compile(rb"(?:\xef\xbb\xbf)?\s*#EXTM3U")
_ON_WINDOWS = re.compile(r"[A-Za-z]:[/\\]|\\\\")  # a drive, or a share


def is_list(name: str) -> bool:
    return name.lower().endswith(_SUFFIXES)


def is_fetched_list(address: Address) -> bool:
    """The server is asked if the name does not tell."""
    name = name_in(address).lower()
    if is_list(name) or Path(name).suffix in kinds.SUFFIXES:
        return is_list(name)
    from ..network.download import first_bytes

    return bool(_MARKED.match(first_bytes(address, 1024)[1]))


def local_items(path: Path) -> Iterator[str | Address]:
    for line in _lines(read_start(path, _MOST_BYTES + 1), path):
        if is_address(line):
            yield Address.parse(line)
        elif scheme_of(line):
            yield line
        else:  # Windows writes backslashes, and VLC escapes as in an address.
            slashed = line.replace("\\", "/")
            spellings = line, slashed, unquote(slashed), os.path.expanduser(line)  # noqa: PTH111
            paths = [str(path.parent / each) for each in spellings]
            yield next(filter(os.path.lexists, paths), paths[1])


def fetched_items(address: Address) -> Iterator[Address]:
    from ..network.client import joined
    from ..network.download import first_bytes

    answer, data = first_bytes(address, _MOST_BYTES + 1)
    for line in _lines(data, address):
        reference = line if scheme_of(line) else line.replace("\\", "/").replace("#", "%23")
        if re.match(r"(?!file:)[^/:]+:(?!/)", reference, re.IGNORECASE):  # a colon in a name
            reference = f"./{reference}"
        if not _ON_WINDOWS.match(line) and (item := joined(answer.address, reference)):
            yield item
        else:
            notices.warn(f"{line} is left out: a list on a server names only HTTP items", address)


def path_in(address: str) -> str:
    """Of a `file://` address."""
    host, _, rest = address.partition("://")[2].partition("/")
    path = unquote(rest, errors="surrogateescape")
    if os.name == "nt":
        is_here = host.lower() in ("", "localhost")
        return path if is_here else f"{host}/{path}" if host.endswith(":") else f"//{host}/{path}"
    if host.lower() not in ("", "localhost", os.uname().nodename.lower()):
        problem = "it names another machine; mount that, or write file:/// and a whole path"
        raise Error(problem, source=Address.parse(address))
    return f"/{path}"


def _lines(data: bytes, source: object) -> list[str]:
    from ..subtitles.encodings import decoded

    if len(data) > _MOST_BYTES:
        raise Error("it is too large to be a list; check the name", source=source)
    text = ""
    with contextlib.suppress(UnicodeError):
        text = decoded(data)[0].replace("\ufeff", "").strip()
    if text.startswith("<") or "\0" in text:
        raise Error("it is not an M3U list; check the name", source=source)
    lines = [line.strip() for line in re.split(r"[\r\n]+", text)]
    if any(line.startswith(("#EXT-X-TARGETDURATION", "#EXT-X-STREAM-INF")) for line in lines):
        raise Error("it is an HLS stream, which is not played; name a video file", source=source)
    items = (line for line in lines if line and not line.startswith("#"))
    return [item[1:-1] if item[0] == item[-1] == '"' else item for item in items]
