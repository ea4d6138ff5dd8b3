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
    layout = pixels.layout
    for plane in range(3):
        across, down = layout.subsampling if plane else (1, 1)
        paired = int(layout.interleaved and plane > 0)
        start, first = row_start(pixels.planes[plane], y // down), paired * (plane - 1)
        picked, shift = pointer(few.planes[plane].tail, 0, np.uint16), across >> 1
        if layout.wide:
            _pick(pointer(pointer(start, 0, np.uint16), first, np.uint16), step, shift, paired, picked, few.width)
        else:
            _pick(pointer(start, first, np.uint8), step, shift, paired, picked, few.width)


@inline
def _pick(codes: Memory, step: int, shift: int, paired: int, picked: Memory, count: int) -> None:
    for x in range(count):
        picked[x] = codes[x * step + (step >> 1) >> shift << paired]
