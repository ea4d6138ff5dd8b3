"""An OpenEXR file's headers and chunk tables.

The library reads every channel of every part, allocates before it checks, and says little about
a file that is cut short. Knowing the layout first lets the reader avoid all three.
"""

import math
import os
import struct
from dataclasses import dataclass
from typing import BinaryIO, NamedTuple

import numpy as np

from ....base.arrays import Array, Size
from ... import limits
from ...limits import DecodeError

MAGIC = b"\x76\x2f\x31\x01"
TILED, LONG_NAMES, DEEP, MULTIPART = 0x200, 0x400, 0x800, 0x1000  # flags beside the version
MAX_UNUSED = 32 * 2**20  # bytes of unwanted channels that may be in memory at once

_PIXEL_TYPES = ("uint", "half", "float")
# Each compression's name, and the scanlines in one of its chunks.
_COMPRESSIONS = (
    ("uncompressed", 1), ("RLE", 1), ("ZIPS", 1), ("ZIP", 16), ("PIZ", 32), ("PXR24", 16),
    ("B44", 32), ("B44A", 32), ("DWAA", 32), ("DWAB", 256), ("HTJ2K256", 256), ("HTJ2K32", 32),
    ("LJ2K", 256), ("ZSTD", 1),
)  # fmt: skip
_NUMBERS = {b"float": "<f", b"double": "<d", b"int": "<i", b"rational": "<iI"}
_USUAL_HEADER = 8192  # bytes: the first read, enough for most files


class Attribute(NamedTuple):
    kind: bytes
    value: bytes


class Channel(NamedTuple):
    name: str
    pixel_type: str
    sampling: tuple[int, int]  # pixels per sample, in x and y

    @property
    def sample_bytes(self) -> int:
        return 2 if self.pixel_type == "half" else 4


class Box2i(NamedTuple):
    """Both corners are inclusive."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def size(self) -> Size:
        return self.right - self.left + 1, self.bottom - self.top + 1

    def contains(self, other: "Box2i") -> bool:
        across = self.left <= other.left and other.right <= self.right
        return across and self.top <= other.top and other.bottom <= self.bottom


@dataclass(frozen=True)
class Part:
    attributes: dict[bytes, Attribute]
    channels: tuple[Channel, ...]
    data_window: Box2i
    display_window: Box2i
    compression: str
    tiled: bool
    chunk_size: Size
    table: int  # the file position of its chunk offset table
    in_multipart: bool

    @property
    def deep(self) -> bool:
        return self.text(b"type").startswith("deep")

    @property
    def chunk_grid(self) -> Size:
        """The chunks of the top level, across and down."""
        (width, height), (across, down) = self.data_window.size, self.chunk_size
        return -(-width // across), -(-height // down)

    @property
    def leader(self) -> struct.Struct:
        """A chunk's header: its row, or its tile and level, and then its length."""
        lengths = "3Q" if self.deep else "I"  # its table's, and its samples' packed and unpacked
        return struct.Struct(f"<{4 if self.in_multipart else 0}x{4 if self.tiled else 1}i{lengths}")

    def text(self, name: bytes) -> str:
        found = self.attributes.get(name)
        return found.value.decode(errors="replace") if found else ""

    def chromaticities(self) -> tuple[float, ...]:
        found = self.attributes.get(b"chromaticities")
        return struct.unpack("<8f", found.value) if found and len(found.value) == 32 else ()

    def number(self, name: bytes) -> float | None:
        """An optional attribute, in whichever type of number its writer chose."""
        kind, value = self.attributes.get(name, (b"", b""))
        layout = _NUMBERS.get(kind)
        if not layout or len(value) != struct.calcsize(layout):
            return None
        number, divisor, *_ = (*struct.unpack(layout, value), 1)
        return float(number / divisor) if divisor else None

    def views(self) -> list[str]:
        """The views that a single part holds, the default first."""
        return strings_in(self.attributes.get(b"multiView", Attribute(b"", b"")).value)

    def row_bytes(self, channels: tuple[Channel, ...]) -> float:
        """The decoded size of one row of these channels."""
        sizes = (channel.sample_bytes / math.prod(channel.sampling) for channel in channels)
        return self.data_window.size[0] * sum(sizes)

    def can_be_read_whole(self, wanted: tuple[Channel, ...]) -> bool:
        """Whether the unwanted channels are small enough to decode along with the rest."""
        unused = self.row_bytes(self.channels) - self.row_bytes(wanted)
        return not self.in_multipart and unused * self.data_window.size[1] <= MAX_UNUSED


def strings_in(data: bytes) -> list[str]:
    """Of a `stringvector` attribute."""
    strings, at = [], 0
    while at < len(data):
        start, at = at + 4, at + 4 + int.from_bytes(data[at : at + 4], "little")
        strings.append(data[start:at].decode(errors="replace"))
    return strings


def read_parts(file: BinaryIO) -> list[Part]:
    for length in (_USUAL_HEADER, limits.MAX_HEADER):
        file.seek(0)
        head = file.read(length)
        try:
            flags, headers, end = _split_headers(head)
        except (ValueError, IndexError, struct.error):
            if len(head) < length:
                raise DecodeError(limits.HEADER_CUT_SHORT) from None
            continue
        try:
            return _parts(flags, headers, end)
        except (ValueError, LookupError, struct.error):
            raise DecodeError(limits.HEADER_DAMAGED) from None
    raise DecodeError(f"{limits.HEADER_TOO_LONG}, or damaged")


def chunk_offsets(file: BinaryIO, part: Part) -> Array:
    """Where the top level's chunks start, by row and column. Raises unless all are in the file."""
    across, down = part.chunk_grid
    file.seek(0, os.SEEK_END)  # A memory map's `seek` returns nothing.
    size = file.tell()
    is_raw = part.compression == "uncompressed" and not part.deep
    stored = part.row_bytes(part.channels) if is_raw else 0
    limits.check_room(part.data_window.size, part.table + 8 * across * down, size)
    file.seek(part.table)
    offsets = np.frombuffer(file.read(8 * across * down), "<u8")
    if offsets.size < across * down or offsets.min() <= part.table:
        raise DecodeError("the file is unfinished: the table of its rows is not filled in")

    # The lengths in a deep chunk's leader are for its reader to check.
    inside = offsets[offsets <= size - (1 if part.deep else part.leader.size)]
    whole = inside.size
    if whole and not part.deep:
        # Chunks do not overlap, so only the last one to start inside the file can run past its end.
        file.seek(int(inside.max()))
        length = int.from_bytes(file.read(part.leader.size)[-4:], "little")
        whole -= file.tell() + length > size
    if whole < offsets.size:
        raise limits.cut_short(whole // across * part.chunk_size[1], part.data_window.size[1])
    limits.check_room(part.data_window.size, int(stored * part.data_window.size[1]), size)
    return offsets.reshape(down, across)


def _split_headers(head: bytes) -> tuple[int, list[dict[bytes, Attribute]], int]:
    """The version's flags, each part's attributes, and where they end."""
    (flags,) = struct.unpack_from("<I", head, len(MAGIC))
    headers, at = [], 8
    while True:
        attributes = {}
        while head[at]:
            name, at = _c_string(head, at)
            kind, at = _c_string(head, at)
            end = at + 4 + struct.unpack_from("<I", head, at)[0]
            attributes[name], at = Attribute(kind, head[at + 4 : end]), end
        at += 1
        if attributes:
            headers.append(attributes)
        if not (attributes and flags & MULTIPART):
            return flags, headers, at


def _parts(flags: int, headers: list[dict[bytes, Attribute]], table: int) -> list[Part]:
    parts = []
    for attributes in headers:
        data, display = (
            Box2i(*struct.unpack("<4i", attributes[name].value))
            for name in (b"dataWindow", b"displayWindow")
        )
        code = attributes[b"compression"].value[0]
        if code >= len(_COMPRESSIONS):
            raise DecodeError(f"its compression, number {code}, is unknown; save it with ZIP")
        compression, rows = _COMPRESSIONS[code]
        multipart = bool(flags & MULTIPART)
        tiled = (
            b"tile" in attributes[b"type"].value
            if flags & (MULTIPART | DEEP)
            else bool(flags & TILED)
        )
        chunk = (data.size[0], rows)
        if tiled:
            chunk = struct.unpack_from("<2I", attributes[b"tiles"].value)
            if 0 in chunk:
                raise ValueError
        channels = _channels(attributes[b"channels"].value)
        parts.append(
            Part(attributes, channels, data, display, compression, tiled, chunk, table, multipart)
        )
        if multipart:
            table += 8 * struct.unpack("<I", attributes[b"chunkCount"].value)[0]
    if not any(part.channels for part in parts):
        raise DecodeError("it is damaged: it has no channels")
    return parts


def _channels(data: bytes) -> tuple[Channel, ...]:
    channels, at = [], 0
    while data[at]:
        name, at = _c_string(data, at)
        pixel_type, across, down = struct.unpack_from("<I4x2i", data, at)
        if min(across, down) < 1:
            raise ValueError
        label = name.decode(errors="replace")
        channels.append(Channel(label, _PIXEL_TYPES[pixel_type], (across, down)))
        at += 16
    return tuple(channels)


def _c_string(data: bytes, at: int) -> tuple[bytes, int]:
    end = data.index(0, at)
    return data[at:end], end + 1
