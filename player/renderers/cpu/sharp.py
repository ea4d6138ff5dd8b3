"""The sharp filter: Lanczos with three lobes, down and then across, held back from ringing.

A result stays within the range of the pixels under the filter's main lobe. It may pass them only
at a peak or a trough, where the pixel on each flank of that lobe falls away from it. So fine detail
keeps its contrast, and an edge gets no halo. shaders/scaling holds its twin.
"""

import functools

import numpy as np

from ...base.arrays import Array, Floats
from ...kernels.simd.compiling import inline
from ...kernels.simd.maths import clamp
from ...kernels.simd.memory import WINDOW, Memory, load, pick, pointer, store
from ...kernels.simd.vectors import LANES, Vector, at_least, at_most, filled, where
from ...kernels.unpack.rows import Row
from ..composition import LOBES
from .scale import ENLARGING, REDUCING, HorizontalTaps, VerticalTaps

TAPS = 2 * LOBES  # when enlarging
_PEAK_SHARE = 0.5  # of the gentler slope: as far as a peak between two pixels can rise above them
_INNER, _FLANK = 1, -1  # a tap's role when reducing: under the main lobe, or next to it

Six = tuple[Vector, Vector, Vector, Vector, Vector, Vector]


@functools.lru_cache(maxsize=4)
def vertical_taps(source: int, placed: int, visible: range) -> VerticalTaps:
    """For `source` rows that become `placed` rows, of which some are visible."""
    first, weights, roles = _lanczos(source, placed, visible)
    length = np.full(len(first), weights.shape[1], np.int64)
    kind = REDUCING if placed < source else ENLARGING
    return VerticalTaps(first, length, weights, kind, roles)


@functools.lru_cache(maxsize=4)
def horizontal_taps(source: int, placed: int, visible: range) -> HorizontalTaps:
    """As `vertical_taps`, for columns."""
    first, weights, roles = _lanczos(source, placed, visible)
    if placed >= source:
        return enlarging_across(source, first, weights)
    start, count = int(first[0]) & ~1, weights.shape[1]
    stop, first = int(first[-1]) + count, _grouped(first - start)
    both = _grouped(np.stack([weights, roles], axis=2))
    groups, lanes = np.indices(first.shape)
    taken, terms = np.zeros_like(first), []
    # Each term starts at its group's leftmost tap that is still to come, and takes all it can.
    while (is_left := taken < count).any():
        column = np.where(is_left, first + taken, stop - start - 1)
        window = column.min(axis=1)
        is_taken = is_left & (column - window[:, None] < WINDOW)
        found = both[groups, lanes, np.minimum(taken, count - 1)] * is_taken[..., None]
        choice = ((column - window[:, None]) * is_taken).astype(np.int32)
        terms.append((window, choice, found[..., 0], found[..., 1]))
        taken += is_taken
    windows, choices, shares, roles = (np.stack(parts, 1) for parts in zip(*terms, strict=True))
    return HorizontalTaps(start, stop, windows, choices, shares, REDUCING, roles)


def enlarging_across(source: int, first: Array, weights: Floats) -> HorizontalTaps:
    """A term for each tap, in order: when enlarging, a group's pixels all fit one shuffle."""
    columns = np.clip(_grouped(first)[:, None] + np.arange(TAPS)[:, None], 0, source - 1)
    start, windows = int(columns.min()) & ~1, columns[..., 0]
    choices = (columns - windows[..., None]).astype(np.int32)
    shares = np.ascontiguousarray(_grouped(weights).swapaxes(1, 2))
    stop = int(columns.max()) + 1
    return HorizontalTaps(start, stop, windows - start, choices, shares, ENLARGING)


def enlarging_weights(phases: Array, boost: float = 0) -> Floats:
    """Of six pixels, for points that are these fractions of the way from the third to the fourth.

    `boost` takes away that much of the weights' second difference.
    """
    weights = _kernel(np.arange(1 - LOBES, LOBES + 1) - phases[:, None])
    weights -= boost * np.diff(np.pad(weights, ((0, 0), (1, 1)), "edge"), 2)
    return _normalised(weights)


def _lanczos(source: int, placed: int, visible: range) -> tuple[Array, Floats, Floats]:
    """Each visible pixel's first tap, its taps' weights, and their roles if it reduces."""
    # Positions are whole numbers of 1 / (2 · placed) pixels, so that ties fall exactly.
    unit, lobe = 2 * placed, 2 * source
    centres = (2 * np.arange(visible.start, visible.stop, dtype=np.int64) + 1) * source - placed
    if placed >= source:
        # A pixel is a mean over its width. This trades the source's blur for the target's.
        boost = (1 - (source / placed) ** 2) / 24
        weights = enlarging_weights(centres % unit / unit, boost)
        return centres // unit + 1 - LOBES, weights, np.zeros((0, 0), np.float32)
    count = min(-(-TAPS * source // placed), source)  # Taps beyond the edges are left out.
    first = np.clip((centres - LOBES * lobe) // unit + 1, 0, source - count)
    offsets = (first[:, None] + np.arange(count)) * unit - centres[:, None]
    roles = np.select([abs(offsets) < lobe, abs(offsets) < lobe + unit], [_INNER, _FLANK])
    return first, _normalised(_kernel(offsets / lobe)), roles.astype(np.float32)


def _kernel(x: Array) -> Array:
    return np.where(abs(x) < LOBES, np.sinc(x) * np.sinc(x / LOBES), 0)


def _normalised(weights: Array) -> Floats:
    shares: Floats = (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)
    return shares


def _grouped(values: Array) -> Array:
    """By WINDOW pixels. The last pixel fills its group."""
    pixels = np.minimum(np.arange(-(-len(values) // WINDOW) * WINDOW), len(values) - 1)
    groups: Array = values[pixels.reshape(-1, WINDOW)]
    return groups


@inline
def enlarged(p: Six, w: Six) -> Vector:
    """From six pixels, and their weights."""
    total = w[0] * p[0] + w[1] * p[1] + w[2] * p[2] + w[3] * p[3] + w[4] * p[4] + w[5] * p[5]
    before, after = p[2] - p[1], p[3] - p[4]
    low = at_most(p[2], p[3]) + _PEAK_SHARE * at_most(at_least(before, after), 0)
    high = at_least(p[2], p[3]) + _PEAK_SHARE * at_least(at_most(before, after), 0)
    return at_most(at_least(total, low), high)


@inline
def row_weights(weights: Floats, y: int) -> Six:
    w = weights
    return w[y, 0], w[y, 1], w[y, 2], w[y, 3], w[y, 4], w[y, 5]


@inline
def enlarged_group(taps: HorizontalTaps, values: Floats, group: int) -> Vector:
    term, at, w = group * TAPS, group * TAPS * WINDOW, taps.weights
    pixels = (
        _picked(taps, values, term), _picked(taps, values, term + 1),
        _picked(taps, values, term + 2), _picked(taps, values, term + 3),
        _picked(taps, values, term + 4), _picked(taps, values, term + 5),
    )  # fmt: skip
    weights = (
        load(w, at, WINDOW), load(w, at + WINDOW, WINDOW),
        load(w, at + 2 * WINDOW, WINDOW), load(w, at + 3 * WINDOW, WINDOW),
        load(w, at + 4 * WINDOW, WINDOW), load(w, at + 5 * WINDOW, WINDOW),
    )  # fmt: skip
    return enlarged(pixels, weights)


@inline
def filter_vertically(taps: VerticalTaps, y: int, ring: Floats, count: int, row: Row) -> None:
    """As the tent's."""
    first = taps.first[y]
    for channel in range(3):
        values = row[channel]
        if taps.kind == REDUCING:
            _reduce_vertically(taps, y, ring, channel, count, values)
            continue
        a, b = _held(ring, first, channel), _held(ring, first + 1, channel)
        c, d = _held(ring, first + 2, channel), _held(ring, first + 3, channel)
        e, f = _held(ring, first + 4, channel), _held(ring, first + 5, channel)
        weights = row_weights(taps.weights, y)
        for at in range(0, count, LANES):
            pixels = (
                load(a, at, LANES), load(b, at, LANES), load(c, at, LANES),
                load(d, at, LANES), load(e, at, LANES), load(f, at, LANES),
            )  # fmt: skip
            store(values, at, clamp(enlarged(pixels, weights), 0, 1))


@inline
def filter_horizontally(taps: HorizontalTaps, row: Row, result: Row) -> None:
    groups, terms = taps.windows.shape
    for channel in range(3):
        values, into = row[channel], result[channel]
        if taps.kind == ENLARGING:
            for group in range(groups):
                store(into, group * WINDOW, clamp(enlarged_group(taps, values, group), 0, 1))
            continue
        for group in range(groups):
            total, low, high = filled(0, WINDOW), filled(1, WINDOW), filled(0, WINDOW)
            flank_low, flank_high = low, high
            for term in range(group * terms, (group + 1) * terms):
                value = _picked(taps, values, term)
                roles = load(taps.roles, term * WINDOW, WINDOW)
                is_inner, is_flank = roles > 0, roles < 0
                total += load(taps.weights, term * WINDOW, WINDOW) * value
                low = at_most(low, where(is_inner, value, 1))
                high = at_least(high, where(is_inner, value, 0))
                flank_low = at_most(flank_low, where(is_flank, value, 1))
                flank_high = at_least(flank_high, where(is_flank, value, 0))
            store(into, group * WINDOW, _limited(total, low, high, flank_low, flank_high))


@inline
def _reduce_vertically(
    taps: VerticalTaps, y: int, ring: Floats, channel: int, count: int, values: Floats
) -> None:
    slots, _, width = ring.shape
    first = taps.first[y] % slots
    for at in range(0, count, LANES):
        total, low, high, slot = filled(0, LANES), filled(1, LANES), filled(0, LANES), first
        flank_low, flank_high = low, high
        for tap in range(slots):
            value = load(ring, (slot * 3 + channel) * width + at, LANES)
            total += taps.weights[y, tap] * value
            if taps.roles[y, tap] == _INNER:
                low, high = at_most(low, value), at_least(high, value)
            elif taps.roles[y, tap] == _FLANK:
                flank_low, flank_high = at_most(flank_low, value), at_least(flank_high, value)
            slot = slot + 1 if slot + 1 < slots else 0
        store(values, at, _limited(total, low, high, flank_low, flank_high))


@inline
def _limited(
    total: Vector, low: Vector, high: Vector, flank_low: Vector, flank_high: Vector
) -> Vector:
    least = low - _PEAK_SHARE * at_least(flank_low - low, 0)
    most = high + _PEAK_SHARE * at_least(high - flank_high, 0)
    return clamp(at_most(at_least(total, least), most), 0, 1)


@inline
def _held(ring: Floats, y: int, channel: int) -> Memory:
    slots, _, width = ring.shape
    return pointer(ring, (y % slots * 3 + channel) * width, np.float32)


@inline
def _picked(taps: HorizontalTaps, values: Floats, term: int) -> Vector:
    window = pointer(taps.windows, 0, np.int64)[term]
    return pick(values, window, load(taps.choices, term * WINDOW, WINDOW))
