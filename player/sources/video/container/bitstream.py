"""Reads packets' headers: where decoding can start, what is shown, and what is referred to."""

import enum
import re
from collections.abc import Container, Iterator
from typing import NamedTuple

_SEARCHED = 16_384  # bytes at a keyframe's start: its headers, and its first slice's
_BEFORE_SLICE = 512  # bytes of other units that may come before any other picture's first slice
_START_CODE = re.compile(rb"\0\0+\x01")
_ALTERNATIVE_TRANSFER = b"\x93\x01"  # that SEI message's type and size
_RECOVERY_POINT = 6  # an SEI message's type
# A picture's start code, and how far after it and under what mask its type says that it is intra.
_PICTURE_TYPES = {"mpeg2video": (b"\0\0\1\0", 5, 0x38, 8), "mpeg4": (b"\0\0\1\xb6", 4, 0xC0, 0)}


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


class EntryPoint(enum.IntEnum):
    """Whether decoding can start at a packet."""

    NONE = 0
    DOUBTFUL = 1  # It is intra, but the pictures after it may refer to those before.
    OPEN = 2  # Some pictures that follow it, and are shown before it, may be lost.
    CLOSED = 3


def entry_point(codec: str, extradata: bytes, keyframe: memoryview) -> EntryPoint:
    """Of a packet that the container calls a keyframe. It is believed where we cannot tell."""
    data, is_key = bytes(keyframe[:_SEARCHED]), True
    if syntax := _SYNTAXES.get(codec):
        return _nal_entry_point(codec, _units(data, extradata, syntax), syntax)
    if codec == "vp8":
        is_key = not data[0] & 1
    elif codec == "vp9":
        is_key = not _vp9_flags(data[0]) & 0b110
    elif codec in _PICTURE_TYPES:
        code, offset, mask, intra = _PICTURE_TYPES[codec]
        at = data.find(code, 0, len(data) - offset)
        is_key = at < 0 or data[at + offset] & mask == intra
    return EntryPoint.OPEN if is_key else EntryPoint.NONE


def is_hidden(codec: str, packet: memoryview) -> bool:
    """Whether it holds only a picture for others to refer to."""
    if codec == "vp9":
        is_superframe = packet[-1] & 0xE0 == 0xC0
        return not (is_superframe or _vp9_flags(packet[0]) & 0b101)
    return codec == "vp8" and not packet[0] & 0x10


def is_skipped_leading(codec: str, extradata: bytes, packet: memoryview) -> bool:
    """Whether it is an HEVC picture that is lost when decoding starts at its keyframe."""
    if codec != "hevc":
        return False
    units = _units(bytes(packet[:_BEFORE_SLICE]), extradata, _SYNTAXES[codec])
    return any(unit[0] >> 1 in (8, 9) for unit in units if unit)


def is_annex_b(extradata: bytes) -> bool:
    """Whether NAL units follow start codes, as in a broadcast, and not lengths, as in MP4."""
    return not extradata or bool(_START_CODE.match(extradata))


def hevc_units(data: bytes, extradata: bytes) -> Iterator[bytes]:
    return _units(data, extradata, _SYNTAXES["hevc"])


def sei_messages(sei: bytes) -> Iterator[tuple[int, bytes]]:
    """Each one's type and content."""
    data, at = sei.replace(b"\0\0\3", b"\0\0"), 0
    while at + 1 < len(data):
        kind, at, size = data[at], at + 1, 0
        while at + 1 < len(data) and data[at] == 255:
            at, size = at + 1, size + 255
        start, at = at + 1, at + 1 + size + data[at]
        yield kind, data[start:at]


def _vp9_flags(first_byte: int) -> int:
    """Three bits: it shows an earlier picture again, it is no keyframe, and it is shown."""
    is_profile_3 = first_byte & 0x30 == 0x30
    return first_byte >> (0 if is_profile_3 else 1) & 0b111


def _nal_entry_point(codec: str, units: Iterator[bytes], syntax: _Syntax) -> EntryPoint:
    recovers = False
    for unit in (each for each in units if len(each) > syntax.header_size):
        kind = unit[0] >> syntax.type_shift & syntax.type_mask
        if kind in syntax.closed:
            return EntryPoint.CLOSED
        if codec == "hevc" and kind < 32:
            return EntryPoint.OPEN if kind == 21 else EntryPoint.NONE
        if codec == "h264" and kind == syntax.sei:
            recovers |= _RECOVERY_POINT in dict(sei_messages(unit[1:]))
        elif codec == "h264" and kind == 1 and not recovers:
            is_intra = unit[1] >> 4 == 0b1011 or unit[1] == 0x88  # macroblock 0; type 2 or 7
            return EntryPoint.DOUBTFUL if is_intra else EntryPoint.NONE
    return EntryPoint.OPEN


def _units(data: bytes, extradata: bytes, syntax: _Syntax) -> Iterator[bytes]:
    if is_annex_b(extradata) or len(extradata) <= syntax.length_size_at:
        yield from _START_CODE.split(data)
        return
    at, length_size = 0, (extradata[syntax.length_size_at] & 3) + 1
    while (start := at + length_size) < len(data):
        at = start + int.from_bytes(data[at:start])
        yield data[start:at]
