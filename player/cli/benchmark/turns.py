"""A case's frame rate over several turns, and how far it can be trusted.

A machine's speed drifts, so short turns far apart repeat better than one long one.
"""

import math
import statistics

import numpy as np

FEWEST, MOST = 3, 9
_WANTED_ERROR = 0.07  # Two figures with this error are within 10% of each other, 19 times in 20.


class Turns:
    def __init__(self) -> None:
        self._intervals: list[float] = []  # seconds from one frame to the next
        self._means: list[float] = []  # of each turn's intervals

    def add(self, intervals: list[float]) -> None:
        self._intervals += intervals
        self._means.append(statistics.fmean(intervals))

    @property
    def frames(self) -> int:
        return len(self._intervals)

    @property
    def fps(self) -> float:
        return 1 / statistics.fmean(self._intervals)

    @property
    def p99_ms(self) -> float:
        return 1000 * float(np.percentile(self._intervals, 99))

    @property
    def error(self) -> float:
        """Twice the standard error, as a fraction of the rate. It is 0 after only one turn."""
        if len(self._means) < 2:
            return 0.0
        spread = statistics.stdev(self._means) / statistics.fmean(self._means)
        return 2 * spread / math.sqrt(len(self._means))

    @property
    def are_enough(self) -> bool:
        return len(self._means) >= FEWEST and self.error <= _WANTED_ERROR
