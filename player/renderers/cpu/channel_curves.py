"""Looks values up in one of a chain's curves."""

import numpy as np

from ...base.arrays import Floats
from ...colour.luts.chain import CURVES, LOG_KNOTS, LOG_SHIFT, LOG_TOE, LOG_TOE_BITS
from ...kernels.simd.calling import on_stack
from ...kernels.simd.compiling import inline
from ...kernels.simd.memory import Memory, load, load_lines, look_up_pairs, store
from ...kernels.simd.vectors import LANES, Vector, at_least, at_most, bits_of, to_float, where
from .cube import knot_of

_FRACTION = (1 << LOG_SHIFT) - 1
_SPAN = 256  # values whose knots are found before any is read


@inline
def follow_curve(kind: int, curve: Memory, size: int, values: Floats, end: int) -> None:
    """In place."""
    pairs = on_stack(_SPAN, np.int32)
    for first in range(0, end, _SPAN):
        span = range(0, min(_SPAN, end - first), LANES)
        for at in span:
            given = load(values, first + at, LANES)
            knot, fraction = knot_of(given, size) if kind == CURVES else _log_knot_of(given)
            store(pairs, at, knot << 1)
            store(values, first + at, fraction)
        for at in span:
            value, rise = load_lines(curve, pairs, at)
            store(values, first + at, value + rise * load(values, first + at, LANES))


@inline
def along_log_curve(curve: Memory, given: Vector) -> Vector:
    knot, fraction = _log_knot_of(given)
    value, rise = look_up_pairs(curve, knot << 2)
    return value + rise * fraction


@inline
def _log_knot_of(given: Vector) -> tuple[Vector, Vector]:
    magnitude = at_least(at_least(given, 0 - given), 0)  # NaN gives 0.
    bits = at_most(bits_of(magnitude + LOG_TOE) - LOG_TOE_BITS, LOG_KNOTS << LOG_SHIFT)
    place = where(given < 0, 0 - bits, bits) + (LOG_KNOTS << LOG_SHIFT)
    return place >> LOG_SHIFT, to_float(place & _FRACTION) * (1 / (_FRACTION + 1))
