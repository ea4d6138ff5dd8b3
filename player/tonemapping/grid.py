"""The bilateral grid of local operators (Chen, Paris and Durand 2007).

Its axes are down, across and brightness. Brightness has four levels a stop, at 1, 1¼, 1½ and 1¾
times each power of two, so a float's own bits locate it and no pixel needs a logarithm.
"""

import functools
import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..base.arrays import Floats, Size
from ..model.bars import NO_BARS, Bars

# A pixel's brightness is its luminance, moved this far toward its largest channel. A saturated
# highlight then comes down far enough to keep most of its colour.
LARGEST_CHANNEL_SHARE = 0.45
LEVEL_SHIFT = 21  # A float32's bits above these number its level.
CELLS = 24  # along the frame's longer side

_SAMPLES = 130_000  # pixels: a large frame is sampled down to about this many
_FARTHEST = 6  # times σ: a level further off has no weight to speak of
_PRIOR = 0.03  # With less of the neighbourhood than this at a similar brightness, detail fades.


@dataclass(frozen=True, eq=False)
class LocalHistograms:
    """A histogram of brightness around each node of the grid. It depends on the frame alone."""

    first_level: int
    fractions: Floats  # float32 (rows, columns, levels); the outer nodes are on the picture's edges
    bars: Bars = NO_BARS

    @classmethod
    def empty(cls) -> Self:
        """They show no detail anywhere, which leaves an operator its global curve."""
        return cls(0, np.zeros((2, 2, 0), np.float32))

    @functools.cached_property
    def brightness(self) -> Floats:
        """Of each level."""
        levels = np.arange(self.fractions.shape[2], dtype=np.int32) + self.first_level
        return (levels << LEVEL_SHIFT).view(np.float32).astype(np.float64)

    def between(self, darkest: float, brightest: float) -> "LocalHistograms":
        """Cropped or padded, to span just these."""
        first, end = level_of(darkest), level_of(brightest) + 2
        fractions = np.zeros((*self.fractions.shape[:2], end - first), np.float32)
        own = self.first_level
        start, stop = max(first, own), min(end, own + self.fractions.shape[2])
        if start < stop:
            shared = self.fractions[..., start - own : stop - own]
            fractions[..., start - first : stop - first] = shared
        return LocalHistograms(first, fractions, self.bars)

    def detail(self, sigma: float, first: int = 0) -> Floats:
        """How many stops each level lies above the base layer: the mean of its like neighbours.

        Those more than about three `sigma` stops away do not count, so strong edges get no halo.
        Levels before the `first` are left at 0.
        """
        count = self.fractions.shape[2]
        start, both = _likeness(self.first_level % 4, count, sigma, first)
        # One product for each row: a larger one would wake BLAS's threads, which then spin.
        sums, detail = self.fractions[..., start:] @ both, np.zeros_like(self.fractions)
        near, moments = sums[..., : count - first], sums[..., count - first :]
        np.divide(moments, near + np.float32(_PRIOR), out=detail[..., first:])
        return detail


@functools.lru_cache(maxsize=64)
def _likeness(phase: int, count: int, sigma: float, first: int) -> tuple[int, Floats]:
    """The lowest level that counts, and a row for it and each one above.

    A row has its weight for each level from the `first`, and then those times the stops between.
    """
    levels = phase + np.arange(count)
    stops = (levels // 4 + np.log2(1 + levels % 4 / 4)).astype(np.float32)
    start = int(stops.searchsorted(stops[first] - _FARTHEST * sigma))
    above = stops[first:] - stops[start:, None]
    weights = np.exp(-0.5 * np.minimum((above / sigma) ** 2, _FARTHEST**2))  # Denormals are slow.
    return start, np.hstack([weights, weights * above])


def level_of(brightness: float) -> int:
    """The level at or just below it, kept well within float32's range."""
    return int(np.float32(min(max(brightness, 2.0**-100), 2.0**126)).view(np.int32)) >> LEVEL_SHIFT


def node_counts(size: Size) -> tuple[int, int]:
    """Rows and columns."""
    columns, rows = (max(round(CELLS * side / max(size)), 1) + 1 for side in size)
    return rows, columns


def node_places(nodes: Size, bars: Bars, size: Size) -> tuple[float, float, float, float]:
    """In cells: where the frame's first pixel lies, across and down, and the steps to the next."""
    width, height = bars.picture
    columns, rows = (nodes[0] - 1) / width, (nodes[1] - 1) / height
    across, down = columns / size[0], rows / size[1]
    return across / 2 - columns * bars.left, down / 2 - rows * bars.top, across, down


def sampling_steps(size: Size) -> Size:
    """The histograms take one pixel in so many, across and down, from the middle of each run."""
    step = max(round(math.sqrt(size[0] * size[1] / _SAMPLES)), 1)
    return min(step, size[0]), min(step, size[1])
