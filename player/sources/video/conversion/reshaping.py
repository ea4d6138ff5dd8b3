"""Reshapes Dolby Vision's IPT (ETSI GS CCM 001) into planes that any renderer reads as PQ.

Only the curves touch pixels here. The two matrices go into the frame's own two.
"""

from dataclasses import replace

import numpy as np

from ....base.arrays import Array, Floats
from ....kernels.jit import kernel
from ....model.frame import Planar
from .dolby_vision import Curve, Reshaping
from .planes import allocated

# From Hunt-Pointer-Estevez cone responses, with no crosstalk
_LMS_TO_REC2020 = np.array([
    [3.06441879, -2.16597676, 0.10155818],
    [-0.65612108, 1.78554118, -0.12943749],
    [0.01736321, -0.04725154, 1.03004253],
])  # fmt: skip
_TOP = 65535


def reshaped(pixels: Planar, reshaping: Reshaping, shift: int = 0) -> tuple[Planar, Floats]:
    """New 16-bit planes, and the matrix from their linear values to Rec.2020.

    A hardware decoder leaves `shift` unused bits below each code.
    """
    top = 2**reshaping.bits - 1
    luma, blue, red = (np.ascontiguousarray(p >> shift if shift else p) for p in pixels.planes)
    planes, results = (luma, blue, red), allocated([luma, blue, red], np.uint16)
    for component, (curve, result) in enumerate(zip(reshaping.curves, results, strict=True)):
        if curve.has_mmr:
            pivots, constants, weights = (each.astype(np.float32) for each in curve[:3])
            grid = pixels.subsampling
            _regress(planes, pixels.size, grid, top, component, pivots, constants, weights, result)
        else:
            _look_up(planes[component].reshape(-1), _lut(curve, component, top), result.reshape(-1))
    matrix = reshaping.ipt_to_signal
    to_signal = np.column_stack([matrix / _TOP, -matrix @ reshaping.neutral])
    pixels = replace(pixels, planes=(results[0], results[1], results[2]), to_signal=to_signal)
    return pixels, _LMS_TO_REC2020 @ reshaping.linear_to_lms


def _lut(curve: Curve, component: int, top: int) -> Array:
    x = np.clip(np.arange(top + 1) / top, curve.pivots[0], curve.pivots[-1])
    piece = np.searchsorted(curve.pivots[1:-1], x, side="right")
    linear, square = curve.weights[piece, :2, component].T
    y = curve.constants[piece] + (linear + square * x) * x
    codes: Array = np.rint(y.clip(0, 1) * _TOP).astype(np.uint16)
    return codes


@kernel
def _look_up(codes: Array, lut: Array, result: Array) -> None:
    last = np.uint32(len(lut) - 1)
    for at in range(len(codes)):
        result[at] = lut[min(np.uint32(codes[at]), last)]


@kernel
def _regress(
    planes: tuple[Array, Array, Array],
    size: tuple[int, int],
    subsampling: tuple[int, int],
    top: int,
    component: int,
    pivots: Floats,
    constants: Floats,
    weights: Floats,
    result: Array,
) -> None:
    """Multivariate multiple regression of a chroma plane, with the luma at each sample's place."""
    (width, height), (across, down) = size, subsampling
    count, scale = -(-width // across), np.float32(1 / top)
    terms, total = np.empty((7, count), np.float32), np.empty(count, np.float32)
    for y in range(-(-height // down)):
        upper, lower = planes[0][y * down], planes[0][min(y * down + down, height) - 1]
        for x in range(count):
            i = (np.float32(upper[x * across]) + np.float32(lower[x * across])) * scale
            terms[0, x] = i * np.float32(0.5)
        for x in range(count):
            i = terms[0, x]
            p, t = np.float32(planes[1][y, x]) * scale, np.float32(planes[2][y, x]) * scale
            terms[1, x], terms[2, x] = p, t
            terms[3, x], terms[4, x], terms[5, x], terms[6, x] = i * p, i * t, p * t, i * p * t
        # Each piece takes a whole row, which vectorises. There is seldom more than one.
        for piece in range(len(constants)):
            total[:] = constants[piece]
            for n in range(7):
                first, second, third = weights[piece, :, n]
                term = terms[n]
                for x in range(count):
                    total[x] += (first + (second + third * term[x]) * term[x]) * term[x]
            start = pivots[piece] - scale / 2 if piece else -1.0
            for x in range(count):
                if terms[component, x] >= start:
                    result[y, x] = min(max(total[x] * _TOP + 0.5, 0.0), _TOP)
