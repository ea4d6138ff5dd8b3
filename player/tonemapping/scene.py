"""The scene that the viewer is adapted to: a weighted mix of nearby frames' statistics."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from ..base.arrays import Floats
from ..model.stats import BINS_PER_STOP, Stats


class History(Protocol):
    """A clip's statistics by frame index.

    While a movie plays against the clock, a frame that is not metered yet gives a neighbour's
    statistics. So anything remembered between calls must be keyed by the Stats, not the index.
    """

    fps: float
    nits: float
    aspect: float  # the frame's width over its height

    def has(self, index: int) -> bool: ...

    def time(self, index: int) -> float: ...

    def stats(self, index: int) -> Stats | None:
        """None for a frame that cannot be read. It may cost a decode, so ask for no more."""


@dataclass(frozen=True, eq=False)
class Scene:
    """Luminances are in the frame's own units; multiply by `nits` for cd/m². All are above 0."""

    average: float  # the log-average
    mean: float
    minimum: float
    peak: float
    nits: float = 100.0
    frames: tuple[Stats, ...] = field(default=(), repr=False)  # the adaptation window
    weights: tuple[float, ...] = field(default=(), repr=False)  # one for each frame, summing to 1
    averages: tuple[float, ...] = field(default=(), repr=False)  # each frame's, as metered
    # Yields (age in seconds, average) of each lit frame, from this one back to the clip's start.
    # It is None when adaptation is off. Each step may cost a decode.
    past: Callable[[], Iterator[tuple[float, float]]] | None = field(default=None, repr=False)
    indices: tuple[int, ...] = field(default=(), repr=False)  # of `frames`, in the history
    # The luminance between the bars, for a still or with adaptation off. It is costly.
    picture: Callable[[], Floats] | None = field(default=None, repr=False)

    @cached_property
    def full_peak(self) -> float:
        """The peak with even the smallest highlights, which `shot` keeps out of `peak`.

        It suits a curve whose midtones do not depend on its peak.
        """
        if not self.frames:
            return self.peak
        pairs = zip(self.frames, self.weights, strict=True)
        above = sum([weight * math.log(stats.peak / self.peak) for stats, weight in pairs])
        return self.peak * max(math.exp(above), 1.0)

    @cached_property
    def histogram(self) -> tuple[Floats, Floats]:
        """The bins' edges in log2 Y, and the fraction of lit pixels in each bin."""
        if not self.frames:
            return np.log2([self.minimum, self.peak]), np.ones(1)
        first, fractions = summed_histograms(self.frames, self.weights)
        return np.arange(first, first + len(fractions) + 1) / BINS_PER_STOP, fractions

    def quantile(self, fraction: float) -> float:
        """The luminance that this fraction of the lit pixels lies below, within 1/16 stop."""
        return float(2 ** quantile_stops(self, fraction))


def quantile_stops(scene: Scene, shares: Floats | float) -> Floats:
    """The log2 Y that each share of the lit pixels lies below."""
    edges, fractions = scene.histogram
    below = running_total(fractions)
    stops: Floats = np.interp(shares * below[-1], below, edges)
    return stops


def summed_histograms(frames: Sequence[Stats], weights: Sequence[float]) -> tuple[int, Floats]:
    """The first bin, and the weighted sum in each bin from there on."""
    first = min(stats.first_bin for stats in frames)
    end = max(stats.first_bin + len(stats.histogram) for stats in frames)
    sums = np.zeros(end - first)
    for stats, weight in zip(frames, weights, strict=True):
        start = stats.first_bin - first
        sums[start : start + len(stats.histogram)] += weight * stats.histogram
    return first, sums


def running_total(counts: Floats) -> Floats:
    """What lies below each edge of a histogram's bins, from 0 at the first."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.float64)])
