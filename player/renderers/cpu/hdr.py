"""PQ and HLG, from display light in which 1 is the peak. NaN and all above 1 become the peak."""

import math

from ...base.arrays import Floats
from ...colour.eotfs import (
    HLG_A,
    HLG_B,
    HLG_C,
    HLG_PEAK,
    HLG_SYSTEM_GAMMA,
    PQ_C1,
    PQ_C2,
    PQ_C3,
    PQ_M1,
    PQ_M2,
    PQ_PEAK,
    REC2020_WEIGHTS,
)
from ...kernels.simd.compiling import inline
from ...kernels.simd.maths import exp2, log2, power
from ...kernels.simd.memory import load, store
from ...kernels.simd.vectors import LANES, Vector, at_least, at_most, sqrt, where
from ...kernels.unpack.rows import Row, get_rgb, set_rgb

_RED, _GREEN, _BLUE = REC2020_WEIGHTS.tolist()
_LN2 = math.log(2)


@inline
def encode_pq(peak: float, values: Floats, end: int) -> None:
    for at in range(0, end, LANES):
        root = power(_within(load(values, at, LANES)) * (peak / PQ_PEAK), PQ_M1)
        # The logarithm of the standard's ratio, by its series in (ratio − 1) / (ratio + 1).
        z = (root - 1) * (1 - PQ_C1) / (root * (PQ_C2 + PQ_C3) + (1 + PQ_C1))
        store(values, at, exp2(z * (1 + z * z * (1 / 3 + z * z * 0.2)) * (2 * PQ_M2 / _LN2)))


@inline
def encode_hlg(peak: float, row: Row, end: int) -> None:
    scale = peak / HLG_PEAK
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        red, green, blue = _within(red) * scale, _within(green) * scale, _within(blue) * scale
        luminance = at_least(red * _RED + green * _GREEN + blue * _BLUE, 1e-30)
        gain = power(luminance, 1 / HLG_SYSTEM_GAMMA - 1)
        set_rgb(row, at, (_oetf(red * gain), _oetf(green * gain), _oetf(blue * gain)))


@inline
def _within(light: Vector) -> Vector:
    return at_least(at_most(light, 1), 0)


@inline
def _oetf(light: Vector) -> Vector:
    scene = at_most(light, 1)
    upper = log2(at_least(scene * 12, 1) - HLG_B) * (HLG_A * _LN2) + HLG_C
    return where(scene > 1 / 12, upper, sqrt(scene * 3))
