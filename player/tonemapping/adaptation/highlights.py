"""A peak and a mean that are robust against small highlights."""

from functools import lru_cache

import numpy as np

from ...model.stats import BINS_PER_STOP, Stats

SMALL = 0.01  # of the lit pixels; the rest are the body of the frame
# The peak may lie this many times as far above the average as the body reaches, in stops. A
# logarithmic curve divides by that distance, so the pull is alike at any contrast.
ALLOWANCE = 1.15
LEAST_BODY = 15.0  # times the average; leaves room for highlights in a frame of low contrast


@lru_cache(maxsize=1024)
def limited(stats: Stats) -> tuple[float, float]:
    """The mean and the peak of a lit frame, with its highlights clamped to a ceiling."""
    fractions = stats.histogram.astype(float)
    edges = (stats.first_bin + np.arange(len(fractions) + 1)) / BINS_PER_STOP
    body = 2 ** np.interp(1 - SMALL, np.cumsum(fractions), edges[1:])
    ceiling = float(stats.average * max(body / stats.average, LEAST_BODY) ** ALLOWANCE)
    if stats.peak <= ceiling:
        return stats.mean, stats.peak
    levels = np.exp2((edges[:-1] + edges[1:]) / 2)
    return float(fractions @ np.minimum(levels, ceiling)), ceiling
