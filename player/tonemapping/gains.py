"""The gains at a bilateral grid's nodes, from an operator's curve and its local detail."""

import numpy as np

from ..base.arrays import Floats
from ..kernels.simd.compiling import kernel
from ..kernels.simd.maths import clamp, exp2
from ..kernels.simd.memory import load, padded, store
from ..kernels.simd.vectors import LANES, at_least, at_most

_LEAST_SLOPE = 0.3  # of the global curve's


def rising(plain: Floats, added: Floats) -> Floats:
    """Display brightness, from the stops of the `plain` curve and those `added` at each node.

    Each node's curve is mended to rise wherever the plain one does, so that no gradient reverses.
    """
    rows, columns, levels = added.shape
    by_level = np.empty((levels, padded(rows * columns)), np.float32)
    _rising(plain, np.ascontiguousarray(added, np.float32).reshape(-1, levels), by_level)
    # Level after level in memory, as the GPU takes them.
    return by_level[:, : rows * columns].reshape(levels, rows, columns).transpose(1, 2, 0)


@kernel
def _rising(plain: Floats, added: Floats, shown: Floats) -> None:
    """Where a curve falls, it takes the middle of its running maximum and its running minimum."""
    nodes, levels = added.shape
    rest, upper = np.zeros((levels, LANES), np.float32), np.empty((levels, LANES), np.float32)
    for first in range(0, nodes, LANES):
        for lane in range(min(LANES, nodes - first)):
            for level in range(levels):
                rest[level, lane] = added[first + lane, level] + (1 - _LEAST_SLOPE) * plain[level]
        most = load(rest, 0, LANES)
        for level in range(levels):
            most = at_least(load(rest, level * LANES, LANES), most)
            store(upper, level * LANES, most)
        least = most
        for level in range(levels - 1, -1, -1):
            least = at_most(load(rest, level * LANES, LANES), least)
            stops = (least + load(upper, level * LANES, LANES)) * 0.5 + _LEAST_SLOPE * plain[level]
            store(shown, level * shown.shape[1] + first, exp2(clamp(stops, -125, 127)))
