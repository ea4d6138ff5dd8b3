"""Reads H.264 and HEVC packets: where a new sequence starts, and what no picture refers to."""

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

_SEARCHED = 16_384  # bytes at a keyframe's start: its headers, and its first slice's
_BEFORE_SLICE = 512  # bytes of other units that may come before any other picture's first slice
_START_CODE = re.compile(rb"\0\0+\x01")
_ALTERNATIVE_TRANSFER = b"\x93\x01"  # that SEI message's type and size


class _Syntax(NamedTuple):
    header_size: int  # bytes of a NAL unit's header
    type_shift: int
    type_mask: int
    sps: int
    sei: int
    closed: Container[int]  # slices that refer to nothing earlier, and nor do those after them
    length_size_at: int  # in an avcC or hvcC record


_SYNTAXES = {
    "h264": _Syntax(1, 0, 0x1F, 7, 6, (5,), 4),
    "hevc": _Syntax(2, 1, 0x3F, 33, 39, range(16, 21), 21),
}


class SequenceHeader(NamedTuple):
    identity: bytes  # its parameter sets and alternative transfer
    is_closed: bool  # Decoding can start here and lose no frame.


def sequence_header(codec: str, extradata: bytes, keyframe: memoryview) -> SequenceHeader | None:
    """None for other codecs, and for a keyframe that brings no sequence parameter set."""
    if (syntax := _SYNTAXES.get(codec)) is None:
        return None
    sps, transfer, is_closed = b"", b"", False
    for unit in filter(None, _units(bytes(keyframe[:_SEARCHED]), extradata, syntax)):
        kind, body = unit[0] >> syntax.type_shift & syntax.type_mask, unit[syntax.header_size :]
        if kind == syntax.sps:
            sps += body
        elif kind == syntax.sei and body.startswith(_ALTERNATIVE_TRANSFER):
            transfer = body[:3]
        is_closed |= kind in syntax.closed
    return SequenceHeader(sps + transfer, is_closed) if sps else None


class Layering(NamedTuple):
    layer: int  # the temporal one, from 0
    is_reference: bool  # If not, only pictures of a higher layer may refer to it.


def layering(codec: str, extradata: bytes, packet: memoryview) -> Layering | None:
    """From its first slice. None for other codecs, and if that is not found."""
    if (syntax := _SYNTAXES.get(codec)) is None:
        return None
    for unit in _units(bytes(packet[:_BEFORE_SLICE]), extradata, syntax):
        if len(unit) <= syntax.header_size:
            continue
        kind = unit[0] >> syntax.type_shift & syntax.type_mask
        if codec == "h264" and 1 <= kind <= 5:
            return Layering(0, unit[0] >> 5 > 0)
        if codec == "hevc" and kind < 32:
            return Layering(max((unit[1] & 7) - 1, 0), kind >= 16 or kind % 2 == 1)
    return None


def is_annex_b(extradata: bytes) -> bool:
    """Whether NAL units follow start codes, as in a broadcast, and not lengths, as in MP4."""
    return not extradata or bool(_START_CODE.match(extradata))


def _units(data: bytes, extradata: bytes, syntax: _Syntax) -> Iterator[bytes]:
    if is_annex_b(extradata) or len(extradata) <= syntax.length_size_at:
        yield from _START_CODE.split(data)
        return
    at, length_size = 0, (extradata[syntax.length_size_at] & 3) + 1
    while (start := at + length_size) < len(data):
        at = start + int.from_bytes(data[at:start])
        yield data[start:at]
