"""Meters the picture between a frame's black bars, as if it had none."""

import math
from collections.abc import Callable
from dataclasses import replace

from ...model.bar_finding import find_bars
from ...model.bars import Bars
from ...model.cropping import cropped
from ...model.frame import Frame
from ...model.stats import Stats
from . import estimates, statistics


def meter(frame: Frame) -> Stats:
    return _between_bars(statistics.meter, frame)


def estimate(frame: Frame) -> Stats:
    """From a few pixels. It never waits for a kernel to compile."""
    return _between_bars(estimates.estimate, frame)


def _between_bars(measure: Callable[[Frame], Stats], frame: Frame) -> Stats:
    if not any(margins := find_bars(frame)):
        return measure(frame)
    stats, bars = measure(cropped(frame, margins)), Bars.of(margins, frame.size)
    return replace(stats, lit=stats.lit * math.prod(bars.picture), bars=bars)
