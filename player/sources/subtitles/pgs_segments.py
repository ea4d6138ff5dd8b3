"""The segments that a PGS stream is made of."""

from collections.abc import Iterator
from typing import NamedTuple

PALETTE, OBJECT, COMPOSITION, END = 0x14, 0x15, 0x16, 0x80


class Segment(NamedTuple):
    kind: int
    data: bytes


def segments_in(packet: bytes) -> Iterator[Segment]:
    at = 0
    while at + 3 <= len(packet):
        end = at + 3 + int.from_bytes(packet[at + 1 : at + 3])
        yield Segment(packet[at], packet[at + 3 : end])
        at = end
