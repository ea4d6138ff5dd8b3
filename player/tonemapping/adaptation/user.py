"""A user's own function as an adaptation: it gives a weight to each nearby frame."""

import itertools
import math
import zlib
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from ...base.arrays import Array, Floats
from ...base.watchdog import Watchdog
from ..plugins.arguments import named_arguments, parameter_of
from ..plugins.loading import PluginError, UserFunction, reported
from .cuts import FLASH, is_cut
from .method import FrameWindow, LitFrames, Method

BEHIND, AHEAD = 4.0, 2.0  # seconds
_MOST_BEHIND, _MOST_AHEAD = 240, 60  # frames, at any frame rate
_FEWEST = 4  # frames each way
_ABOUT = "A parameter of your adaptation."


@dataclass(frozen=True, eq=False)
class Frames:
    """The lit frames round the one shown, earliest first. Each array has a value for each."""

    time: Floats  # seconds from the frame shown, and exactly 0 for it
    offset: Array  # the same in frames
    shot: Array  # 0 in its own shot, −1 before the last cut, 1 after the next, and so on
    average: Floats
    mean: Floats
    minimum: Floats
    peak: Floats

    def __len__(self) -> int:
        return len(self.time)


class OwnAdaptation(str):
    """The value of `adapt` for a user's function: its name, with the function as it was loaded.

    Two loads of one file differ, so that a look changes when the file does.
    """

    __slots__ = ("file", "method")
    file: Path | None
    method: Method

    @classmethod
    def of(cls, function: UserFunction, reserved: Collection[str]) -> Self:
        """No argument may have a `reserved` name."""
        own = cls(function.name)
        own.file, own.method = function.file, _method(function, reserved)
        return own

    def __eq__(self, other: object) -> bool:
        return self is other

    def __ne__(self, other: object) -> bool:
        return self is not other

    def __hash__(self) -> int:
        return id(self)


def _method(function: UserFunction, reserved: Collection[str]) -> Method:
    arguments = named_arguments(function, "frames").values()
    parameters = (parameter_of(each, function, _ABOUT, reserved) for each in arguments)
    watchdog = Watchdog(function.place)

    def window(frames: LitFrames, index: int, /, **keywords: Any) -> FrameWindow:
        near = _near(frames, index)
        indices = [each for each in near if frames.lit(each)]
        stats = [found for each in indices if (found := frames.lit(each))]
        levels = FrameWindow.of(frames, stats, ()).levels
        offsets = np.array(indices) - index
        times = np.array([frames.history.time(each) for each in indices], float)
        times -= times[offsets == 0]
        cuts = np.cumsum([False, *(is_cut(frames, each) for each in indices[1:])])
        columns = times, offsets, cuts - cuts[offsets == 0], *levels.T
        inputs = zlib.crc32(np.array(columns).data), *keywords.items()
        weights = watchdog.call(inputs, lambda: weigh(columns, keywords))
        kept = np.flatnonzero(weights).tolist()
        taken = [stats[each] for each in kept]
        return FrameWindow(taken, levels[kept], weights[kept], [indices[each] for each in kept])

    def weigh(columns: tuple[Array, ...], keywords: dict[str, Any]) -> Floats:
        given = Frames(*(each.copy() for each in columns))  # It may write to them.
        with reported(function.source, function.place), np.errstate(all="ignore"):
            result = np.asarray(function.call(given, **keywords))
        return _checked(result, len(columns[0]), function.place)

    def reach(fps: float, /, **_: Any) -> tuple[int, int]:
        behind, ahead = _counts(fps)
        return behind + FLASH, ahead + FLASH

    summary = function.summary or "Your own adaptation."
    return Method(function.name, summary, window, reach, tuple(filter(None, parameters)))


def _counts(fps: float) -> tuple[int, int]:
    behind, ahead = (max(math.ceil(seconds * fps), _FEWEST) for seconds in (BEHIND, AHEAD))
    return min(behind, _MOST_BEHIND), min(ahead, _MOST_AHEAD)


def _near(frames: LitFrames, index: int) -> list[int]:
    behind, ahead = _counts(frames.history.fps)
    earlier = itertools.takewhile(frames.has, range(index, index - behind - 1, -1))
    later = itertools.takewhile(frames.has, range(index + 1, index + ahead + 1))
    return [*reversed(list(earlier)), *later]


def _checked(result: Any, count: int, place: str) -> Floats:
    """The largest is 1. No message names a value, so a fault reads the same at every frame."""
    if result.dtype.kind not in "biuf":
        fault = "None" if result.shape == () and result.item() is None else "no numbers"
    elif result.shape != (count,):
        fault = "an array of the wrong shape" if result.shape else "a single number"
    elif not np.isfinite(weights := result.astype(np.float64)).all():
        fault = "NaN" if np.isnan(weights).any() else "infinity"
    elif weights.min() < 0:
        fault = "a negative weight"
    elif not weights.any():
        raise PluginError(
            f"{place}: it returned only weights of 0; give some to the frame shown, whose time is 0"
        )
    else:
        scaled: Floats = weights / weights.max()
        return scaled
    raise PluginError(
        f"{place}: it returned {fault}; return a finite weight of 0 or more for each of frames.time"
    )
