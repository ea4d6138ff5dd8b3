"""EBML, which Matroska is built from. Reading stops quietly at damage."""

from collections.abc import Container, Iterator
from typing import BinaryIO, NamedTuple

SEGMENT = 0x18538067

_LONGEST_HEAD = 12  # bytes of an ID and a size


class Element(NamedTuple):
    name: int  # its ID
    size: int | None  # None if it is not stated
    start: int  # of its content


def children(data: bytes, within: Container[int] = ()) -> Iterator[tuple[int, bytes]]:
    """Each element's ID and content. Those named in `within` give their own children instead."""
    at = 0
    while found := _element(data[at : at + _LONGEST_HEAD], at):
        at = found.start
        if found.name not in within:
            at = len(data) if found.size is None else at + found.size
            yield found.name, data[found.start : at]


def element_at(file: BinaryIO, position: int) -> Element | None:
    file.seek(position)
    return _element(file.read(_LONGEST_HEAD), position)


def segment_of(file: BinaryIO) -> Element | None:
    file.seek(0)
    head = file.read(256)
    at = head.find(SEGMENT.to_bytes(4))
    return _element(head[at : at + _LONGEST_HEAD], at) if at >= 0 else None


def _element(head: bytes, position: int) -> Element | None:
    # Leading zeros count a number's further bytes.
    size_at = 9 - head[0].bit_length() if head else 0
    if not 0 < size_at <= 4 or size_at >= len(head) or not head[size_at]:
        return None
    length = 9 - head[size_at].bit_length()
    end, unknown = size_at + length, (1 << 7 * length) - 1
    size = int.from_bytes(head[size_at:end]) & unknown
    found = Element(
        int.from_bytes(head[:size_at]), None if size == unknown else size, position + end
    )
    return found if end <= len(head) else None
