"""`surrounds.Bilateral` on the CPU."""

import math

import numpy as np

from ...base.arrays import Floats
from ...kernels.jit import kernel
from ...model.stats import DARKEST_LIT


def base_layer(
    luminance: Floats,
    grid: Floats,
    levels: tuple[float, int],
    sampling: tuple[int, int],
    blur: Floats,
    prior: float,
) -> Floats:
    """`grid` is zeros: (rows, columns, levels, 2). `levels` are their step, and the first."""
    (sigma_r, first), (stride, taps) = levels, sampling
    places = np.log(np.maximum(luminance, np.float32(DARKEST_LIT)))
    places *= np.float32(1 / sigma_r)
    places -= np.float32(first)
    places[luminance < DARKEST_LIT] = -2 * len(blur)  # like no level
    _splat(places, stride, taps, len(blur) - 1, grid)
    flat = grid.reshape(*grid.shape[:2], -1)
    blurred = _blurred(_blurred(flat, blur, 0, 1), blur, 1, 0).reshape(grid.shape)
    _slice(blurred, stride * taps, np.float32(prior), places)
    places *= np.float32(sigma_r)
    with np.errstate(over="ignore"):
        base: Floats = np.minimum(luminance * np.exp(places), np.finfo(np.float32).max)
    return base


@kernel
def _splat(places: Floats, stride: int, taps: int, reach: int, grid: Floats) -> None:
    (height, width), (rows, columns, levels, _) = places.shape, grid.shape
    for j in range(rows * taps):
        row = places[min(j * stride + stride // 2, height - 1)]
        for i in range(columns * taps):
            place, cell = row[min(i * stride + stride // 2, width - 1)], grid[j // taps, i // taps]
            below = math.floor(place)
            for level in range(max(below + 1 - reach, 0), min(below + 1 + reach, levels)):
                above = place - np.float32(level)
                likeness = math.exp(-above * above) / np.float32(taps * taps)
                cell[level, 0] += likeness
                cell[level, 1] += likeness * above


@kernel
def _blurred(grid: Floats, weights: Floats, down: int, across: int) -> Floats:
    rows, columns, depth = grid.shape
    result = np.zeros_like(grid)
    for j in range(rows):
        for i in range(columns):
            total = result[j, i]
            for tap in range(1 - len(weights), len(weights)):
                y, x = j + tap * down, i + tap * across
                cell = grid[min(max(y, 0), rows - 1), min(max(x, 0), columns - 1)]
                weight = weights[abs(tap)]
                for at in range(depth):
                    total[at] += weight * cell[at]
    return result


@kernel
def _slice(grid: Floats, side: int, prior: np.float32, places: Floats) -> None:
    """Replace each pixel's place among the levels with how far above it the base layer lies."""
    (height, width), (rows, columns, levels, _) = places.shape, grid.shape
    depth, one = 2 * levels, np.float32(1)
    flat, strip = grid.reshape(rows, -1), np.zeros((columns + 1) * depth, np.float32)
    centres = np.clip((np.arange(width) + 0.5) / side - 0.5, 0, columns - 1)
    starts, shares = centres.astype(np.intp) * depth, (centres % 1).astype(np.float32)
    for y in range(height):
        centre = min(max((y + 0.5) / side - 0.5, 0), rows - 1)
        upper, lower = flat[int(centre)], flat[min(int(centre) + 1, rows - 1)]
        down, row = np.float32(centre % 1), places[y]
        for at in range(columns * depth):
            strip[at] = upper[at] + (lower[at] - upper[at]) * down
        for x in range(width):
            place, right, base = row[x], shares[x], np.float32(0)
            if 0 <= place < levels - 1:
                level = np.int32(place)
                up = place - np.float32(level)
                for step in range(2):
                    near = np.uintp(starts[x] + 2 * (level + step))
                    far, next_ = near + np.uintp(depth), np.uintp(1)
                    like = strip[near] * (one - right) + strip[far] * right
                    above = strip[near + next_] * (one - right) + strip[far + next_] * right
                    base += (up if step else one - up) * above / (like + prior)
            row[x] = base
