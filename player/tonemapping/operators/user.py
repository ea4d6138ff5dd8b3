"""A user's own function as an operator, from a file or from a program."""

import functools
import inspect
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ...base import notices, watchdog
from ...base.arrays import Floats
from ...base.parameters import Parameter
from ..plugins.arguments import named_arguments, parameter_of
from ..plugins.loading import PluginError, UserFunction, reported
from ..plugins.purity import PurityCheck
from ..scene import Scene
from .registry import Operator, shared

ABOUT = "A parameter of your operator."
RESERVED = ("operator",)

_FAR_PAST_WHITE = 16  # as from a function that returns 0 to 255
_WANTS_IMAGE = (
    r"too many indices|values to unpack|out of bounds for array of dimension|two-dimensional",
    "for the whole frame, set image = True on the function",
)


class NotFiniteError(PluginError):
    """Its message names the input, which differs from frame to frame."""


def from_file(path: Path, function_name: str) -> Operator:
    return _wrap(UserFunction.in_file(path, function_name, "luminance"))


def from_function(function: Callable[..., Any]) -> Operator:
    return _wrap(UserFunction.of(function))


def _wrap(function: UserFunction) -> Operator:
    place = function.place
    image = getattr(function.call, "image", None) is True
    rgb = image or getattr(function.call, "rgb", None) is True
    arguments = named_arguments(function, "colours" if rgb else "luminances", ["scene"])
    takes_scene = arguments.pop("scene", None) is not None
    parameters = tuple(filter(None, (_parameter(each, function) for each in arguments.values())))
    guard, purity = watchdog.Watchdog(place), PurityCheck(place)
    dtype = np.float32 if image else np.float64

    def curve(light: Floats, scene: Scene, /, **keywords: Any) -> Floats:
        adapted = scene.average, scene.mean, scene.minimum, scene.peak
        checksum = watchdog.is_watching() and zlib.crc32(np.ascontiguousarray(light).data)
        inputs = checksum, adapted, *keywords.items()
        return guard.call(inputs, lambda: run(light, scene, keywords))

    def run(light: Floats, scene: Scene, keywords: dict[str, Any]) -> Floats:
        given = light if image else light.reshape(-1, 3) if rgb else light.ravel()
        call = functools.partial(called, keywords | {"scene": scene} if takes_scene else keywords)
        display = call(given)
        if not image:
            purity.follow(call, given, display, (scene.average, *keywords.values()))
        few = display.ravel()[:: display.size // 1021 + 1]
        if few.size and np.quantile(few, 0.25) > _FAR_PAST_WHITE:
            warn_of_scale()
        return display.reshape(light.shape)

    def called(keywords: dict[str, Any], given: Floats) -> Floats:
        # It gets a copy, which it may write to. NaN is judged by the result, not by warnings.
        with np.errstate(all="ignore"):
            with reported(function.source, place, None if image else _WANTS_IMAGE):
                result = np.asarray(function.call(given.astype(dtype), **keywords))
            return _checked(result, given, dtype, place)

    @functools.cache
    def warn_of_scale() -> None:
        notices.warn("most of its results are far above 1, which is white; scale them", place)

    summary = function.summary or "Your own operator."
    return Operator(
        function.name, summary, curve, parameters,
        rgb=rgb, local=image, black_box=True, file=function.file,
    )  # fmt: skip


def _parameter(argument: inspect.Parameter, function: UserFunction) -> Parameter | None:
    parameter = parameter_of(argument, function, ABOUT, RESERVED)
    return parameter and shared(parameter)


def _checked(result: Any, given: Floats, dtype: type[np.floating], place: str) -> Floats:
    noun = ("luminance", "colour", "pixel")[given.ndim - 1]
    remedy = f"return one finite {'number' if given.ndim == 1 else 'colour'} for each {noun}"
    if result.dtype.kind not in "biuf":
        kind = "None" if result.shape == () and result.item() is None else f"{result.dtype} values"
        raise PluginError(f"{place}: it returned {kind}; {remedy}")
    if result.shape != given.shape:
        raise PluginError(
            f"{place}: it returned shape {result.shape} for shape {given.shape}; {remedy}"
        )
    display: Floats = result.astype(dtype, order="C")
    if (finite := np.isfinite(display)).all():
        return display
    if given.ndim > 1:  # Black stays black where a formula divides by its luminance.
        display[~finite & ~given.any(axis=-1, keepdims=True)] = 0
        if (finite := np.isfinite(display)).all():
            return display
    first = np.unravel_index(np.argmin(finite), finite.shape)
    kind = "NaN" if np.isnan(display[first]) else "infinity"
    values = ", ".join(f"{each:.4g}" for each in np.atleast_1d(given[first[:-1] or first]))
    raise NotFiniteError(f"{place}: it returned {kind} for the {noun} {values}; {remedy}")
