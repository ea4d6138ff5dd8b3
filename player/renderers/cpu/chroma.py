"""Enlarges a video's chroma to its luma's size through the sharp filter, a row at a time."""

import functools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Floats
from ...kernels.simd.compiling import inline
from ...kernels.simd.memory import WINDOW, Memory, padded, store
from ...kernels.simd.vectors import LANES
from ...kernels.unpack.forms import Pixels
from ...kernels.unpack.planar import chroma
from ...kernels.unpack.rows import Plane, Row, row_start
from ..composition import LOBES
from .scale import HorizontalTaps
from .sharp import enlarged, enlarged_group, enlarging_across, enlarging_weights, row_weights


class ChromaTaps(NamedTuple):
    is_sharp: bool  # If not, reading a row interpolates its chroma.
    first: Array  # for each row of pixels, the first of its six rows of samples
    weights: Floats
    across: HorizontalTaps


def chroma_taps(pixels: Pixels, columns: HorizontalTaps, *, is_sharp: bool) -> ChromaTaps:
    """For the columns of the frame that these taps need."""
    if not is_sharp:
        return _UNUSED
    needed = range(columns.start, columns.start + padded(columns.stop - columns.start))
    layout = pixels.layout
    return _taps(pixels.width, pixels.height, layout.subsampling, layout.siting, needed)


@functools.lru_cache(maxsize=4)
def _taps(
    width: int, height: int, steps: tuple[int, int], siting: tuple[float, float], columns: range
) -> ChromaTaps:
    def along(axis: int, pixels: range) -> tuple[Array, Floats]:
        before, phases = np.divmod((np.array(pixels) - siting[axis]) / steps[axis], 1)
        return before.astype(np.int64) + 1 - LOBES, enlarging_weights(phases)

    across = enlarging_across(-(-width // steps[0]), *along(0, columns))
    return ChromaTaps(True, *along(1, range(height)), across)


_UNUSED = _taps(1, 1, (1, 1), (0, 0), range(1))._replace(is_sharp=False)


@inline
def read_chroma(pixels: Pixels, taps: ChromaTaps, y: int, row: Row) -> None:
    """Leave the codes of Cb in `row.green` and of Cr in `row.blue`, as `read_row` takes them."""
    layout, across, first = pixels.layout, taps.across, taps.first[y]
    last, weights = (pixels.height - 1) // layout.subsampling[1], row_weights(taps.weights, y)
    wide, paired = layout.wide, layout.interleaved
    for part in range(2):
        plane, values = pixels.planes[1 + part], row[1 + part]
        a, b = _samples(plane, first, last), _samples(plane, first + 1, last)
        c, d = _samples(plane, first + 2, last), _samples(plane, first + 3, last)
        e, f = _samples(plane, first + 4, last), _samples(plane, first + 5, last)
        for x in range(across.start, across.stop, LANES):
            codes = (
                chroma(a, x, part, wide, paired), chroma(b, x, part, wide, paired),
                chroma(c, x, part, wide, paired), chroma(d, x, part, wide, paired),
                chroma(e, x, part, wide, paired), chroma(f, x, part, wide, paired),
            )  # fmt: skip
            store(row.display, x - across.start, enlarged(codes, weights))
        for group in range(len(across.windows)):
            store(values, group * WINDOW, enlarged_group(across, row.display, group))


@inline
def _samples(plane: Plane, y: int, last: int) -> Memory:
    return row_start(plane, min(max(y, 0), last))
