"""Dithers a row of display values, and writes it in the target's own pixel format."""

import functools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Bytes, Floats
from ...kernels.simd.compiling import inline
from ...kernels.simd.memory import Memory, copy_bytes, load, pointer, store, store_rgb
from ...kernels.simd.vectors import LANES, Vector, at_most, truncate
from ...kernels.unpack.rows import Rgb, Row, get_rgb
from .. import dither
from ..dither import TILE

_RGB8, _RGBA8, _RGB16, _RGB32 = 3, 4, 6, 12  # bytes a pixel
_OPAQUE = -1 << 24


class Target(NamedTuple):
    """The visible part of a placed frame."""

    data: Bytes  # from its top left pixel on
    stride: int
    pixel_bytes: int
    width: int
    height: int
    left: int  # where it starts within the placed frame
    top: int
    thresholds: Floats  # the dither tile, wrapped for one more vector to the right


def target_of(
    image: Array, corner: tuple[int, int], columns: range, rows: range, dithered: bool
) -> Target:
    """These columns and rows of a placed frame, whose top left is at `corner` in `image`."""
    stride, pixel_bytes = image[0].nbytes, image[0, 0].nbytes
    start = (corner[1] + rows.start) * stride + (corner[0] + columns.start) * pixel_bytes
    data = image.reshape(-1).view(np.uint8)[start:]
    area = len(columns), len(rows), columns.start, rows.start
    return Target(data, stride, pixel_bytes, *area, _thresholds(dithered))


@functools.cache
def _thresholds(dithered: bool) -> Floats:
    if not dithered:
        return np.full((TILE, TILE + LANES), 0.5, np.float32)
    return np.pad(dither.thresholds(), ((0, 0), (0, LANES)), "wrap")


@inline
def write_row(target: Target, y: int, row: Row, scratch: Floats) -> None:
    """`scratch` has room for a vector of pixels."""
    start = pointer(target.data, y * target.stride, np.uint8)
    noise = pointer(target.thresholds, (target.top + y) % TILE * (TILE + LANES), np.float32)
    size, whole = target.pixel_bytes, target.width // LANES * LANES
    for x in range(0, target.width, LANES):
        thresholds = load(noise, (target.left + x) % TILE, LANES)
        place = pointer(start, x * size, np.uint8) if x < whole else pointer(scratch, 0, np.uint8)
        _write_pixels(place, size, get_rgb(row, x), thresholds)
    rest = (target.width - whole) * size
    copy_bytes(pointer(start, whole * size, np.uint8), pointer(scratch, 0, np.uint8), rest)


@inline
def _write_pixels(place: Memory, pixel_bytes: int, rgb: Rgb, thresholds: Vector) -> None:
    if pixel_bytes == _RGB32:
        red, green, blue = at_most(rgb[0], 1), at_most(rgb[1], 1), at_most(rgb[2], 1)
        store_rgb(pointer(place, 0, np.float32), 0, red, green, blue)
    elif pixel_bytes == _RGB16:
        r, g, b = _codes(rgb, 65535.0, thresholds)
        r, g, b = at_most(r, 65535), at_most(g, 65535), at_most(b, 65535)
        store_rgb(pointer(place, 0, np.uint16), 0, r, g, b)
    else:
        r, g, b = _codes(rgb, 255.0, thresholds)
        if pixel_bytes == _RGBA8:
            store(place, 0, r | g << 8 | b << 16 | _OPAQUE)
        else:
            store_rgb(place, 0, r, g, b)


@inline
def _codes(rgb: Rgb, top: float, thresholds: Vector) -> Rgb:
    red, green, blue = rgb
    return (
        truncate(red * top + thresholds),
        truncate(green * top + thresholds),
        truncate(blue * top + thresholds),
    )
