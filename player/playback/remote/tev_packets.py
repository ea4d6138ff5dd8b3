"""The packets of tev's protocol, each checked against its own length before it is believed."""

import os
import re
import struct
from typing import Any, Literal, NamedTuple

import numpy as np

from ...base.arrays import MAX_PIXELS, Floats, Size

LARGEST_PACKET = 256 * 2**20  # bytes: a 4K tile of seven channels
MOST_CHANNELS = 256
_LONGEST_NAME = 4096  # bytes

_OPEN, _RELOAD, _CLOSE, _UPDATE, _CREATE, _UPDATE_PLANAR, _UPDATE_STRIDED, _OPEN_LAYER = range(8)


class BadPacket(Exception):
    """What is wrong with it, as a clause."""


class CreatePacket(NamedTuple):
    name: str
    focus: bool
    size: Size
    channels: list[str]


class UpdatePacket(NamedTuple):
    name: str
    focus: bool
    left: int
    top: int
    size: Size
    tiles: dict[str, Floats]  # by channel


class NamePacket(NamedTuple):
    verb: Literal["open", "reload", "close"]
    name: str
    focus: bool = False
    layer: str = ""


Packet = CreatePacket | UpdatePacket | NamePacket


def parse(body: bytearray) -> Packet | None:
    """`body` is all that follows the length. None is a kind of packet to skip."""
    fields, kind = _PacketReader(body), body[0]
    if kind > _OPEN_LAYER:
        return None
    if kind == _CLOSE:
        return NamePacket("close", fields.text())
    (focus,), name = fields.numbers("?"), fields.text()
    if kind in (_OPEN, _OPEN_LAYER):
        path, layer = _split_selector(name) if kind == _OPEN else (name, fields.text())
        return NamePacket("open", path, focus, layer)
    if kind == _RELOAD:
        return NamePacket("reload", name, focus)
    if kind == _CREATE:
        return CreatePacket(name, focus, fields.size(), fields.channels())
    channels = [fields.text()] if kind == _UPDATE else fields.channels()
    (left, top), size, count = fields.numbers("2i"), fields.size(), len(channels)
    pixels = size[0] * size[1]
    offsets, strides = range(0, count * pixels, pixels), (1,) * count
    if kind == _UPDATE_STRIDED:
        layout = zip(fields.numbers(f"{count}q"), fields.numbers(f"{count}q"), strict=True)
    else:
        layout = zip(offsets, strides, strict=True)
    values = fields.floats()
    tiles = [_tile(values, offset, stride, size) for offset, stride in layout]
    return UpdatePacket(name, focus, left, top, size, dict(zip(channels, tiles, strict=True)))


def _split_selector(name: str) -> tuple[str, str]:
    """The first version sends `path:selector`. A name that exists, or a drive, keeps its colon."""
    found = re.fullmatch(r"(.+):([^:/\\]*)", name, re.DOTALL)
    return (found[1], found[2]) if found and not os.path.lexists(name) else (name, "")


def _tile(values: Floats, offset: int, stride: int, size: Size) -> Floats:
    count = size[0] * size[1]
    if stride == 0 and count > MAX_PIXELS:  # No other limit holds for one value.
        raise BadPacket(f"a tile of {size[0]}×{size[1]} is larger than any image")
    if offset < 0 or stride < 0 or offset + (count - 1) * stride >= len(values):
        raise BadPacket(f"a packet holds too few values for a tile of {size[0]}×{size[1]}")
    if stride == 0:  # One value fills the tile, as for an opaque alpha.
        return np.broadcast_to(values[offset], size[::-1])
    return values[offset::stride][:count].reshape(size[::-1])


class _PacketReader:
    def __init__(self, body: bytearray) -> None:
        self._body, self._at = body, 1

    def numbers(self, layout: str) -> tuple[Any, ...]:
        start, self._at = self._at, self._at + struct.calcsize(f"<{layout}")
        if self._at > len(self._body):
            raise BadPacket("a packet is cut short")
        return struct.unpack_from(f"<{layout}", self._body, start)

    def text(self) -> str:
        start, end = self._at, self._body.find(0, self._at, self._at + _LONGEST_NAME + 1)
        if end < 0:
            raise BadPacket(f"a name has no end within {_LONGEST_NAME} bytes")
        self._at = end + 1
        return self._body[start:end].decode(errors="replace")

    def size(self) -> Size:
        width, height = self.numbers("2i")
        if width < 1 or height < 1:
            raise BadPacket(f"a size of {width}×{height} has no pixels")
        return width, height

    def channels(self) -> list[str]:
        (count,) = self.numbers("i")
        if not 1 <= count <= MOST_CHANNELS:
            raise BadPacket(
                f"a packet names {count} channels, and 1 to {MOST_CHANNELS} are allowed"
            )
        return [self.text() for _ in range(count)]

    def floats(self) -> Floats:
        return np.frombuffer(self._body, "<f4", (len(self._body) - self._at) // 4, self._at)
