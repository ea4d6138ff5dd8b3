"""Scene cut detection: changes of the histogram that are large, sudden and lasting."""

import statistics
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...model.stats import BINS_PER_STOP, Stats
from ..scene import summed_histograms
from .method import LitFrames

FLASH = 3  # frames; a change that is over as soon as this is no cut

# Limits on `Change.histogram`, which is about the fraction of the frame whose light has changed.
LARGE = 0.25  # enough by itself
SLIGHT = 0.08  # enough if most of the frame has changed too
# Limits in stops.
MOST_CHANGED = 0.5  # on `Change.cells`
REPLACED = 1.0  # on `Change.layout`; more than a moving camera gives
SUDDEN = 3  # times the usual change in the frames around

# Blurring by 1.5 stops each way keeps a flat frame's narrow histogram from changing utterly when
# its light changes a little.
_BLUR = np.bartlett(3 * BINS_PER_STOP + 1)
_BLUR /= _BLUR.sum()


class Change(NamedTuple):
    """How two lit frames differ."""

    histogram: float  # total variation distance, from 0 to 1
    cells: float  # stops, in the grid's median cell
    layout: float  # the same, apart from a change of the whole frame's light

    @property
    def is_large(self) -> bool:
        return self.histogram > (SLIGHT if self.cells > MOST_CHANGED else LARGE)


def is_cut(frames: LitFrames, index: int) -> bool:
    """Whether a new shot starts on this frame. It looks at most FLASH + 1 frames each way."""
    current = frames.lit(index)
    if current is None:
        return False
    previous = frames.lit(index - 1)
    if previous and not change(previous, current).is_large:
        return False

    before = _lit(frames, range(index - FLASH - 1, index))
    after = _lit(frames, range(index, index + FLASH + 1))
    if not before:  # After a long gap there is no telling, and nothing should leak across it.
        return frames.has(index - 1)
    step = change(before[-1], current)
    around = [change(*pair) for side in (before, after) for pair in pairwise(side)]
    if step.is_large and all(each.layout > REPLACED for each in (step, *around)):
        return True  # a run of unrelated images
    if not (_is_lasting(step, before, after) and _is_sudden(step, around)):
        return False
    # The clip may begin or end within a flash. Then the other side is steady.
    at_start, at_end = not frames.has(index - FLASH - 1), not frames.has(index + FLASH)
    return at_start == at_end or not _is_steady(after if at_start else before)


@lru_cache(maxsize=1024)
def change(first: Stats, second: Stats) -> Change:
    shifts = _cell_stops(second) - _cell_stops(first)
    shifts = shifts[~np.isnan(shifts)]
    cells = layout = 0.0
    if shifts.size:
        cells, layout = _median(np.abs(shifts)), _median(np.abs(shifts - _median(shifts)))
    return Change(_histogram_distance(first, second), cells, layout)


def _is_lasting(step: Change, before: list[Stats], after: list[Stats]) -> bool:
    """No frame after the step comes even half-way back to any frame before it."""
    across = (change(first, second) for first in before for second in after)
    return all(each.is_large and each.histogram > step.histogram / 2 for each in across)


def _is_sudden(step: Change, around: list[Change]) -> bool:
    """The step is not one of many, as in a fade, nor the tail of a greater one."""
    others = [each.histogram for each in around] or [0]
    is_tail = step.histogram < min(LARGE, max(others) / SUDDEN)
    stands_out = step.histogram > SUDDEN * statistics.median(others)
    return step.layout > REPLACED or (stands_out and not is_tail)


def _is_steady(stats: list[Stats]) -> bool:
    return len(stats) > FLASH and not any(change(*pair).is_large for pair in pairwise(stats))


def _lit(frames: LitFrames, indices: range) -> list[Stats]:
    return [stats for index in indices if (stats := frames.lit(index))]


def _histogram_distance(first: Stats, second: Stats) -> float:
    _, difference = summed_histograms((first, second), (1, -1))
    return float(np.abs(np.convolve(difference, _BLUR)).sum() / 2)


@lru_cache(maxsize=64)
def _cell_stops(stats: Stats) -> Floats:
    """Each cell's mean log2 Y, or NaN where nothing is lit."""
    count = np.where(stats.grid_count > 0, stats.grid_count, np.nan)
    stops: Floats = stats.grid_log_sum / count / np.log(2)
    return stops


def _median(values: Floats) -> float:
    """A median, several times quicker than NumPy's on so few values."""
    return float(np.sort(values)[len(values) // 2])
