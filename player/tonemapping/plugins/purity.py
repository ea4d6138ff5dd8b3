"""Notices a function that is no curve, and so gives a wrong picture when it is sampled as one."""

import contextlib
from collections.abc import Callable, Hashable

import numpy as np

from ...base import notices
from ...base.arrays import Floats
from .loading import PluginError

_MOST_SAMPLES = 140_000  # More are a whole frame's, which is being timed and not sampled.
_SWAPS = 16  # pairs: too few to move a statistic of every nth sample
_BRIGHTEST = 16  # times white. Beyond that no difference can show.
_TOLERANCE = 1e-3, 5e-5  # relative and absolute: far above rounding, and under an 8-bit code

Call = Callable[[Floats], Floats]


class PurityCheck:
    """It repeats only calls that were really made, so the function meets nothing made up."""

    def __init__(self, place: str) -> None:
        self._place = place
        self._inputs: Hashable = None
        self._changes = 0  # of the inputs
        self._earlier: tuple[Call, Floats, Floats] | None = None
        self._has_warned = False

    def follow(self, call: Call, given: Floats, result: Floats, settings: Hashable) -> None:
        """After `call(given)` has returned `result`. `settings` stands for its other arguments."""
        if given.ndim == 1 and len(given) > _MOST_SAMPLES:
            return
        inputs, before = (settings, float(given.sum())), self._inputs
        self._inputs, self._changes = inputs, self._changes + (inputs != before)
        if self._has_warned or inputs == before or self._changes.bit_count() > 1:
            return  # It checks at each power of two, so that steady play pays next to nothing.
        latest = call, given.copy(), result.copy()
        earlier, self._earlier = self._earlier or latest, latest
        with contextlib.suppress(PluginError):  # A check must refuse nothing.
            if not _are_alike(earlier[0](earlier[1]), earlier[2]):
                self._warn(
                    "it gives another result for the same input, as if it kept state between "
                    "calls, so the picture depends on the order of drawing; follow time with "
                    "scene or --adapt, and set image = True on it to get whole frames"
                )
            elif _minds_order(call, given, result):
                self._warn(
                    "it looks at its neighbours, but gets samples that have none, so the picture "
                    "is wrong; set image = True on it to get the whole frame"
                )

    def _warn(self, text: str) -> None:
        self._has_warned = True
        notices.warn(text, self._place)


def _minds_order(call: Call, given: Floats, result: Floats) -> bool:
    order = np.arange(len(given))
    moved = np.random.default_rng(0).permutation(order)[: 2 * _SWAPS]
    order[moved] = moved[::-1]
    swapped = given[order]
    return not _are_alike(_by_input(swapped, call(swapped)), _by_input(given, result))


def _by_input(given: Floats, result: Floats) -> Floats:
    """Equal inputs may trade their results, as they do when a function ranks its samples."""
    if given.ndim == 1:
        return result[np.lexsort((result, given))]
    return np.sort(result, axis=0)


def _are_alike(one: Floats, other: Floats) -> bool:
    one, other = np.clip(one, 0, _BRIGHTEST), np.clip(other, 0, _BRIGHTEST)
    return np.allclose(one, other, _TOLERANCE[0], _TOLERANCE[1])
