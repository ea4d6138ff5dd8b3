"""A whole frame as floats, many times faster than NumPy makes it."""

from collections.abc import Callable

import numpy as np

from ...base.arrays import Floats
from ...model.frame import Frame
from ..simd.compiling import kernel
from ..simd.memory import store_rgb
from ..simd.vectors import LANES
from .forms import Pixels, pixels_of, read_row
from .rows import Row, get_rgb, new_row

_PIECE = 2**15  # pixels, which fit the processor's cache


def unpacked(frame: Frame, allocate: Callable[..., Floats] = np.empty) -> Floats:
    """`frame.rgb()`, with NaN and infinity as `read_row` leaves them."""
    width, height = frame.size
    buffer = allocate((3 * (width * height + LANES),), np.float32)
    _fill(pixels_of(frame), new_row(width), buffer)
    return buffer[: 3 * width * height].reshape(height, width, 3)


def change_as_rgba(rgb: Floats, change: Callable[[Floats], None]) -> None:
    """In place, a piece at a time. OpenColorIO is several times as fast on four channels."""
    flat, scratch = rgb.reshape(-1), np.ones(4 * _PIECE, np.float32)
    for start in range(0, len(flat), 3 * _PIECE):
        piece = flat[start : start + 3 * _PIECE]
        count = len(piece) // 3
        _copy_pixels(piece, 3, scratch, 4, count)
        change(scratch[: 4 * count])
        _copy_pixels(scratch, 4, piece, 3, count)


@kernel
def _copy_pixels(source: Floats, stride: int, target: Floats, step: int, count: int) -> None:
    for pixel in range(count):
        for channel in range(3):
            target[np.uintp(pixel * step + channel)] = source[np.uintp(pixel * stride + channel)]


@kernel
def _fill(pixels: Pixels, row: Row, image: Floats) -> None:
    columns = range(0, pixels.width, LANES)
    for y in range(pixels.height):
        read_row(pixels, y, columns, row)
        for x in columns:
            red, green, blue = get_rgb(row, x)
            store_rgb(image, y * pixels.width + x, red, green, blue)
