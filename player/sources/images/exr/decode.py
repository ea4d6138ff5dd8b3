"""Decodes the wanted channels with the OpenEXR library, and as few others as possible."""

import io
import math
import os
import struct
from typing import BinaryIO

import numpy as np
import OpenEXR

from ....base.arrays import Array
from ...limits import DecodeError
from ...quiet import suppress_output
from .header import LONG_NAMES, MAGIC, TILED, Attribute, Channel, Part, chunk_offsets

_BAND = 16 * 2**20  # bytes, decoded


def planes(file: BinaryIO, part: Part, wanted: tuple[Channel, ...]) -> list[Array]:
    """Each wanted channel's samples over the data window."""
    offsets = chunk_offsets(file, part)
    width, height = part.data_window.size
    if part.can_be_read_whole(wanted):
        return _decode(_reopened(file), [channel.name for channel in wanted])

    # The library cannot skip channels, so it is given one band of one part at a time.
    rows = part.chunk_size[1]
    unit = math.lcm(rows, *(channel.sampling[1] for channel in part.channels))
    band = unit * max(int(_BAND / part.row_bytes(part.channels) / unit), 1)
    whole: list[Array] = []
    for top in range(0, height, band):
        excerpt = _excerpt(file, part, top, offsets[top // rows : (top + band) // rows])
        pieces = _decode(excerpt, [channel.name for channel in wanted])
        if band >= height:
            return pieces
        whole = whole or [
            np.empty((height // channel.sampling[1], width // channel.sampling[0]), piece.dtype)
            for channel, piece in zip(wanted, pieces, strict=True)
        ]
        for channel, piece, plane in zip(wanted, pieces, whole, strict=True):
            plane[top // channel.sampling[1] :][: len(piece)] = piece
    return whole


def interleaved(file: BinaryIO, part: Part) -> Array:
    """(H, W, 4) from a file that holds just R, G, B and A, of one type."""
    chunk_offsets(file, part)
    return _decode(_reopened(file), ["RGBA"], separate_channels=False)[0]


def _decode(
    source: str | BinaryIO, names: list[str], separate_channels: bool = True
) -> list[Array]:
    try:
        with suppress_output():
            decoded = OpenEXR.File(source, separate_channels=separate_channels)
        if not decoded.parts:  # This is how the library says that it failed.
            raise DecodeError("its compressed pixels are damaged")
        channels = decoded.channels()
        return [channels[name].pixels for name in names]
    except (RuntimeError, ValueError, KeyError) as error:
        raise DecodeError("its header is damaged, or too new for the OpenEXR library") from error


def _reopened(file: BinaryIO) -> str | BinaryIO:
    """The file's path if possible, since reading through Python takes the GIL for every chunk."""
    try:
        return os.fspath(file.name).encode().decode()
    except UnicodeError:  # The library takes only names that are UTF-8.
        file.seek(0)
        return io.BytesIO(file.read())


def _excerpt(file: BinaryIO, part: Part, top: int, offsets: Array) -> BinaryIO:
    """A file of one part and one level that holds just these chunks, still compressed."""
    window, rows = part.data_window, part.chunk_size[1]
    first = window.top + top
    last = min(first + len(offsets) * rows - 1, window.bottom)
    box = Attribute(b"box2i", struct.pack("<4i", window.left, first, window.right, last))
    attributes = {
        b"channels": part.attributes[b"channels"],
        b"compression": part.attributes[b"compression"],
        b"dataWindow": box,
        b"displayWindow": box,
        b"lineOrder": Attribute(b"lineOrder", b"\0"),
        b"pixelAspectRatio": Attribute(b"float", struct.pack("<f", 1)),
        b"screenWindowCenter": Attribute(b"v2f", bytes(8)),
        b"screenWindowWidth": Attribute(b"float", struct.pack("<f", 1)),
    }
    if part.tiled:
        attributes[b"tiles"] = Attribute(b"tiledesc", struct.pack("<2Ix", *part.chunk_size))

    excerpt = io.BytesIO()
    excerpt.write(MAGIC + struct.pack("<I", 2 | LONG_NAMES | (TILED if part.tiled else 0)))
    for name, (kind, value) in attributes.items():
        excerpt.write(b"%b\0%b\0%b%b" % (name, kind, struct.pack("<I", len(value)), value))
    excerpt.write(b"\0")
    table = excerpt.tell()
    excerpt.write(bytes(8 * offsets.size))

    starts, leader, size = [], part.leader, file.seek(0, os.SEEK_END)
    for offset in offsets.ravel().tolist():
        file.seek(offset)
        *place, length = leader.unpack(file.read(leader.size).ljust(leader.size, b"\xff"))
        if offset + length > size or excerpt.tell() > size + table:
            raise DecodeError("its compressed pixels are damaged")
        if part.tiled:
            place[1] = max(place[1], 0) - top // rows  # Tiles count from the data window's corner.
        starts.append(excerpt.tell())
        excerpt.write(struct.pack(f"<{len(place)}iI", *place, length))
        excerpt.write(file.read(length))
    excerpt.seek(table)
    excerpt.write(np.array(starts, "<u8").tobytes())
    excerpt.seek(0)
    return excerpt
