"""The inverse EOTF, from display light to code values, computed without logarithms."""

import functools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...colour.inverse_eotfs import InverseEotf
from ...kernels.simd.compiling import inline
from ...kernels.simd.maths import MANTISSA, MANTISSA_BITS, ONE
from ...kernels.simd.memory import WINDOW, load, pick, store
from ...kernels.simd.vectors import LANES, at_most, bits_of, from_bits, sqrt, where
from ..dither import MARGIN

_DARKEST = 2.0 ** (1 - WINDOW * WINDOW)  # the least light that `Encoding.octaves` covers
_ROUND_UP = 1 + 2.0**-21  # so that rounding errors never leave white short of 1
_ROOT_TOLERANCE = 0.8 * MARGIN / 255  # Exact 8-bit codes still survive the dither.


class Encoding(NamedTuple):
    """An `InverseEotf`, with two ways to compute its power segment.

    Polynomials go highest power first.
    The precise way, good to 3e−6: `(m · 2^e)^power` is `m^power · 2^(e · power)`.
    The quick way, for a curve with a toe: one polynomial in the light's square root.
    """

    start: float
    slope: float
    offset: float
    of_mantissa: tuple[float, ...]
    octaves: Floats  # a factor for the exponent's lowest three bits, then one for its next three
    is_quick: bool
    of_root: tuple[float, ...]


@functools.lru_cache(maxsize=8)
def encoding_of(transfer: InverseEotf, *, precise: bool) -> Encoding:
    start = max(float(transfer.start), _DARKEST)
    mantissas = _nodes(1, 2, 6)
    heights = mantissas**transfer.power * (1 + transfer.offset) * _ROUND_UP
    steps = np.arange(1 - WINDOW, 1)
    octaves = np.exp2(transfer.power * np.append(steps, WINDOW * steps)).astype(np.float32)

    roots = _nodes(min(start**0.5, 0.25), 1, 200)  # A fit to a short stretch is ill-conditioned.
    codes = (1 + transfer.offset) * roots ** (2 * transfer.power) - transfer.offset
    of_root = np.polyfit(roots, codes, 8)
    is_close = abs(np.polyval(of_root, roots) - codes).max() < _ROOT_TOLERANCE
    return Encoding(
        start,
        float(transfer.slope),
        float(transfer.offset),
        tuple(np.polyfit(mantissas, heights, 5).tolist()),
        octaves,
        is_quick=bool(is_close and not precise),
        of_root=tuple(of_root.tolist()),
    )


def _nodes(low: float, high: float, count: int) -> Floats:
    """Chebyshev nodes, ends included, which spread a polynomial fit's error evenly."""
    return np.interp(np.cos(np.linspace(0, np.pi, count)), (-1, 1), (low, high))


@inline
def encode(encoding: Encoding, values: Floats, end: int) -> None:
    """In place. NaN and all light above 1 become white."""
    start, slope, offset, (c5, c4, c3, c2, c1, c0), octaves, is_quick, of_root = encoding
    if is_quick:
        r8, r7, r6, r5, r4, r3, r2, r1, r0 = of_root
        for at in range(0, end, LANES):
            x = at_most(load(values, at, LANES), 1)
            even = (((r8 * x + r6) * x + r4) * x + r2) * x + r0
            odd = ((r7 * x + r5) * x + r3) * x + r1
            store(values, at, where(x > start, even + odd * sqrt(x), x * slope))
        return
    for at in range(0, end, LANES):
        x = at_most(load(values, at, LANES), 1)
        bits = bits_of(x)
        m = from_bits(bits & MANTISSA | ONE)
        fine = pick(octaves, 0, bits >> MANTISSA_BITS)
        coarse = pick(octaves, WINDOW, bits >> MANTISSA_BITS + 3)
        curved = (((((c5 * m + c4) * m + c3) * m + c2) * m + c1) * m + c0) * (fine * coarse)
        store(values, at, where(x > start, curved - offset, x * slope))
