"""Tells whether an exported file is whole, from its structure and without decoding it.

Our own files appear whole or not at all. A copy that failed, or a crash of the disk, can cut one.
"""

import mmap
import re
import struct
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO, Literal, cast

from ..base.errors import Error, cause
from ..sources.images._boxes import boxes
from ..sources.images.exr.header import chunk_offsets, read_parts
from ..sources.images.jpeg.segments import later_images, promises_gain_map, read_segments
from ..sources.limits import DecodeError

Condition = Literal["whole", "truncated", "foreign"]  # Foreign is not of its extension's format.

_HEAD = 16  # bytes
_PFM_HEADER = re.compile(rb"P([Ff])\s+(\d{1,9})\s+(\d{1,9})\s+\S+\s")
_EXR_LAYOUT_FLAGS = 0x1A  # tiled, deep or multi-part, which export never writes
_MATROSKA_SEGMENT = b"\x18\x53\x80\x67"


def condition(path: Path) -> Condition:
    signature, is_whole = _FORMATS[path.suffix.lower()]
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD)
            if not head:
                return "truncated"
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
                if re.match(signature, head, re.DOTALL):
                    return "whole" if _holds(is_whole, data) else "truncated"
                # A crash can leave a file its length, with nothing in it.
                return "foreign" if re.search(b"[^\0]", data) else "truncated"
    except OSError as error:
        raise Error(f"{path}: cannot check it: {cause(error)}; move it away") from error


def _holds(is_whole: Callable[[mmap.mmap], bool], data: mmap.mmap) -> bool:
    try:
        return is_whole(data)
    except (DecodeError, struct.error, IndexError, TypeError, ValueError, OverflowError):
        return False  # It points past its end.


def _png(data: mmap.mmap) -> bool:
    return data.rfind(b"IEND\xae\x42\x60\x82") >= 0


def _jpeg(data: mmap.mmap) -> bool:
    content = cast(bytes, data)
    base = read_segments(content)
    last = later_images(content, base) if promises_gain_map(base) else [base]
    return any(image.is_whole(content) for image in last)


def _pfm(data: mmap.mmap) -> bool:
    if not (header := _PFM_HEADER.match(data[:128])):
        return False
    pixel_bytes = 12 if header[1] == b"F" else 4
    return header.end() + int(header[2]) * int(header[3]) * pixel_bytes <= len(data)


def _tiff(data: mmap.mmap) -> bool:
    import tifffile

    with tifffile.TiffFile(data) as file:  # type: ignore[arg-type]
        page = file.pages.first
        strips = zip(page.dataoffsets, page.databytecounts, strict=True)
        return 0 < max(start + length for start, length in strips) <= len(data)


def _exr(data: mmap.mmap) -> bool:
    file = cast(BinaryIO, data)
    return bool(data[5] & _EXR_LAYOUT_FLAGS or chunk_offsets(file, read_parts(file)[0]).size)


def _cube(data: mmap.mmap) -> bool:
    size = re.search(rb"^LUT_3D_SIZE (\d{1,3})", data, re.MULTILINE)
    rows = re.findall(rb"^[-+.\d].*\n", data, re.MULTILINE)
    return len(rows) >= (int(size[1]) ** 3 if size else 2)


def _clf(data: mmap.mmap) -> bool:
    return data.rfind(b"</ProcessList>") >= 0


def _iso_boxes(data: mmap.mmap) -> bool:
    kinds = {kind for kind, _ in boxes(memoryview(data))}
    return b"mdat" in kinds and not kinds.isdisjoint((b"moov", b"meta"))


def _matroska(data: mmap.mmap) -> bool:
    from ..sources.video.container.header import is_truncated_matroska  # It loads FFmpeg.

    return _MATROSKA_SEGMENT in data[:256] and not is_truncated_matroska(data[:256], len(data))


_FORMATS: dict[str, tuple[bytes, Callable[[mmap.mmap], bool]]] = {
    ".png": (rb"\x89PNG", _png),
    ".pfm": (rb"P[Ff]\s", _pfm),
    ".exr": (rb"v/1\x01", _exr),
    ".cube": (rb"\s*(#|TITLE|LUT_|DOMAIN_)", _cube),
    ".clf": (rb"\s*<", _clf),
    **dict.fromkeys((".jpg", ".jpeg"), (rb"\xff\xd8", _jpeg)),
    **dict.fromkeys((".tif", ".tiff"), (rb"II[*+]\0|MM\0[*+]", _tiff)),
    **dict.fromkeys((".avif", ".mp4", ".mov"), (rb"....ftyp", _iso_boxes)),
    **dict.fromkeys((".mkv", ".webm"), (rb"\x1a\x45\xdf\xa3", _matroska)),
}
