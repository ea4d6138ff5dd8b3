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
        self._turns: list[list[float]] = []  # of each, the seconds from one frame to the next

    def add(self, intervals: list[float]) -> None:
        self._turns.append(intervals)

    @property
    def _intervals(self) -> list[float]:
        return [interval for turn in self._turns for interval in turn]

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
        means = [statistics.fmean(turn) for turn in self._turns]
        if len(means) < 2:
            return 0.0
        spread = statistics.stdev(means) / statistics.fmean(means)
        return 2 * spread / math.sqrt(len(means))

    @property
    def are_enough(self) -> bool:
        return len(self._turns) >= FEWEST and self.error <= _WANTED_ERROR
