"""A frame's statistics from a few of its pixels, in NumPy, for while the kernels compile."""

import math

import numpy as np

from ...colour import gamuts
from ...model.frame import Frame
from ...model.stats import BINS_PER_STOP, DARKEST_LIT, GRID_SHAPE, Stats

_SAMPLES = 20_000


def estimate(frame: Frame) -> Stats:
    step = max(round(math.sqrt(math.prod(frame.size) / _SAMPLES)), 1)
    every = slice(None, None, step)
    with np.errstate(all="ignore"):
        luminance = gamuts.luminance(frame.region(every, every).astype(np.float64))
    rows, columns = np.nonzero((luminance >= DARKEST_LIT) & (luminance < np.inf))
    lit = luminance[rows, columns]
    logs, (height, width) = np.log(lit), luminance.shape
    cells = rows * GRID_SHAPE[0] // height * GRID_SHAPE[1] + columns * GRID_SHAPE[1] // width
    sums, counts = (
        np.bincount(cells, weights, math.prod(GRID_SHAPE)).reshape(GRID_SHAPE).astype(np.float32)
        for weights in (logs, None)
    )
    if not lit.size:
        return Stats(0, 0, 0, 0, 0, 0, np.zeros(0, np.float32), sums, counts)
    bins = np.floor(np.log2(lit) * BINS_PER_STOP).astype(np.intp)
    histogram = (np.bincount(bins - bins.min()) / lit.size).astype(np.float32)
    average, mean, minimum, peak = map(
        float, (np.exp(logs.mean()), lit.mean(), lit.min(), lit.max())
    )
    share = lit.size / luminance.size
    return Stats(average, mean, minimum, peak, share, int(bins.min()), histogram, sums, counts)
