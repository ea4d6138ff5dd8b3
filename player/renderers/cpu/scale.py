"""Taps that scale display values from a frame's size to its placement's, and the tent filter."""

import functools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Floats
from ...kernels.simd.compiling import inline
from ...kernels.simd.memory import WINDOW, load, pick, pointer, store
from ...kernels.simd.vectors import LANES, filled
from ...kernels.unpack.rows import Row, set_rgb

TENT, ENLARGING, REDUCING = range(3)  # kinds of taps. The last two are the sharp filter's.


class VerticalTaps(NamedTuple):
    """Each target row is a weighted sum of consecutive rows of the frame."""

    first: Array  # Where taps are beyond an edge, its row repeats.
    length: Array
    weights: Floats  # (target rows, the greatest length)
    kind: int = TENT
    roles: Floats = np.zeros((0, 0), np.float32)  # if REDUCING, what each tap does to limit ringing


class HorizontalTaps(NamedTuple):
    """Each group of WINDOW target pixels is a sum of terms, and each term is one shuffle.

    A term takes WINDOW neighbouring pixels of the frame. Every target pixel in the group picks
    one of those, and weights it.
    """

    start: int  # the first column of the frame that is needed, made even
    stop: int
    windows: Array  # (groups, terms): each term's first column, counting from `start`
    choices: Array  # (groups, terms, WINDOW)
    weights: Floats  # (groups, terms, WINDOW)
    kind: int = TENT
    roles: Floats = np.zeros((0, 0, 0), np.float32)


@functools.lru_cache(maxsize=4)
def vertical_taps(source: int, placed: int, visible: range, nearest: bool) -> VerticalTaps:
    """For `source` rows that become `placed` rows, of which some are visible."""
    first, weights = _tent(source, placed, visible, nearest)
    return VerticalTaps(first, np.count_nonzero(weights, axis=1).astype(np.int64), weights)


@functools.lru_cache(maxsize=4)
def horizontal_taps(source: int, placed: int, visible: range, nearest: bool) -> HorizontalTaps:
    """As `vertical_taps`, for columns."""
    first, weights = _tent(source, placed, visible, nearest)
    start = int(first[0]) & ~1
    spare = -len(first) % WINDOW
    first = np.pad(first - start, (0, spare), "edge").reshape(-1, WINDOW)
    weights = np.pad(weights, ((0, spare), (0, 1))).reshape(*first.shape, -1)
    taken = np.zeros_like(first)
    stop = start + int((first + np.count_nonzero(weights, axis=2)).max())
    terms = []
    # Each term starts at its group's leftmost tap that is still to come, and takes all it can.
    while (weight := np.take_along_axis(weights, taken[..., None], 2)[..., 0]).any():
        column = np.where(weight > 0, first + taken, stop - start - 1)
        window = column.min(axis=1)
        choice = column - window[:, None]
        weight = np.where(choice < WINDOW, weight, 0)
        terms.append((window, choice.astype(np.int32), weight))
        taken += weight > 0
    windows, choices, shares = (np.stack(parts, axis=1) for parts in zip(*terms, strict=True))
    return HorizontalTaps(start, stop, windows, choices, shares)


def _tent(source: int, placed: int, visible: range, nearest: bool) -> tuple[Array, Floats]:
    """Each visible pixel's first tap, and its taps' weights, which are above 0 until they end."""
    # Positions are whole numbers of 1 / (2 · placed) pixels, so that ties fall exactly.
    unit = 2 * placed
    middles = (2 * np.arange(visible.start, visible.stop, dtype=np.int64) + 1) * source
    if nearest:
        return middles // unit, np.ones((len(visible), 1), np.float32)
    centres, radius = middles[:, None] - placed, 2 * max(source, placed)
    taps = (centres - radius) // unit + 1 + np.arange(-(-2 * radius // unit))
    heights = np.maximum(radius - abs(taps * unit - centres), 0)
    inside = np.clip(taps, 0, source - 1)
    weights = np.zeros(taps.shape)
    np.add.at(weights, (np.arange(len(taps))[:, None], inside - inside[:, :1]), heights)
    return inside[:, 0].copy(), (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)


@inline
def filter_vertically(taps: VerticalTaps, y: int, ring: Floats, count: int, row: Row) -> None:
    """Fill `row` with target row `y`. Row n of the frame is `ring[n % len(ring)]`."""
    slots, _, width = ring.shape
    first, length = taps.first[y], taps.length[y]
    for tap in range(0, length, 3):
        a, b, c = tap, min(tap + 1, length - 1), min(tap + 2, length - 1)
        weight_a = taps.weights[y, a]
        weight_b, weight_c = taps.weights[y, b] * (b > a), taps.weights[y, c] * (c > b)
        for channel in range(3):
            values = row[channel]
            row_a = pointer(ring, ((first + a) % slots * 3 + channel) * width, np.float32)
            row_b = pointer(ring, ((first + b) % slots * 3 + channel) * width, np.float32)
            row_c = pointer(ring, ((first + c) % slots * 3 + channel) * width, np.float32)
            for at in range(0, count, LANES):
                total = weight_a * load(row_a, at, LANES) + weight_b * load(row_b, at, LANES)
                total += weight_c * load(row_c, at, LANES)
                store(values, at, total + load(values, at, LANES) if tap else total)


@inline
def filter_horizontally(taps: HorizontalTaps, row: Row, result: Row) -> None:
    groups, terms = taps.windows.shape
    windows = pointer(taps.windows, 0, np.int64)
    for group in range(groups):
        red = green = blue = filled(0, WINDOW)
        for term in range(group * terms, (group + 1) * terms):
            choices = load(taps.choices, term * WINDOW, WINDOW)
            weights = load(taps.weights, term * WINDOW, WINDOW)
            red += weights * pick(row.red, windows[term], choices)
            green += weights * pick(row.green, windows[term], choices)
            blue += weights * pick(row.blue, windows[term], choices)
        set_rgb(result, group * WINDOW, (red, green, blue))
