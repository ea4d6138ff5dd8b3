"""Picks every few pixels from a row of codes. Decoding all of it would cost far more."""

import numpy as np

from ..simd.compiling import inline
from ..simd.memory import Memory, padded, pointer
from ..simd.vectors import LANES
from .forms import Pixels
from .rows import Plane, row_start


def lattice_row(pixels: Pixels, width: int) -> Pixels:
    """A frame of one row, with the same colour, for `pick_row` to fill."""
    luma, blue, red = (
        Plane(pixels.planes[0].body, codes, 0, 0)
        for codes in np.zeros((3, 2 * padded(width + 2 * LANES)), np.uint8)
    )
    layout = pixels.layout._replace(
        wide=True, subsampling=(1, 1), siting=(0.0, 0.0), interleaved=False
    )
    return pixels._replace(width=width, height=1, planes=(luma, blue, red), layout=layout)


@inline
def pick_row(pixels: Pixels, y: int, step: int, few: Pixels) -> None:
    """The middle pixel of each `step`, with the chroma sample that covers it."""
    if pixels.layout.wide:
        _pick(pixels, y, step, few, np.uint16)
    else:
        _pick(pixels, y, step, few, np.uint8)


@inline
def _pick(pixels: Pixels, y: int, step: int, few: Pixels, kind: type) -> None:
    (across, down), paired = pixels.layout.subsampling, int(pixels.layout.interleaved)
    luma = pointer(row_start(pixels.planes[0], y), 0, kind)
    blue = pointer(row_start(pixels.planes[1], y // down), 0, kind)
    red = pointer(pointer(row_start(pixels.planes[2], y // down), 0, kind), paired, kind)
    to_luma, to_blue, to_red = _codes(few, 0), _codes(few, 1), _codes(few, 2)
    for index in range(few.width):
        x = index * step + (step >> 1)
        at = x >> (across >> 1) << paired
        to_luma[index], to_blue[index], to_red[index] = luma[x], blue[at], red[at]


@inline
def _codes(few: Pixels, plane: int) -> Memory:
    return pointer(few.planes[plane].tail, 0, np.uint16)
