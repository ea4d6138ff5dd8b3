"""A whole frame as floats, many times faster than NumPy makes it."""

import numpy as np

from ...base.arrays import Floats
from ...model.frame import Frame
from ..simd.compiling import kernel
from ..simd.memory import store_rgb
from ..simd.vectors import LANES
from .forms import Pixels, pixels_of, read_row
from .rows import Row, get_rgb, new_row


def unpacked(frame: Frame) -> Floats:
    """`frame.rgb()`, with NaN and infinity as `read_row` leaves them."""
    width, height = frame.size
    buffer = np.empty(3 * (width * height + LANES), np.float32)
    _fill(pixels_of(frame), new_row(width), buffer)
    return buffer[: 3 * width * height].reshape(height, width, 3)


@kernel
def _fill(pixels: Pixels, row: Row, image: Floats) -> None:
    columns = range(0, pixels.width, LANES)
    for y in range(pixels.height):
        read_row(pixels, y, columns, row)
        for x in columns:
            red, green, blue = get_rgb(row, x)
            store_rgb(image, y * pixels.width + x, red, green, blue)
