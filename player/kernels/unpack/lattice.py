"""Picks every few pixels from a row of codes. Decoding all of it would cost far more."""

import numpy as np

from ..simd.compiling import inline, shared
from ..simd.memory import Memory, padded, pointer
from ..simd.vectors import LANES
from .forms import Pixels
from .planar import PlanarFormat
from .rows import Plane, row_start


@shared
def lattice_row(pixels: Pixels, width: int) -> Pixels:
    """A frame of one row, with the same colour, for `pick_row` to fill."""
    body, codes = pixels.planes[0].body, np.zeros((3, 2 * padded(width + 2 * LANES)), np.uint8)
    planes = Plane(body, codes[0], 0, 0), Plane(body, codes[1], 0, 0), Plane(body, codes[2], 0, 0)
    _, to_signal, lut, pq, hlg, _, _, _ = pixels.layout
    layout = PlanarFormat(True, to_signal, lut, pq, hlg, (1, 1), (0.0, 0.0), False)
    return Pixels(pixels.form, width, 1, planes, layout, pixels.needs_matrix, pixels.matrix)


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
