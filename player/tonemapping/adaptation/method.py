"""An adaptation method chooses nearby frames, and a weight for each."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import Self, TypeVar

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Parameter
from ...model.stats import Stats
from ..scene import History
from .centre import Focus, centre_average

Answer = TypeVar("Answer")


class _Answers(dict[int, Answer]):
    """Adapting a frame asks hundreds of times, and a dictionary answers with no Python call."""

    def __init__(self, ask: Callable[[int], Answer]) -> None:
        self._ask = ask

    def __missing__(self, index: int) -> Answer:
        answer = self[index] = self._ask(index)
        return answer


class LitFrames:
    """A view of a history that skips unlit frames, and caches each look-up."""

    def __init__(self, history: History, focus: Focus | None = None) -> None:
        def find_lit(index: int) -> Stats | None:
            """None for a frame that takes no part: black, unreadable or outside the clip."""
            stats = history.stats(index) if has(index) else None
            if stats and not stats.lit:
                black.add(index)
                return None
            return stats

        def find_stops(index: int) -> float | None:
            """As video fades, shadows reach zero and leave the average, so the lit share counts."""
            stats = lit(index)
            return math.log2(stats.average * stats.lit) if stats else None

        self.history = history
        # A frame's log-average, under the chosen metering.
        self.average: Callable[[Stats], float] = (
            partial(centre_average, focus=focus) if focus else attrgetter("average")
        )
        self._black = black = set[int]()
        self.has = has = _Answers(lambda index: index >= 0 and history.has(index)).__getitem__
        self.lit = lit = _Answers(find_lit).__getitem__
        self.stops = _Answers(find_stops).__getitem__

    def is_black(self, index: int) -> bool:
        return self.lit(index) is None and index in self._black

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
    indices: Sequence[int] = ()  # none, if the statistics are not a clip's

    @classmethod
    def of(
        cls,
        frames: LitFrames,
        stats: Sequence[Stats],
        weights: Sequence[float],
        indices: Sequence[int] = (),
    ) -> Self:
        """A window that uses each frame's statistics unchanged."""
        levels = [(frames.average(each), each.mean, each.minimum, each.peak) for each in stats]
        return cls(stats, np.array(levels), np.array(weights, float), indices)


@dataclass(frozen=True)
class Method:
    """Both functions also take the method's `parameters` as keywords."""

    name: str
    summary: str
    window: Callable[..., FrameWindow]  # (frames, the index of a lit frame)
    reach: Callable[..., tuple[int, int]]  # (fps) to the usual count of frames behind and ahead
    parameters: tuple[Parameter, ...] = ()
    meters: bool = True  # Otherwise its window is the same for every frame, even a black one.
