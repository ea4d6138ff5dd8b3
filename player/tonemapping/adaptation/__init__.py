"""Temporal adaptation: from the statistics of nearby frames to the scene."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...base.errors import UsageError
from ...base.parameters import Choice, Parameter, Value
from ..plugins.loading import UserFunction, names_code, short_name, split_name
from ..scene import History, Scene
from . import eye, fixed, ramsey, shot
from .centre import AREA, FOCUS_X, FOCUS_Y, Focus, focus_sigma
from .cuts import is_cut
from .method import LitFrames, Method
from .trailing import DRAGO, KANG, NONE
from .user import OwnAdaptation

__all__ = ["AREA", "FOCUS_X", "FOCUS_Y", "OwnAdaptation", "focus_sigma"]  # those re-exported

_METHODS = {
    each.name: each
    for each in (NONE, fixed.METHOD, DRAGO, ramsey.METHOD, KANG, eye.METHOD, shot.METHOD)
}


@dataclass(frozen=True)
class _MethodChoice(Choice):
    """A built-in name, "FILE.py:FUNCTION", or a function. Files are read anew."""

    def parse(self, given: object) -> str:
        if isinstance(given, OwnAdaptation):
            return given
        reserved = "operator", *(each.name for each in (self, METERING, *_OF_CENTRE))
        if callable(given):
            return OwnAdaptation.of(UserFunction.of(given), reserved)
        if not (isinstance(given, str | os.PathLike) and names_code(text := str(given).strip())):
            return super().parse(given)
        if not (named := split_name(text, "weights")):
            raise UsageError(f"adapt cannot be {text!r}; name your own as FILE.py:FUNCTION")
        return OwnAdaptation.of(UserFunction.in_file(*named, "frames"), reserved)

    def show(self, value: Value) -> str:
        return short_name(str(value), value.file if isinstance(value, OwnAdaptation) else None)


ADAPT = _MethodChoice(
    "adapt", "shot", "How the picture follows changes of light. Name your own as FILE.py:FUNCTION.",
    words=tuple(_METHODS), label="adaptation", has_flag=True,
)  # fmt: skip
METERING = Choice(
    "metering", "average", "Meters the whole frame alike, or mostly around a focus.",
    words=("average", "center"), has_flag=True,
)  # fmt: skip
_OF_METHODS = tuple(each for method in _METHODS.values() for each in method.parameters)
_OF_CENTRE = (AREA, FOCUS_X, FOCUS_Y)
PARAMETERS: tuple[Parameter, ...] = (ADAPT, *_OF_METHODS, METERING, *_OF_CENTRE)


def active_parameters(values: Mapping[str, Value]) -> tuple[Parameter, ...]:
    """Those that have an effect, given the chosen adaptation and metering."""
    method = _method(values)
    of_metering = _OF_CENTRE if values[METERING.name] == "center" else ()
    return (ADAPT, *method.parameters, *((METERING, *of_metering) if method.meters else ()))


def adapt(history: History, index: int, values: Mapping[str, Value]) -> Scene:
    """The scene for a frame. `values` covers PARAMETERS, and those of a user's own method."""
    frames, method = LitFrames(history, _focus(values, history.aspect)), _method(values)
    if method.meters and not frames.lit(index):
        return Scene(1.0, 1.0, 1.0, 1.0, history.nits)  # Any scene leaves a black frame black.

    window = method.window(frames, index, **_keywords(method, values))
    weights = window.weights / window.weights.sum()
    # Mixing ratios to one frame gives steady light back exactly, with no rounding.
    first = window.levels[0]
    mixed = first * np.exp(weights @ np.log(window.levels / first))
    average, mean, minimum, peak = mixed.tolist()
    return Scene(
        average,
        mean,
        minimum,
        peak,
        history.nits,
        frames=tuple(window.stats),
        weights=tuple(weights.tolist()),
        averages=tuple(window.levels[:, 0].tolist()),
        past=partial(_past, frames, index) if method.meters and method is not NONE else None,
        indices=tuple(window.indices),
    )


def unmetered(values: Mapping[str, Value], nits: float) -> Scene:
    """The scene of a fixed adaptation."""
    stats = fixed.assumed(**_keywords(fixed.METHOD, values))
    levels = stats.average, stats.mean, stats.minimum, stats.peak
    return Scene(*levels, nits, (stats,), (1.0,), (stats.average,))


def reach(values: Mapping[str, Value], fps: float) -> tuple[int, int]:
    """How many frames behind and ahead `adapt` usually asks for, for prefetching."""
    method = _method(values)
    return method.reach(fps, **_keywords(method, values))


def starts_shot(history: History, index: int) -> bool:
    """Whether there is a cut between this frame and the one before."""
    return is_cut(LitFrames(history), index)


def method_named(name: Value) -> Method:
    return name.method if isinstance(name, OwnAdaptation) else _METHODS[str(name)]


def _method(values: Mapping[str, Value]) -> Method:
    return method_named(values[ADAPT.name])


def _keywords(method: Method, values: Mapping[str, Value]) -> dict[str, Value]:
    return {parameter.name: values[parameter.name] for parameter in method.parameters}


def _focus(values: Mapping[str, Value], aspect: float) -> Focus | None:
    if values[METERING.name] != "center":
        return None
    x, y, area = (float(values[each.name]) for each in (FOCUS_X, FOCUS_Y, AREA))
    return Focus(x, y, area, aspect)


def _past(frames: LitFrames, index: int) -> Iterator[tuple[float, float]]:
    time = frames.history.time
    for earlier, stats in frames.back(index, index + 1):
        yield time(index) - time(earlier), frames.average(stats)
