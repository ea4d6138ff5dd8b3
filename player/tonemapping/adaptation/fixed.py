"""No adaptation: the scene is what the settings say it is, whatever the frames hold."""

import math
from functools import lru_cache, partial

import numpy as np

from ...base.parameters import Number
from ...model.stats import BINS_PER_STOP, DARKEST_LIT, GRID_SHAPE, Stats
from .method import FrameWindow, LitFrames, Method

AVERAGE = Number(
    "average", 0.18, "The log-average luminance that a fixed adaptation exposes for.",
    low=DARKEST_LIT, high=1e30, step=1 / 3, logarithmic=True, label="fixed average",
)  # fmt: skip
_stops = partial(Number, low=0, high=64, step=1 / 3, unit="stops")
STOPS_ABOVE = _stops(
    "stops_above", 7.0, "How far above that average it takes the peak to be.", label="range above"
)
STOPS_BELOW = _stops(
    "stops_below", 8.0, "How far below it the darkest light is taken to be.", label="range below"
)
SPREAD = Number(
    "spread", 2.0, "The standard deviation of its histogram, for operators that go by one.",
    low=0.05, high=16, step=0.25, unit="stops",
)  # fmt: skip


@lru_cache(maxsize=8)
def assumed(average: float, stops_above: float, stops_below: float, spread: float) -> Stats:
    """The statistics of a frame whose luminance is log-normal between two limits."""
    middle = math.log2(average)
    first = math.floor((middle - stops_below) * BINS_PER_STOP)
    last = math.floor((middle + stops_above) * BINS_PER_STOP)
    stops = (np.arange(first, last + 1) + 0.5) / BINS_PER_STOP - middle
    fractions = np.exp(-0.5 * (stops / spread) ** 2)
    fractions /= fractions.sum()
    minimum, peak = average / 2**stops_below, average * 2**stops_above
    mean = min(max(average * float(fractions @ np.exp2(stops)), average), peak)
    grid = np.zeros(GRID_SHAPE, np.float32)
    return Stats(average, mean, minimum, peak, 1.0, first, fractions.astype(np.float32), grid, grid)


def window(frames: LitFrames, index: int, **settings: float) -> FrameWindow:
    return FrameWindow.of(frames, [assumed(**settings)], [1])


METHOD = Method(
    "fixed",
    "Meters nothing, so a brighter frame or source looks brighter.",
    window,
    lambda fps, **_: (0, 0),
    (AVERAGE, STOPS_ABOVE, STOPS_BELOW, SPREAD),
    meters=False,
)
