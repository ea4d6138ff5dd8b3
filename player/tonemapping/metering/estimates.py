"""A frame's statistics from a few of its pixels, for when there is no time to meter it."""

import math
from dataclasses import replace

import numpy as np

from ...colour import gamuts
from ...kernels import background
from ...model.frame import Frame, Planar
from ...model.stats import BINS_PER_STOP, DARKEST_LIT, GRID_SHAPE, Stats
from ..grid import sampling_steps
from . import statistics

_SAMPLES = 20_000


def thinned(frame: Frame) -> Frame:
    """The codes at its `sampling_steps`. Decoding a row costs far more than picking from it."""
    pixels, (across, down) = frame.pixels, sampling_steps(frame.size)
    if not isinstance(pixels, Planar):
        return frame
    width, height = size = pixels.size[0] // across, pixels.size[1] // down
    luma, blue, red = np.empty((3, height, width), pixels.planes[0].dtype)
    for plane, picked, (x, y) in zip(
        pixels.planes, (luma, blue, red), ((1, 1), *[pixels.subsampling] * 2), strict=True
    ):
        if across % x or down % y:
            rows = plane[(np.arange(height) * down + down // 2) // y]
            picked[...] = rows.take((np.arange(width) * across + across // 2) // x, axis=1)
        else:  # A slice copies several times as fast.
            lattice = plane[down // 2 // y :: down // y, across // 2 // x :: across // x]
            picked[...] = lattice[:height, :width]
    few = replace(pixels, planes=(luma, blue, red), size=size, subsampling=(1, 1), siting=(0, 0))
    return replace(frame, pixels=few)


def estimate(frame: Frame) -> Stats:
    """It never waits for a kernel to compile."""
    with background.if_ready():
        return statistics.meter(thinned(frame))
    return in_numpy(frame)


def in_numpy(frame: Frame) -> Stats:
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
