"""A user's own function as an operator, from a file or from a program."""

import contextlib
import functools
import inspect
import math
import numbers
import sys
import traceback
import types
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...base import notices
from ...base.arrays import Floats
from ...base.errors import Error, cause, hint
from ...base.files import note_read
from ...base.parameters import Number, Parameter, Switch
from ...base.watchdog import Watchdog
from ..scene import Scene
from .registry import EXPOSURE, LDMAX, Operator

_LARGEST = sys.float_info.max
_FAR_PAST_WHITE = 16  # as from a function that returns 0 to 255
_SHARED = {EXPOSURE.name: EXPOSURE, LDMAX.name: LDMAX}


class OperatorError(Error):
    """A user's operator cannot be loaded, or has failed."""


class NotFiniteError(OperatorError):
    """Its message names the input, which differs from frame to frame."""


def from_file(path: Path, function_name: str) -> Operator:
    """Run the file as it is now, and take the function from it."""
    # Symlinks are not resolved, since an editor may replace the file behind one.
    path = path.expanduser().absolute()
    module = _run(path)
    function = vars(module).get(function_name)
    if not callable(function):
        own = [
            name
            for name, each in vars(module).items()
            if inspect.isfunction(each) and each.__module__ == module.__name__
        ]
        remedy = hint(function_name, own) if own else f"add def {function_name}(luminance)"
        raise OperatorError(f"{path}: it has no function {function_name!r}; {remedy}")
    return _wrap(function, f"{path}:{function_name}", path)


def from_function(function: Callable[..., Any]) -> Operator:
    return _wrap(function, getattr(function, "__name__", type(function).__name__), None)


def _run(path: Path) -> types.ModuleType:
    """Compiles the source itself: a stale .pyc looks valid after an edit within the same second."""
    note_read(path)
    try:
        source = path.read_bytes()
    except (OSError, ValueError) as error:
        raise OperatorError(f"{path}: cannot read it: {cause(error)}; check the name") from error
    name = f"hdrplay_user_operator_{zlib.crc32(bytes(path)):08x}"
    if name not in sys.modules:  # Its imports may take seconds, but only this once.
        return _module_of(name, path, source)
    return _loading_watchdog(path, source).call((), lambda: _module_of(name, path, source))


@functools.lru_cache(maxsize=1)
def _loading_watchdog(path: Path, _source: bytes) -> Watchdog:
    return Watchdog(str(path))


def _module_of(name: str, path: Path, source: bytes) -> types.ModuleType:
    module = types.ModuleType(name)
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # Dataclasses look their module up there.
    with _reported(str(path), str(path)):
        exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    return module


def _wrap(function: Callable[..., Any], name: str, file: Path | None) -> Operator:
    code = getattr(function, "__code__", None)
    source = str(file) if file else code.co_filename if code else name
    is_there = code and code.co_filename == source
    place = (
        f"{source}, {code.co_name}() at line {code.co_firstlineno}" if code and is_there else name
    )
    arguments = _keyword_arguments(function, place)
    takes_scene = arguments.pop("scene", None) is not None
    parameters = tuple(filter(None, (_parameter(each, place) for each in arguments.values())))
    rgb = getattr(function, "rgb", None) is True
    watchdog = Watchdog(place)

    def curve(luminance: Floats, scene: Scene, /, **keywords: Any) -> Floats:
        adapted = scene.average, scene.mean, scene.minimum, scene.peak
        inputs = zlib.crc32(np.ascontiguousarray(luminance).data), adapted, *keywords.items()
        return watchdog.call(inputs, lambda: run(luminance, scene, keywords))

    def run(luminance: Floats, scene: Scene, keywords: dict[str, Any]) -> Floats:
        if takes_scene:
            keywords["scene"] = scene
        given = luminance.reshape(-1, 3) if rgb else luminance.ravel()
        # It gets a copy, which it may write to. NaN is judged by the result, not by warnings.
        with _reported(source, place), np.errstate(all="ignore"):
            result = np.asarray(function(given.astype(np.float64), **keywords))
        display = _checked(result, given, place)
        if display.size and np.quantile(display[:: len(display) // 64 + 1], 0.25) > _FAR_PAST_WHITE:
            warn_of_scale()
        return display.reshape(luminance.shape)

    @functools.cache
    def warn_of_scale() -> None:
        notices.warn("most of its results are far above 1, which is white; scale them", place)

    described = inspect.isroutine(function) and inspect.getdoc(function)
    summary = described.splitlines()[0] if described else "Your own operator."
    return Operator(name, summary, curve, parameters, rgb=rgb, black_box=True, file=file)


def _keyword_arguments(function: Callable[..., Any], place: str) -> dict[str, inspect.Parameter]:
    """The arguments after the luminance. Raises if the function cannot be called with it."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # Some compiled functions have none.
        return {}
    named = {
        each.name: each
        for each in list(signature.parameters.values())[1:]
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
    }
    try:
        signature.bind("luminance", **{name: None for name in named if name == "scene"})
    except TypeError as error:
        raise OperatorError(
            f"{place}: cannot call it: {cause(error)}; "
            "take the luminances first, and give every other argument but scene a default"
        ) from error
    return named


def _parameter(argument: inspect.Parameter, place: str) -> Parameter | None:
    name, default = argument.name, argument.default
    if not isinstance(default, numbers.Real | np.bool_) or not abs(argument.default) <= _LARGEST:
        return None
    if name == "operator":
        raise OperatorError(f"{place}: 'operator' is the name of a setting; rename the argument")
    about = "A parameter of your operator."
    if isinstance(default, bool | np.bool_):
        return Switch(name, bool(default), about)
    if name in _SHARED and default == _SHARED[name].default:
        return _SHARED[name]  # The same parameter, so its value carries over from other operators.

    # `gain=2` is seldom meant to be whole, so only an annotation makes it so.
    whole = argument.annotation in (int, "int") and isinstance(default, numbers.Integral)
    value = int(float(default)) if whole else float(default)
    step = 1 if whole else 10.0 ** (math.floor(math.log10(abs(value) or 1)) - 1)
    return Number(name, value, about, low=-_LARGEST, high=_LARGEST, step=step, whole=whole)


def _checked(result: Any, luminance: Floats, place: str) -> Floats:
    noun = "luminance" if luminance.ndim == 1 else "colour"
    remedy = f"return one finite {'number' if luminance.ndim == 1 else noun} for each {noun}"
    if result.dtype.kind not in "biuf":
        kind = "None" if result.shape == () and result.item() is None else f"{result.dtype} values"
        raise OperatorError(f"{place}: it returned {kind}; {remedy}")
    if result.shape != luminance.shape:
        raise OperatorError(
            f"{place}: it returned shape {result.shape} for shape {luminance.shape}; {remedy}"
        )
    display: Floats = result.astype(np.float64)
    if not (finite := np.isfinite(display)).all():
        first = np.unravel_index(np.argmin(finite), finite.shape)
        kind = "NaN" if np.isnan(display[first]) else "infinity"
        given = ", ".join(f"{each:.4g}" for each in np.atleast_1d(luminance[first[0]]))
        raise NotFiniteError(f"{place}: it returned {kind} for the {noun} {given}; {remedy}")
    return display


@contextlib.contextmanager
def _reported(source: str, place: str) -> Iterator[None]:
    """Turn whatever the user's code raises into one line, with the last line of theirs it ran."""
    try:
        yield
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # sys.exit too, which would close the player
        lines = [
            line
            for frame, line in traceback.walk_tb(error.__traceback__)
            if frame.f_code.co_filename == source
        ]
        text = str(error)
        if isinstance(error, SyntaxError) and error.filename == source and error.lineno:
            lines, text = [error.lineno], error.msg
        where = f"{source}, line {lines[-1]}" if lines else place
        what = ": ".join(filter(None, [type(error).__name__, " ".join(text.split())]))
        raise OperatorError(f"{where}: {what}") from error
