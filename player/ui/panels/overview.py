"""A summary of the whole clip at the timeline's width, however many frames it has."""

from collections.abc import Collection

import numpy as np

from ...base.arrays import Array, Floats
from ...playback.engine.player import Player

Run = tuple[int, int]  # the first column, and the one after the last

_CURVE_POINTS = 200
_MOST_LEVELS = 20_000  # Of a longer clip, evenly spaced frames stand for the rest.
_LEAST_STOPS = 4.0  # The curve's height spans at least this, so a steady shot looks level.


class Overview:
    """Each frame covers an equal share of `columns`, and always at least one."""

    def __init__(self, player: Player, columns: int) -> None:
        self.player, self.clip, self.columns = player, player.clip, columns
        self.length = player.clip.known_length()
        self.missing = runs(player.clip.missing(), self.length, columns)
        self.refresh()

    def refresh(self) -> None:
        player, length, columns = self.player, self.length, self.columns
        self.cached = runs(player.prefetcher.cached(), length, columns)
        self.damaged = runs(player.prefetcher.damaged(), length, columns)
        self.cuts = sorted({cut * columns // length for cut in player.cuts() if cut < length})
        self.curves = curves(player.prefetcher.levels()[:length])

    def index_at(self, fraction: float) -> int:
        return min(int(fraction * self.length), self.length - 1)


def runs(indices: Collection[int], length: int, columns: int) -> list[Run]:
    """The columns that these frames cover."""
    if not indices:
        return []
    frames = np.fromiter(indices, np.int64, len(indices))
    frames = frames[frames < length]
    first = frames * columns // length
    end = np.maximum((frames + 1) * columns // length, first + 1)
    edges = np.bincount(first, minlength=columns + 1) - np.bincount(end, minlength=columns + 1)
    return _stretches(np.cumsum(edges) > 0)


def curves(levels: Floats) -> list[Floats]:
    """Log luminance over time, in its metered stretches: rows of time and height, each 0 to 1."""
    levels = levels[:: len(levels) // _MOST_LEVELS + 1]
    points, lit = min(len(levels), _CURVE_POINTS), np.flatnonzero(levels > 0)
    if not len(lit):
        return []
    point_of = lit * points // len(levels)
    counts = np.bincount(point_of, minlength=points)
    stops = np.bincount(point_of, np.log2(levels[lit]), points) / np.maximum(counts, 1)
    low, high = stops[counts > 0].min(), stops[counts > 0].max()
    heights = 0.5 + (stops - (low + high) / 2) / max(high - low, _LEAST_STOPS)
    rows = np.column_stack([(np.arange(points) + 0.5) / points, heights])
    return [rows[first:end] for first, end in _stretches(counts > 0) if end - first > 1]


def _stretches(mask: Array) -> list[Run]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
