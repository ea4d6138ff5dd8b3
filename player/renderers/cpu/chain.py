"""Takes a row of colours through a chain of matrices, tables and formulas."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Floats
from ...colour.luts.chain import (
    ACES_2,
    CALLED,
    CLIP,
    CURVES,
    GLOW,
    LOG_CURVES,
    RED_MODIFIER,
    SURROUND,
    TETRAHEDRAL,
    TRILINEAR,
    Chain,
)
from ...kernels.simd.compiling import inline
from ...kernels.simd.maths import clamp
from ...kernels.simd.memory import load, pointer, store
from ...kernels.simd.vectors import LANES
from ...kernels.unpack.rows import Row, get_rgb, set_rgb
from .aces2 import output_transform
from .channel_curves import follow_curve
from .cube import tetrahedral, trilinear
from .fixed_functions import by_python, glow, red_modifier, surround


class KernelChain(NamedTuple):
    """A `Chain` as a kernel argument. The chain must outlive it."""

    entries: Floats = np.zeros(0, np.float32)
    matrices: Floats = np.zeros((0, 12), np.float32)
    tables: Array = np.zeros((0, 4), np.int64)  # each link's kind, size, start and step


def kernel_chain(chain: Chain) -> KernelChain:
    matrices = np.array([link.matrix for link in chain.links], np.float32)
    matrices[0].reshape(3, 4)[:, :3] *= chain.gain
    tables = np.array([link[1:] for link in chain.links], np.int64)
    tables[tables[:, 0] == CALLED, 1] = [id(call) for call in chain.calls]  # in place of a size
    return KernelChain(chain.entries.ravel(), matrices, tables)


@inline
def follow_chain(chain: KernelChain, row: Row, end: int) -> None:
    """In place."""
    for link in range(len(chain.tables)):
        kind, size, start = chain.tables[link, 0], chain.tables[link, 1], chain.tables[link, 2]
        entries = pointer(chain.entries, 4 * start, np.float32)
        _transform(chain.matrices[link], row, end)
        if kind in (CURVES, LOG_CURVES):
            for channel in range(3):
                curve = pointer(entries, 4 * channel * chain.tables[link, 3], np.float32)
                follow_curve(kind, curve, size, row[channel], end)
        elif kind == TETRAHEDRAL:
            for at in range(0, end, LANES):
                set_rgb(row, at, tetrahedral(entries, size, get_rgb(row, at)))
        elif kind == TRILINEAR:
            for at in range(0, end, LANES):
                set_rgb(row, at, trilinear(entries, size, get_rgb(row, at)))
        elif kind == CLIP:
            _clip(entries[0], entries[1], row, end)
        elif kind == ACES_2:
            output_transform(entries, row, end)
        elif kind == GLOW:
            glow(row, end)
        elif kind == RED_MODIFIER:
            red_modifier(row, end)
        elif kind == SURROUND:
            surround(entries, row, end)
        else:
            by_python(size, row, end)
    _clip(0.0, 1.0, row, end)


@inline
def _transform(m: Floats, row: Row, end: int) -> None:
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        first = red * m[0] + green * m[1] + blue * m[2] + m[3]
        second = red * m[4] + green * m[5] + blue * m[6] + m[7]
        set_rgb(row, at, (first, second, red * m[8] + green * m[9] + blue * m[10] + m[11]))


@inline
def _clip(least: float, greatest: float, row: Row, end: int) -> None:
    for channel in range(3):
        for at in range(0, end, LANES):
            store(row[channel], at, clamp(load(row[channel], at, LANES), least, greatest))
