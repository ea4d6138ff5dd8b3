"""The metadata segments of a JPEG, and the further images that follow it in its file."""

from collections.abc import Iterator
from typing import NamedTuple

START = b"\xff\xd8\xff"
_END, _START_OF_SCAN = b"\xff\xd9", 0xDA
_MAX_IMAGES = 16
_ICC, EXIF = b"ICC_PROFILE\0", b"Exif\0\0"
ISO_GAIN_MAP, XMP = b"urn:iso:std:iso:ts:21496:-1\0", b"http://ns.adobe.com/xap/1.0/\0"


class Segments(NamedTuple):
    applications: list[bytes]  # the content of each APPn segment
    start: int
    scan: int  # where the compressed pixels start

    def find(self, label: bytes) -> list[bytes]:
        """What follows the label, in each segment that starts with it."""
        return [body[len(label) :] for body in self.applications if body.startswith(label)]

    def profile(self) -> bytes | None:
        """A profile comes in pieces, each with its number and their count."""
        pieces = sorted(self.find(_ICC))
        return b"".join(piece[2:] for piece in pieces) if pieces else None

    def is_whole(self, data: bytes) -> bool:
        return data.find(_END, self.scan) >= 0


def read_segments(data: bytes, start: int = 0) -> Segments:
    """As many as are whole."""
    applications, at = [], start + 2
    while at + 4 <= len(data) and data[at] == 0xFF and data[at + 1] != _START_OF_SCAN:
        if data[at + 1] == 0xFF:  # padding
            at += 1
            continue
        end = at + 2 + int.from_bytes(data[at + 2 : at + 4])
        if data[at + 1] >> 4 == 0xE:
            applications.append(data[at + 4 : end])
        at = end
    return Segments(applications, start, at)


def promises_gain_map(base: Segments) -> bool:
    return bool(base.find(ISO_GAIN_MAP)) or any(b"hdrgm:Version" in each for each in base.find(XMP))


def later_images(data: bytes, first: Segments) -> Iterator[Segments]:
    """Found by their markers: editors leave the offsets in a multi-picture index out of date."""
    image = first
    for _ in range(_MAX_IMAGES):
        if (start := data.find(START, image.scan)) < 0:
            return
        image = read_segments(data, start)
        yield image
