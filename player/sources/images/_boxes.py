"""Boxes of the ISO base media file format, which HEIF and JPEG XL are built from."""

from collections.abc import Iterator

from ..limits import DecodeError


class Fields:
    """Reads big-endian fields in turn, and never past the end."""

    def __init__(self, data: bytes | memoryview) -> None:
        self.rest = memoryview(data)

    def take(self, length: int) -> memoryview:
        if not 0 <= length <= len(self.rest):
            raise DecodeError("the file is cut short or damaged")
        taken, self.rest = self.rest[:length], self.rest[length:]
        return taken

    def number(self, length: int, *, signed: bool = False) -> int:
        return int.from_bytes(self.take(length), signed=signed)

    def version_and_flags(self) -> tuple[int, int]:
        return self.number(1), self.number(3)


def boxes(data: bytes | memoryview) -> Iterator[tuple[bytes, memoryview]]:
    """Each box's type and content."""
    fields = Fields(data)
    while len(fields.rest) >= 8:
        length, kind = fields.number(4), bytes(fields.take(4))
        if length == 0:  # to the end of the file
            yield kind, fields.take(len(fields.rest))
        else:
            yield kind, fields.take(fields.number(8) - 16 if length == 1 else length - 8)
