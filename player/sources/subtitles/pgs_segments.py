"""The segments that a PGS stream is made of."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

PALETTE, OBJECT, COMPOSITION, END = 0x14, 0x15, 0x16, 0x80
COUNT_AT = 10  # of the objects, in a composition segment
_CROPPED, _FORCED = 0x80, 0x40


class Segment(NamedTuple):
    kind: int
    data: bytes


class PlacedObject(NamedTuple):
    number: int
    left: int
    top: int
    is_forced: bool
    crop: tuple[slice, slice]  # its rows and columns


def placed_objects(composition: bytes) -> Iterator[PlacedObject]:
    at = COUNT_AT + 1
    for _ in range(composition[COUNT_AT]):
        if at + 8 > len(composition):
            return
        number, flags, left, top = struct.unpack_from(">HxBHH", composition, at)
        crop, at = (slice(None), slice(None)), at + 8
        if flags & _CROPPED and at + 8 <= len(composition):
            x, y, across, down = struct.unpack_from(">4H", composition, at)
            crop, at = (slice(y, y + down), slice(x, x + across)), at + 8
        yield PlacedObject(number, left, top, bool(flags & _FORCED), crop)


def segments_in(packet: bytes) -> Iterator[Segment]:
    at = 0
    while at + 3 <= len(packet):
        end = at + 3 + int.from_bytes(packet[at + 1 : at + 3])
        yield Segment(packet[at], packet[at + 3 : end])
        at = end
