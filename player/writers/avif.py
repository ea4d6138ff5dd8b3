"""Encodes AVIF in 4:4:4, with its colour tags, ICC profile and HDR metadata."""

import struct

import imagecodecs
import numpy as np

from ..base.arrays import Array
from ..base.errors import Error, cause
from ..sources.images._boxes import boxes
from .boxes import box, edited, hdr_boxes
from .colour_description import ColourDescription
from .hdr_metadata import measured

_QUALITY = 90  # of 100
_SPEED = 8  # of 10
_DEEP_BITS = 10  # as deep as every decoder goes


def encode(pixels: Array, colour: ColourDescription) -> bytes:
    properties = hdr_boxes(measured(pixels, colour)) if colour.is_hdr else []
    if colour.profile:
        properties.append(box(b"colr", b"prof" + colour.profile))
    bits = 8 if pixels.dtype == np.uint8 else _DEEP_BITS
    if bits > 8:
        pixels = np.rint(pixels * np.float32((2**bits - 1) / 65535)).astype(np.uint16)
    try:
        data = imagecodecs.avif_encode(
            np.ascontiguousarray(pixels), _QUALITY, speed=_SPEED, bitspersample=bits,
            pixelformat="yuv444",
            primaries=colour.primaries, transfer=colour.transfer, matrix=colour.matrix,
        )  # fmt: skip
    except (RuntimeError, ValueError) as error:
        size = f"{pixels.shape[1]}x{pixels.shape[0]}"
        raise Error(f"AVIF cannot hold this {size} picture ({cause(error)}); use .png") from error
    return _with_properties(bytes(data), properties)


def _with_properties(data: bytes, properties: list[bytes]) -> bytes:
    """For libavif's layout of one opaque picture: one item, in one extent that follows `meta`."""
    numbers: list[int] = []

    def add(listed: bytes) -> bytes:
        first = len(list(boxes(listed))) + 1
        numbers.extend(range(first, first + len(properties)))
        return listed + b"".join(properties)

    def associate(ipma: bytes) -> bytes:
        at = 10  # the item's count, after the version, flags, item count and item ID
        return ipma[:at] + bytes([ipma[at] + len(numbers)]) + ipma[at + 1 :] + bytes(numbers)

    def move(iloc: bytes) -> bytes:
        offset, length = struct.unpack(">2I", iloc[-8:])
        return iloc[:-8] + struct.pack(">2I", offset + len(grown) - len(data), length)

    grown = edited(data, (b"meta", b"iprp", b"ipco"), add)
    grown = edited(grown, (b"meta", b"iprp", b"ipma"), associate)
    return edited(grown, (b"meta", b"iloc"), move)
