"""Histories for tests, metered in plain NumPy."""

import numpy as np

from hdrplay.model.stats import BINS_PER_STOP, GRID_SHAPE, Stats
from hdrplay.tonemapping import adaptation

DEFAULTS = {parameter.name: parameter.default for parameter in adaptation.PARAMETERS}


def stats_of(luminance):
    """`luminance` is a number for a flat frame, or a picture whose sides the grid divides."""
    rows, columns = GRID_SHAPE
    y = np.asarray(luminance, float)
    y = y if y.ndim else np.full(GRID_SHAPE, y)
    lit = y > 0
    logs = np.log(np.where(lit, y, 1))
    grids = [
        each.reshape(rows, len(y) // rows, columns, -1).sum(axis=(1, 3)).astype(np.float32)
        for each in (logs, lit)
    ]
    if not lit.any():
        return Stats(0, 0, 0, 0, 0, 0, np.zeros(0, np.float32), *grids)
    y = y[lit]
    bins = np.floor(np.log2(y) * BINS_PER_STOP).astype(int)
    histogram = (np.bincount(bins - bins.min()) / y.size).astype(np.float32)
    levels = np.exp(np.log(y).mean()), y.mean(), y.min(), y.max(), lit.mean()
    return Stats(*map(float, levels), int(bins.min()), histogram, *grids)


class ListHistory:
    """Frames as `stats_of` takes them, or None for an unreadable one. It notes what is asked."""

    nits = 100.0
    aspect = 1.5

    def __init__(self, frames, fps=24.0):
        self.frames = [f if f is None or isinstance(f, Stats) else stats_of(f) for f in frames]
        self.fps = fps
        self.asked = set()

    def has(self, index):
        return 0 <= index < len(self.frames)

    def time(self, index):
        return index / self.fps

    def stats(self, index):
        assert self.has(index)
        self.asked.add(index)
        return self.frames[index]

    def scene(self, index, adapt, **settings):
        return adaptation.adapt(self, index, DEFAULTS | {"adapt": adapt} | settings)

    def scenes(self, adapt, **settings):
        return [self.scene(index, adapt, **settings) for index in range(len(self.frames))]

    def cuts(self):
        return [i for i in range(len(self.frames)) if adaptation.starts_shot(self, i)]
