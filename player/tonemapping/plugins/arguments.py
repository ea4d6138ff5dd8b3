"""A user's arguments as parameters."""

import contextlib
import inspect
import math
import numbers
import sys
from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Any, get_args, get_origin

import numpy as np

from ...base.errors import UsageError, cause
from ...base.parameters import Number, Parameter, Switch
from .loading import PluginError, UserFunction, reported

_LARGEST = sys.float_info.max
_LEAST_STEPS = 20  # key presses from one end of a range to the other


@dataclass(frozen=True)
class Range:
    """The limits and the help of a parameter of your own, as `Annotated[float, Range(0, 1)]`."""

    low: float
    high: float
    help: str = ""

    def __post_init__(self) -> None:
        are_numbers = all(isinstance(each, numbers.Real) for each in (self.low, self.high))
        if not (are_numbers and self.low < self.high and isinstance(self.help, str)):
            raise UsageError(
                "a Range takes a number, a higher one, and perhaps some help, "
                f"not {self.low!r}, {self.high!r}, {self.help!r}"
            )


def named_arguments(
    function: UserFunction, first: str, given: Collection[str] = ()
) -> dict[str, inspect.Parameter]:
    """Those after the first. Raises if it cannot be called with that and the `given` ones."""
    try:
        signature = inspect.signature(function.call)
    except (TypeError, ValueError):  # Some compiled functions have none.
        return {}
    named = {
        each.name: each
        for each in list(signature.parameters.values())[1:]
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
    }
    try:
        signature.bind(first, **{name: None for name in named if name in given})
    except TypeError as error:
        others = " but ".join(["every other argument", *given])
        raise PluginError(
            f"{function.place}: cannot call it: {cause(error)}; "
            f"take the {first} first, and give {others} a default"
        ) from error
    return named


def parameter_of(
    argument: inspect.Parameter, function: UserFunction, about: str, reserved: Collection[str]
) -> Parameter | None:
    """None if it simply keeps its default. `about` is the help, unless it declares its own."""
    name, default, place = argument.name, argument.default, function.place
    kind, declared = _annotation(argument.annotation, function)
    if not isinstance(default, numbers.Real | np.bool_) or not abs(argument.default) <= _LARGEST:
        if declared:
            raise PluginError(f"{place}: {name} has a range; give it a number as its default")
        return None
    if name in reserved:
        raise PluginError(f"{place}: {name!r} is the name of a setting; rename the argument")
    about = (declared and declared.help) or about
    if isinstance(default, bool | np.bool_):
        return Switch(name, bool(default), about)
    # `gain=2` is seldom meant to be whole, so only an annotation makes it so.
    whole = kind in (int, "int") and isinstance(default, numbers.Integral)
    return number(name, float(default), about, declared, place, whole=whole)


def number(
    name: str, default: float, about: str, limits: Range | None, place: str, *, whole: bool
) -> Number:
    low, high = (float(limits.low), float(limits.high)) if limits else (-_LARGEST, _LARGEST)
    if not low <= default <= high:
        raise PluginError(
            f"{place}: {name} is {default:g}, outside its range of {low:g} to {high:g}; "
            "change one or the other"
        )
    low, high = max(low, -_LARGEST), min(high, _LARGEST)
    is_open = _LARGEST in (-low, high)
    scale = (abs(default) or 1) / 10 if is_open else (high - low) / _LEAST_STEPS
    step = 10.0 ** math.floor(math.log10(scale) + 1e-9)
    if whole:
        default, step = int(default), 1 if is_open else max(round(step), 1)
    return Number(name, default, about, low=low, high=high, step=step, whole=whole)


def _annotation(annotation: Any, function: UserFunction) -> tuple[Any, Range | None]:
    """The type and the range. `from __future__ import annotations` leaves them as text."""
    if isinstance(annotation, str) and "[" in annotation:
        is_ours = "Range" in annotation  # Any other may name what only a type checker imports.
        place, inner = function.place, getattr(function.call, "func", function.call)
        with reported("", place) if is_ours else contextlib.suppress(Exception):
            annotation = eval(annotation, getattr(inspect.unwrap(inner), "__globals__", {}))
    if get_origin(annotation) is not Annotated:
        return annotation, None
    kind, *notes = get_args(annotation)
    return kind, next((each for each in notes if isinstance(each, Range)), None)
