"""The tent filter that takes display values from a frame's size to its placement's."""

import functools
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Floats
from ...simd.compiling import routine
from ...simd.memory import WINDOW, load, pick
from ...simd.vectors import LANES, filled
from ...unpack import Row, set_rgb


class Down(NamedTuple):
    """Each target row is a weighted sum of consecutive rows of the frame."""

    first: Array
    length: Array
    weights: Floats  # (target rows, the greatest length)


class Across(NamedTuple):
    """Each group of WINDOW target pixels is a sum of terms, and each term is one shuffle.

    A term takes WINDOW neighbouring pixels of the frame. Every target pixel in the group picks
    one of those, and weights it.
    """

    start: int  # the first column of the frame that is needed, made even
    stop: int
    first_term: Array  # of each group, and then the number of terms
    windows: Array  # each term's first column, counting from `start`
    choices: Array  # (terms, WINDOW)
    weights: Floats  # (terms, WINDOW)


@functools.lru_cache(maxsize=4)
def down(source: int, placed: int, visible: range, crisp: bool) -> Down:
    """For `source` rows that become `placed` rows, of which some are visible."""
    first, weights = _tent(source, placed, visible, crisp)
    return Down(first, np.count_nonzero(weights, axis=1).astype(np.int64), weights)


@functools.lru_cache(maxsize=4)
def across(source: int, placed: int, visible: range, crisp: bool) -> Across:
    """As `down`, for columns."""
    first, weights = _tent(source, placed, visible, crisp)
    start = int(first[0]) & ~1
    pixel, tap = np.nonzero(weights)
    group, lane = np.divmod(pixel, WINDOW)
    column, origin = first[pixel] + tap, first[group * WINDOW]
    choice = (column - origin) % WINDOW
    window = column - choice
    # A pixel's first tap in each window goes into that window's first term, and so on.
    keys = (group * source + window) * WINDOW + np.minimum(tap, choice)
    _, example, term = np.unique(keys, return_index=True, return_inverse=True)
    choices, shares = (
        np.zeros((len(example), WINDOW), np.int32),
        np.zeros((len(example), WINDOW), np.float32),
    )
    choices[term, lane], shares[term, lane] = choice, weights[pixel, tap]
    first_term = np.searchsorted(group[example], np.arange(group[-1] + 2))
    return Across(
        start, int(column.max()) + 1, first_term, window[example] - start, choices, shares
    )


def _tent(source: int, placed: int, visible: range, crisp: bool) -> tuple[Array, Floats]:
    """Each visible pixel's first tap, and its taps' weights, which are above 0 until they end."""
    # Positions are whole numbers of 1 / (2 · placed) pixels, so that ties fall exactly.
    unit = 2 * placed
    middles = (2 * np.arange(visible.start, visible.stop, dtype=np.int64) + 1) * source
    if crisp and placed >= source:
        return middles // unit, np.ones((len(visible), 1), np.float32)
    centres, radius = middles[:, None] - placed, 2 * max(source, placed)
    taps = (centres - radius) // unit + 1 + np.arange(-(-2 * radius // unit))
    heights = np.maximum(radius - abs(taps * unit - centres), 0)
    inside = np.clip(taps, 0, source - 1)
    weights = np.zeros(taps.shape)
    np.add.at(weights, (np.arange(len(taps))[:, None], inside - inside[:, :1]), heights)
    return inside[:, 0].copy(), (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)


@routine
def filter_down(taps: Down, y: int, ring: Floats, count: int, row: Row) -> None:
    """Fill `row` with target row `y`. Row n of the frame is `ring[n % len(ring)]`."""
    slots, _, width = ring.shape
    first = taps.first[y] % slots
    for at in range(0, count, LANES):
        red = green = blue = filled(0, LANES)
        slot = first
        for tap in range(taps.length[y]):
            weight, start = taps.weights[y, tap], slot * 3 * width + at
            red += weight * load(ring, start, LANES)
            green += weight * load(ring, start + width, LANES)
            blue += weight * load(ring, start + 2 * width, LANES)
            slot = slot + 1 if slot + 1 < slots else 0
        set_rgb(row, at, (red, green, blue))


@routine
def filter_across(taps: Across, row: Row, result: Row) -> None:
    for group in range(len(taps.first_term) - 1):
        red = green = blue = filled(0, WINDOW)
        for term in range(taps.first_term[group], taps.first_term[group + 1]):
            window = taps.windows[np.uintp(term)]
            choices = load(taps.choices, term * WINDOW, WINDOW)
            weights = load(taps.weights, term * WINDOW, WINDOW)
            red += weights * pick(row.red, window, choices)
            green += weights * pick(row.green, window, choices)
            blue += weights * pick(row.blue, window, choices)
        set_rgb(result, group * WINDOW, (red, green, blue))
