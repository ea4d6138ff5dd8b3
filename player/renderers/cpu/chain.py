"""Takes a row of colours through a chain of matrices and tables."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Floats
from ...colour.luts.chain import (
    CURVES,
    LOG_CURVES,
    LOG_KNOTS,
    LOG_SHIFT,
    LOG_TOE,
    LOG_TOE_BITS,
    TETRAHEDRAL,
    Chain,
)
from ...kernels.simd.compiling import inline
from ...kernels.simd.maths import clamp
from ...kernels.simd.memory import Memory, load, look_up_pairs, pointer, store
from ...kernels.simd.vectors import LANES, at_least, at_most, bits_of, to_float, where
from ...kernels.unpack.rows import Row, get_rgb, set_rgb
from .cube import knot_of, tetrahedral, trilinear

_FRACTION = (1 << LOG_SHIFT) - 1


class KernelChain(NamedTuple):
    """A `Chain` as a kernel argument."""

    entries: Floats = np.zeros(0, np.float32)
    matrices: Floats = np.zeros((0, 12), np.float32)
    tables: Array = np.zeros((0, 3), np.int64)  # each link's kind, size and start


def kernel_chain(chain: Chain) -> KernelChain:
    matrices = np.array([link.matrix for link in chain.links], np.float32)
    matrices[0].reshape(3, 4)[:, :3] *= chain.gain
    tables = np.array([link[1:] for link in chain.links], np.int64)
    return KernelChain(chain.entries.ravel(), matrices, tables)


@inline
def follow_chain(chain: KernelChain, row: Row, end: int) -> None:
    """In place."""
    for link in range(len(chain.tables)):
        kind, size, start = chain.tables[link, 0], chain.tables[link, 1], chain.tables[link, 2]
        _transform(chain.matrices[link], row, end)
        if kind in (CURVES, LOG_CURVES):
            for channel in range(3):
                curve = pointer(chain.entries, 4 * (start + channel * size), np.float32)
                if kind == CURVES:
                    _even_curve(curve, size, row[channel], end)
                else:
                    _log_curve(curve, row[channel], end)
            continue
        cube = pointer(chain.entries, 4 * start, np.float32)
        for at in range(0, end, LANES):
            if kind == TETRAHEDRAL:
                set_rgb(row, at, tetrahedral(cube, size, get_rgb(row, at)))
            else:
                set_rgb(row, at, trilinear(cube, size, get_rgb(row, at)))
    for channel in range(3):
        for at in range(0, end, LANES):
            store(row[channel], at, clamp(load(row[channel], at, LANES), 0, 1))


@inline
def _transform(m: Floats, row: Row, end: int) -> None:
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        first = red * m[0] + green * m[1] + blue * m[2] + m[3]
        second = red * m[4] + green * m[5] + blue * m[6] + m[7]
        set_rgb(row, at, (first, second, red * m[8] + green * m[9] + blue * m[10] + m[11]))


@inline
def _even_curve(curve: Memory, size: int, values: Floats, end: int) -> None:
    for at in range(0, end, LANES):
        knot, fraction = knot_of(load(values, at, LANES), size)
        value, rise = look_up_pairs(curve, knot << 2)
        store(values, at, value + rise * fraction)


@inline
def _log_curve(curve: Memory, values: Floats, end: int) -> None:
    for at in range(0, end, LANES):
        given = load(values, at, LANES)
        magnitude = at_least(at_least(given, 0 - given), 0)  # NaN gives 0.
        bits = at_most(bits_of(magnitude + LOG_TOE) - LOG_TOE_BITS, LOG_KNOTS << LOG_SHIFT)
        place = where(given < 0, 0 - bits, bits) + (LOG_KNOTS << LOG_SHIFT)
        value, rise = look_up_pairs(curve, place >> LOG_SHIFT << 2)
        store(values, at, value + rise * (to_float(place & _FRACTION) * (1 / (_FRACTION + 1))))
