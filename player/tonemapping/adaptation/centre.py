"""Centre-weighted metering (Drago et al. 2003), from the coarse grid in a frame's statistics."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ...model.stats import GRID_SHAPE, Stats

AREA = Number(
    "area", 0.15, "The fraction of the frame that centre metering looks at.",
    low=0.01, high=1, step=1 / 3, logarithmic=True, label="spot area",
)  # fmt: skip
FOCUS_X = Number(
    "focus_x", 0.5, "Where centre metering looks, from the left.", low=0, high=1, step=0.05,
    label="spot across",
)  # fmt: skip
FOCUS_Y = Number(
    "focus_y", 0.5, "Where centre metering looks, from the top.", low=0, high=1, step=0.05,
    label="spot down",
)  # fmt: skip

_LEAST_WEIGHT = 1e-12  # With nothing lit near the focus, the whole frame counts alike.


class Focus(NamedTuple):
    x: float
    y: float
    area: float
    aspect: float


def focus_sigma(area: float, aspect: float) -> float:
    """σ as a fraction of the frame's height, such that a disc of radius 2σ covers `area`."""
    return math.sqrt(area * aspect / (4 * math.pi))


@lru_cache(maxsize=1024)
def centre_average(stats: Stats, focus: Focus) -> float:
    """The log-average of a lit frame, weighted by a Gaussian around the focus.

    The focus is a place in the picture, between any bars.
    """
    across, down = stats.bars.picture
    weights = _cell_weights(focus._replace(aspect=focus.aspect * across / down))
    count = weights @ stats.grid_count.ravel()
    if not count:  # The grid may sample the frame, and so miss a few lit pixels.
        return stats.average
    average = math.exp(weights @ stats.grid_log_sum.ravel() / count)
    return min(max(average, stats.minimum), stats.peak)


@lru_cache(maxsize=4)
def _cell_weights(focus: Focus) -> Floats:
    sigma = focus_sigma(focus.area, focus.aspect)
    rows, columns = GRID_SHAPE
    down = _gaussian_shares(rows, focus.y, sigma)
    across = _gaussian_shares(columns, focus.x, sigma / focus.aspect)
    weights: Floats = np.outer(down, across).ravel() + _LEAST_WEIGHT
    return weights


def _gaussian_shares(cells: int, middle: float, sigma: float) -> Floats:
    """A Gaussian's integral over each of some equal cells between 0 and 1."""
    edges = (np.linspace(0, 1, cells + 1) - middle) / (sigma * math.sqrt(2))
    return np.diff(np.array([math.erf(edge) / 2 for edge in edges]))
