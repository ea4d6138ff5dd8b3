"""Animated AVIF and HEIC: tracks as in MP4, beside a still for programs that play none."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

_SEQUENCE_BRANDS = {b"avis", b"msf1", b"hevc", b"hevx"}
_ALPHA_TYPES = (b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha", b"urn:mpeg:hevc:2015:auxid:1")
_MOST_BOXES = 256  # side by side
_MOST_READ = 4096  # bytes of a box

Span = tuple[int, int]  # a box's content


def is_animation(path: Path) -> bool:
    """Whichever brand comes first."""
    with path.open("rb") as file:
        return _movie(file) is not None


def alpha_track(path: Path, colour_track: int) -> int | None:
    """The ID of the track with its alpha. None too if the colours are premultiplied."""
    with path.open("rb") as file:
        movie, found = _movie(file), None
        for track in _boxes(file, movie, b"trak") if movie else ():
            header = _content(file, track, b"tkhd")
            number = int.from_bytes(header[20:24] if header.startswith(b"\1") else header[12:16])
            if number == colour_track and _content(file, track, b"tref", b"prem"):
                return None
            entries = _content(file, track, b"mdia", b"minf", b"stbl", b"stsd")
            owner = int.from_bytes(_content(file, track, b"tref", b"auxl")[:4])
            if owner == colour_track and any(kind in entries for kind in _ALPHA_TYPES):
                found = number
        return found


def _movie(file: BinaryIO) -> Span | None:
    whole = 0, file.seek(0, os.SEEK_END)
    types = _content(file, whole, b"ftyp")
    if _SEQUENCE_BRANDS.isdisjoint(types[at : at + 4] for at in range(0, len(types), 4)):
        return None
    return next(_boxes(file, whole, b"moov"), None)


def _content(file: BinaryIO, span: Span, *kinds: bytes) -> bytes:
    """The start of the first box at the end of that path. Empty if there is none."""
    for kind in kinds:
        span = next(_boxes(file, span, kind), (0, 0))
    file.seek(span[0])
    return file.read(min(span[1] - span[0], _MOST_READ))


def _boxes(file: BinaryIO, within: Span, kind: bytes) -> Iterator[Span]:
    at, end = within
    for _ in range(_MOST_BOXES):
        file.seek(at)
        head = file.read(16)
        size, start = int.from_bytes(head[:4]) or end - at, at + 8
        if size == 1:
            size, start = int.from_bytes(head[8:]), at + 16
        at = min(at + size, end)
        if at < start:
            return
        if head[4:8] == kind:
            yield start, at
