"""Smooths the statistics within each shot, over past and future frames."""

from functools import lru_cache

import numpy as np

from ...base.arrays import Floats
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

    levels, typical = _without_flashes(np.array([_levels(frames, each) for each in stats]))
    offsets = np.array(list(lit)) - index
    near = np.abs(offsets) <= radius
    weights = _weights(offsets[near], levels[near, 0], radius)
    taken = [stats[each] for each in typical[near].tolist()]
    return FrameWindow(taken, levels[near], weights, (offsets[near] + index).tolist())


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


def _levels(frames: LitFrames, stats: Stats) -> tuple[float, float, float, float]:
    average, (mean, peak) = frames.average(stats), _limited(stats)
    # A highlight at the focus is what the viewer looks at, so it keeps its headroom.
    return average, mean, stats.minimum, max(peak, min(stats.peak, LEAST_BODY * average))


@lru_cache(maxsize=1024)
def _limited(stats: Stats) -> tuple[float, float]:
    """The mean and the peak of a lit frame, with its small highlights clamped to a ceiling."""
    fractions = stats.histogram.astype(float)
    edges = (stats.first_bin + np.arange(len(fractions) + 1)) / BINS_PER_STOP
    body = 2 ** np.interp(1 - SMALL, np.cumsum(fractions), edges[1:])
    ceiling = float(stats.average * max(body / stats.average, LEAST_BODY) ** ALLOWANCE)
    if stats.peak <= ceiling:
        return stats.mean, stats.peak
    levels = np.exp2((edges[:-1] + edges[1:]) / 2)
    return float(fractions @ np.minimum(levels, ceiling)), ceiling


def _without_flashes(levels: Floats) -> tuple[Floats, Floats]:
    """Each column's running median, and the row that each median average comes from."""
    count = len(levels)
    width = min(2 * FLASH + 1, count)
    # At the ends the median's span slides inward, so that it can outvote a flash there too.
    spans = np.clip(np.arange(count) - FLASH, 0, count - width)[:, None] + np.arange(width)
    middle = (width - 1) // 2
    rows = spans[:, :1] + np.argsort(levels[spans], axis=1, kind="stable")[:, middle]
    return np.take_along_axis(levels, rows, axis=0), rows[:, 0]


def _weights(offsets: Floats, averages: Floats, radius: int) -> Floats:
    """A raised cosine. Weight taken from a frame beyond the pull limit goes to the middle one."""
    cosine = 1 + np.cos(np.pi * offsets / (radius + 1))
    middle = offsets == 0
    stops = np.abs(np.log2(averages / averages[middle]))
    limit = np.where(offsets > 0, FUTURE_PULL, PAST_PULL)
    weights: Floats = cosine * limit / np.maximum(stops, limit)
    weights[middle] += (cosine - weights).sum()
    return weights


METHOD = Method(
    "shot", "A second each way, never across a cut. Ignores flashes and keeps fades.", window, reach
)
