"""`surrounds.LargestEvenArea` on the CPU, from Burt and Adelson's Gaussian pyramid."""

import numpy as np

from ...base.arrays import Floats
from ...kernels.jit import kernel

WEIGHTS = 0.05, 0.25, 0.4, 0.25, 0.05


def largest_even_area(luminance: Floats, floors: Floats, ramp: tuple[float, float]) -> Floats:
    surround, inner, level = luminance.copy(), luminance.copy(), luminance
    going = np.ones_like(luminance)
    for shift, floor in enumerate(floors, 1):
        level = _halved(level)
        _widen(
            level, shift, floor, np.float32(ramp[0]), np.float32(ramp[1]), inner, going, surround
        )
    return surround


@kernel
def _halved(image: Floats) -> Floats:
    """Each pixel lies on an even one of the image, whose edges are repeated."""
    height, width = image.shape
    half = np.empty(((height + 1) // 2, (width + 1) // 2), np.float32)
    padded = np.empty(width + 4, np.float32)
    row = padded[2:]
    for y in range(half.shape[0]):
        row[:] = 0
        for tap in range(5):
            source, weight = image[min(max(2 * y + tap - 2, 0), height - 1)], WEIGHTS[tap]
            for x in range(width):
                row[x] += np.float32(weight) * source[x]
        padded[0] = padded[1] = row[0]
        row[width] = row[width + 1] = row[width - 1]
        for x in range(half.shape[1]):
            total = np.float32(0)
            for tap in range(5):
                total += np.float32(WEIGHTS[tap]) * padded[2 * x + tap]
            half[y, x] = total
    return half


@kernel
def _widen(
    level: Floats,
    shift: int,
    floor: np.float32,
    start: np.float32,
    fall: np.float32,
    inner: Floats,
    going: Floats,
    surround: Floats,
) -> None:
    """One step of the search. `inner` is the last level at each pixel, and becomes this one."""
    (height, width), (rows, columns), side = surround.shape, level.shape, 1 << shift
    upper, lower = np.empty(width, np.float32), np.empty(width, np.float32)
    per_pixel, zero, one = np.float32(1 / side), np.float32(0), np.float32(1)
    for j in range(-1, rows):
        upper, lower = lower, upper
        coarse = level[min(j + 1, rows - 1)]
        for x in range(width):
            i = x >> shift
            across = np.float32(x & (side - 1)) * per_pixel
            lower[x] = coarse[i] * (one - across) + coarse[min(i + 1, columns - 1)] * across
        for y in range(max(j, 0) * side, min((j + 1) * side, height)):
            down = np.float32(y - j * side) * per_pixel
            last, shares, means = inner[y], going[y], surround[y]
            for x in range(width):
                outer = upper[x] * (one - down) + lower[x] * down
                rise = outer - last[x]
                shares[x] *= min(max(start - fall * (abs(rise) / (floor + last[x])), zero), one)
                means[x] += shares[x] * rise
                last[x] = outer
