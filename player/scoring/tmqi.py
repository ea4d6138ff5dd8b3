"""The tone-mapped image quality index.

Yeganeh and Wang 2013, "Objective Quality Assessment of Tone-Mapped Images".
"""

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats

_WINDOW = 11  # pixels a side, of the Gaussian window and of a patch
_TAPS = np.exp(-0.5 * ((np.arange(_WINDOW) - _WINDOW // 2) / 1.5) ** 2)
_TAPS /= _TAPS.sum()
# Each scale's exponent, by its frequency in cycles a degree.
_SCALES = {16: 0.0448, 8: 0.2856, 4: 0.3001, 2: 0.2363, 1: 0.1333}
SMALLEST_SIDE = _WINDOW * 2 ** (len(_SCALES) - 1)  # pixels: the window fits the coarsest scale

_HDR_RANGE = 2.0**32 - 1
_C1, _C2 = 0.01, 10.0
_ROUNDING = 16 * float(np.finfo(np.float64).eps)  # of a variance, over the mean squared
_BAND = 64  # rows at a time, which fit the processor's cache

# NumPy has no error function. Between these knots the normal distribution is within 1e-7.
_SIGMAS = np.linspace(-3, 6, 9001)
_NORMAL_CDF = np.array([0.5 * math.erfc(-each / math.sqrt(2)) for each in _SIGMAS])

# Natural pictures: a Gaussian for their mean, and a beta distribution for their scaled contrast.
_MEAN, _MEAN_SPREAD = 115.94, 27.99
_ALPHA, _BETA, _CONTRAST_SCALE = 4.4, 10.1, 64.29


class Tmqi(NamedTuple):
    """Each runs from 0 to 1. A picture that is too small, or is flat, has only naturalness."""

    quality: float | None
    fidelity: float | None
    naturalness: float


def tmqi(luminance: Floats, luma: Floats) -> Tmqi:
    """Of the source's luminance, in any unit, and the picture's luma, from 0 to 255."""
    natural = naturalness(luma)
    if min(luma.shape) < SMALLEST_SIDE or not np.ptp(luminance):
        return Tmqi(None, None, natural)
    fidelity = structural_fidelity(luminance, luma)
    return Tmqi(overall(fidelity, natural), fidelity, natural)


def overall(fidelity: float, natural: float) -> float:
    return 0.8012 * math.pow(fidelity, 0.3046) + 0.1988 * math.pow(natural, 0.7088)


def naturalness(luma: Floats) -> float:
    """Patches at the right and the bottom are filled out with black, as the authors' are."""
    filled = np.pad(luma, [(0, -side % _WINDOW) for side in luma.shape])
    patches = filled.reshape(len(filled) // _WINDOW, _WINDOW, -1, _WINDOW)
    contrast = min(float(patches.std(axis=(1, 3), ddof=1).mean()) / _CONTRAST_SCALE, 1)
    mode = (_ALPHA - 1) / (_ALPHA + _BETA - 2)
    of_contrast = math.pow(contrast / mode, _ALPHA - 1)
    of_contrast *= math.pow((1 - contrast) / (1 - mode), _BETA - 1)
    return of_contrast * math.exp(-0.5 * ((float(luma.mean()) - _MEAN) / _MEAN_SPREAD) ** 2)


def structural_fidelity(luminance: Floats, luma: Floats) -> float:
    source: Floats = luminance.astype(np.float64)
    source = (source - source.min()) * (_HDR_RANGE / np.ptp(source))
    shown: Floats = luma.astype(np.float64)
    fidelity = 1.0
    for frequency, exponent in _SCALES.items():
        threshold, rows = _visible_deviation(frequency), len(source) - _WINDOW + 1
        bands = (np.s_[top : top + _BAND + _WINDOW - 1] for top in range(0, rows, _BAND))
        local = np.vstack([_local_fidelity(source[at], shown[at], threshold) for at in bands])
        fidelity *= math.pow(max(local.mean(), 0), exponent)  # A negative picture has none.
        source, shown = _halved(source), _halved(shown)
    return fidelity


def _visible_deviation(frequency: float) -> float:
    """In codes about a mean of 128, by Mannos and Sakrison's contrast sensitivity."""
    sensitivity = 100 * 2.6 * (0.0192 + 0.114 * frequency)
    sensitivity *= math.exp(-math.pow(0.114 * frequency, 1.1))
    return 128 / (1.4 * sensitivity)


def _local_fidelity(x: Floats, y: Floats, threshold: float) -> Floats:
    """Whether both or neither have visible contrast, times how alike their structure is."""
    mean_x, mean_y = _windowed(x), _windowed(y)
    sigma_x, sigma_y = _deviation(x, mean_x), _deviation(y, mean_y)
    covariance = _windowed(x * y) - mean_x * mean_y
    visible_x, visible_y = (
        np.interp(3 * (sigma / threshold - 1), _SIGMAS, _NORMAL_CDF) for sigma in (sigma_x, sigma_y)
    )
    local: Floats = (2 * visible_x * visible_y + _C1) / (visible_x**2 + visible_y**2 + _C1)
    local *= np.minimum((covariance + _C2) / (sigma_x * sigma_y + _C2), 1)
    return local


def _deviation(plane: Floats, mean: Floats) -> Floats:
    """At values near 2³², rounding alone would give a flat area visible contrast."""
    square = mean * mean
    variance = _windowed(plane * plane) - square
    return np.sqrt(np.where(variance > _ROUNDING * square, variance, 0))


def _windowed(plane: Floats) -> Floats:
    """The weighted mean of each window that lies wholly inside."""
    for _ in range(2):
        count = len(plane) - _WINDOW + 1
        total = _TAPS[0] * plane[:count]
        for offset in range(1, _WINDOW):
            total += _TAPS[offset] * plane[offset : offset + count]
        plane = total.T
    return plane


def _halved(plane: Floats) -> Floats:
    """Means of 2×2. An odd last row or column stands alone."""
    even = np.pad(plane, [(0, side % 2) for side in plane.shape], mode="edge")
    return (even[::2, ::2] + even[::2, 1::2] + even[1::2, ::2] + even[1::2, 1::2]) / 4
