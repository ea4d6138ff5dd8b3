"""Two guards that go beyond the papers, for frames with little range."""

import math

from ...base.parameters import Number
from ..scene import Scene

HEADROOM = Number(
    "headroom", 16.0,
    "The peak counts as at least this many times the average. 1 turns that off, but the shot"
    " adaptation still caps the peak: the drago-paper preset has neither.",
    low=1, high=1024, step=1, logarithmic=True, label="least headroom", advanced=True,
)  # fmt: skip


def guarded_peak(scene: Scene, headroom: float) -> float:
    """For curves that take the peak to white, which would turn a flat grey frame white."""
    return max(scene.peak, headroom * scene.average)


def widened(low: float, high: float, average: float) -> tuple[float, float]:
    """The range, widened to at least one stop and centred as near the average as it can be."""
    if high >= 2 * low:
        return low, high
    low = min(max(average / math.sqrt(2), high / 2), low)
    return low, 2 * low
