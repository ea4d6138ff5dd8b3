"""Measures a frame's luminance."""

import numpy as np

from .. import colour
from ..frame import Frame
from ..stats import BINS_PER_STOP, DARKEST_LIT, GRID_SHAPE, Stats


def meter(frame: Frame) -> Stats:
    luminance = colour.luminance(frame.rgb())
    y, x = np.nonzero((luminance >= DARKEST_LIT) & (luminance < np.inf))
    lit = luminance[y, x]
    rows, columns = GRID_SHAPE
    cell = y * rows // frame.size[1] * columns + x * columns // frame.size[0]
    log_sum, count = (
        np.bincount(cell, weights, rows * columns).reshape(GRID_SHAPE).astype(np.float32)
        for weights in (np.log(lit), None)
    )
    if not lit.size:
        return Stats(0, 0, 0, 0, 0, 0, np.zeros(0, np.float32), log_sum, count)
    bins = np.floor(np.log2(lit) * BINS_PER_STOP).astype(int)
    return Stats(
        average=float(np.exp(np.log(lit).mean())),
        mean=float(lit.mean()),
        minimum=float(lit.min()),
        peak=float(lit.max()),
        lit=lit.size / luminance.size,
        first_bin=int(bins.min()),
        histogram=(np.bincount(bins - bins.min()) / lit.size).astype(np.float32),
        grid_log_sum=log_sum,
        grid_count=count,
    )
