"""Scene cut detection: changes of the histogram that are large, sudden and lasting."""

import statistics
from functools import cached_property, lru_cache
from itertools import pairwise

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


class Change:
    """How two lit frames differ. Most pairs are so alike that little of this is ever needed."""

    def __init__(self, first: Stats, second: Stats) -> None:
        self._pair = first, second
        _, self._difference = summed_histograms(self._pair, (1, -1))
        may_be_large = np.abs(self._difference).sum() > 2 * SLIGHT  # Blurring only lessens it.
        self.is_large: bool = may_be_large and self.histogram > (
            SLIGHT if self.cells > MOST_CHANGED else LARGE
        )

    @cached_property
    def histogram(self) -> float:
        """Total variation distance, from 0 to 1."""
        return float(np.abs(np.convolve(self._difference, _BLUR)).sum() / 2)

    @cached_property
    def cells(self) -> float:
        """Stops, in the grid's median cell."""
        return _median(np.abs(self._shifts))

    @cached_property
    def layout(self) -> float:
        """The same, apart from a change of the whole frame's light."""
        return _median(np.abs(self._shifts - _median(self._shifts)))

    @cached_property
    def _shifts(self) -> Floats:
        shifts: Floats = _cell_stops(self._pair[1]) - _cell_stops(self._pair[0])
        return shifts[~np.isnan(shifts)]


change = lru_cache(maxsize=1024)(Change)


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


@lru_cache(maxsize=64)
def _cell_stops(stats: Stats) -> Floats:
    """Each cell's mean log2 Y, or NaN where nothing is lit."""
    count = np.where(stats.grid_count > 0, stats.grid_count, np.nan)
    stops: Floats = stats.grid_log_sum / count / np.log(2)
    return stops


def _median(values: Floats) -> float:
    """A median, several times quicker than NumPy's on so few values. That of none is 0."""
    return float(np.sort(values)[len(values) // 2]) if len(values) else 0.0
