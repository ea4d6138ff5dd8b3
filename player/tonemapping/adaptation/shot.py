"""Smooths the statistics within each shot, over past and future frames."""

from bisect import bisect_left, bisect_right
from functools import lru_cache
from itertools import chain

import numpy as np

from ...base.arrays import Array, Floats
from ...model.stats import BINS_PER_STOP, Stats
from .cuts import FLASH, is_cut
from .fades import fades_near
from .method import FrameWindow, LitFrames, Method

RADIUS = 1.0  # seconds each way
FEWEST, MOST = 4, 48  # frames each way, at any frame rate
# A frame pulls the average no harder than if it were this many stops away. The picture may lag
# behind a great change of light, as an eye does, but should hardly anticipate one that is to come.
PAST_PULL, FUTURE_PULL = 3.0, 1.5
SMALL = 0.01  # of the lit pixels are highlights; the rest are the body of the frame
# The peak may lie this many times as far above the average as the body reaches, in stops. A
# logarithmic curve divides by that distance, so the pull is alike at any contrast.
ALLOWANCE = 1.15
LEAST_BODY = 15.0  # times the average; leaves room for highlights in a frame of low contrast


def window(frames: LitFrames, index: int) -> FrameWindow:
    radius = _radius(frames.history.fps)
    index, shot = _steady_part(frames, index, radius + FLASH)
    lit = {each: found for each in shot if (found := frames.lit(each))}
    stats = list(lit.values())
    if not (frames.has(index - 1) or frames.has(index + 1)):
        # A still has nothing to be steadied against.
        return FrameWindow.of(frames, stats, [1], [index])

    levels, typical = _without_flashes(_levels(frames, stats))
    indices = list(lit)
    near = slice(bisect_left(indices, index - radius), bisect_right(indices, index + radius))
    offsets = tuple(each - index for each in indices[near])
    weights = _weights(offsets, levels[near, 0], radius)
    taken = [stats[each] for each in typical[near].tolist()]
    return FrameWindow(taken, levels[near], weights, indices[near])


def reach(fps: float) -> tuple[int, int]:
    frames = _radius(fps) + FLASH + 1
    return frames, frames


def _radius(fps: float) -> int:
    return min(max(round(RADIUS * fps), FEWEST), MOST)


def _steady_part(frames: LitFrames, index: int, radius: int) -> tuple[int, range]:
    """The frame to adapt to, and those around it that no cut or fade separates from it.

    That is the frame itself, but in a fade it is the nearest one in full light.
    """
    first, last = _between_cuts(frames, index, radius)
    fades = fades_near(frames, first, last)
    holding = [fade for fade in fades if fade.covers(index)]
    holding += [fade for fade in fades if fade.rests and fade.depth_of(index) > 0]
    if holding:
        index = holding[0].full
        first, last = _between_cuts(frames, index, radius)
        fades = fades_near(frames, first, last)
    for fade in fades:
        start, end = sorted((fade.full + fade.direction, fade.darkest))
        if index < start:
            last = min(last, start - 1)
        elif index > end:
            first = max(first, end + 1)
    return index, range(first, last + 1)


def _between_cuts(frames: LitFrames, index: int, radius: int) -> tuple[int, int]:
    first = last = index
    while first > index - radius and frames.has(first - 1) and not is_cut(frames, first):
        first -= 1
    while last < index + radius and frames.has(last + 1) and not is_cut(frames, last + 1):
        last += 1
    return first, last


def _levels(frames: LitFrames, stats: list[Stats]) -> Floats:
    """A row for each frame: average, mean, minimum and peak."""
    limited = chain.from_iterable(map(_limited, stats, map(frames.average, stats)))
    return np.fromiter(limited, float).reshape(-1, 4)


@lru_cache(maxsize=1024)
def _limited(stats: Stats, average: float) -> tuple[float, float, float, float]:
    """The levels of a lit frame, with its small highlights clamped to a ceiling."""
    fractions, mean, peak = stats.histogram, stats.mean, stats.peak
    below = fractions.cumsum(dtype=float)
    last = min(int(below.searchsorted(1 - SMALL)), len(below) - 1)  # the body's last bin
    beyond = max(below.item(last) - (1 - SMALL), 0) / fractions.item(last) if last else 0
    body = 2 ** ((stats.first_bin + last + 1 - beyond) / BINS_PER_STOP)
    ceiling = stats.average * max(body / stats.average, LEAST_BODY) ** ALLOWANCE
    if peak > ceiling:
        levels = _middles(len(fractions)) * 2 ** (stats.first_bin / BINS_PER_STOP)
        mean, peak = float(np.minimum(levels, ceiling).dot(fractions)), ceiling
    # A highlight at the focus is what the viewer looks at, so it keeps its headroom.
    return average, mean, stats.minimum, max(peak, min(stats.peak, LEAST_BODY * average))


@lru_cache(maxsize=64)
def _middles(bins: int) -> Floats:
    """Each one's luminance, if the first starts at 1."""
    return np.exp2((np.arange(bins) + 0.5) / BINS_PER_STOP)


def _without_flashes(levels: Floats) -> tuple[Floats, Floats]:
    """Each column's running median, and the row that each median average comes from."""
    spans = _spans(len(levels))
    middle, windows = (spans.shape[1] - 1) // 2, levels.T.take(spans, axis=1)
    rows = spans[:, 0] + windows[0].argsort(kind="stable")[:, middle]
    windows.sort()
    return windows[..., middle].T, rows


@lru_cache(maxsize=2 * MOST)
def _spans(count: int) -> Array:
    """At the ends the median's span slides inward, so that it can outvote a flash there too."""
    width = min(2 * FLASH + 1, count)
    return np.clip(np.arange(count) - FLASH, 0, count - width)[:, None] + np.arange(width)


def _weights(offsets: tuple[int, ...], averages: Floats, radius: int) -> Floats:
    """A raised cosine. Weight taken from a frame beyond the pull limit goes to the middle one."""
    (cosine, limit), middle = _usual_weights(offsets, radius), offsets.index(0)
    stops = np.abs(np.log2(averages / averages[middle]))
    weights: Floats = cosine * limit / np.maximum(stops, limit)
    weights[middle] += (cosine - weights).sum()
    return weights


@lru_cache(maxsize=8)
def _usual_weights(offsets: tuple[int, ...], radius: int) -> tuple[Floats, Floats]:
    """And each frame's pull limit."""
    at = np.array(offsets)
    return 1 + np.cos(np.pi * at / (radius + 1)), np.where(at > 0, FUTURE_PULL, PAST_PULL)


METHOD = Method(
    "shot", "A second each way, never across a cut. Ignores flashes and keeps fades.", window, reach
)
