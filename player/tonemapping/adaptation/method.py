"""An adaptation method chooses nearby frames, and a weight for each."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Parameter
from ...model.stats import Stats
from ..scene import History
from .centre import Focus, centre_average


class LitFrames:
    """A view of a history that skips unlit frames, and caches each look-up."""

    def __init__(self, history: History, focus: Focus | None = None) -> None:
        self.history = history
        self._focus = focus
        self._lit: dict[int, Stats | None] = {}
        self._black: set[int] = set()

    def lit(self, index: int) -> Stats | None:
        """None for a frame that takes no part: black, unreadable or outside the clip."""
        if index not in self._lit:
            stats = self.history.stats(index) if self.has(index) else None
            if stats and not stats.lit:
                self._black.add(index)
                stats = None
            self._lit[index] = stats
        return self._lit[index]

    def is_black(self, index: int) -> bool:
        return self.lit(index) is None and index in self._black

    def has(self, index: int) -> bool:
        return index >= 0 and self.history.has(index)

    def average(self, stats: Stats) -> float:
        """The frame's log-average under the chosen metering."""
        return centre_average(stats, self._focus) if self._focus else stats.average

    def back(self, index: int, count: int) -> Iterator[tuple[int, Stats]]:
        """The lit ones among the last `count` frames, from `index` back, each with its index."""
        for earlier in range(index, index - count, -1):
            if not self.has(earlier):
                return
            if stats := self.lit(earlier):
                yield earlier, stats


@dataclass(frozen=True, eq=False)
class FrameWindow:
    """The frames that a scene is mixed from."""

    stats: Sequence[Stats]
    levels: Floats  # a row for each frame: average, mean, minimum, peak
    weights: Floats  # above 0, at any scale

    @classmethod
    def of(cls, frames: LitFrames, stats: Sequence[Stats], weights: Sequence[float]) -> Self:
        """A window that uses each frame's statistics unchanged."""
        levels = [(frames.average(each), each.mean, each.minimum, each.peak) for each in stats]
        return cls(stats, np.array(levels), np.array(weights, float))


@dataclass(frozen=True)
class Method:
    """Both functions also take the method's `parameters` as keywords."""

    name: str
    summary: str
    window: Callable[..., FrameWindow]  # (frames, the index of a lit frame)
    reach: Callable[..., tuple[int, int]]  # (fps) to the usual count of frames behind and ahead
    parameters: tuple[Parameter, ...] = ()
    meters: bool = True  # Otherwise its window is the same for every frame, even a black one.
