"""Compiles hot loops with numba: cached on disk, and free of the GIL."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from .errors import log

Function = TypeVar("Function", bound=Callable[..., Any])

# Every fast-math licence but those that assume there is no NaN or infinity.
_FAST_MATH = {"nsz", "arcp", "contract", "afn", "reassoc"}


def kernel(function: Function) -> Function:
    """Compile `function` when first called. It checks no bounds, and x/0 follows IEEE 754."""
    options = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH}
    try:
        # numba keeps the code beside the source or, if it cannot write there, in the user's cache.
        return cast(Function, numba.njit(function, cache=True, **options))
    except RuntimeError:  # It can write in neither.
        return cast(Function, numba.njit(function, **options))


@functools.cache
def _announce() -> None:
    log.info("compiling fast code for this machine; this happens once")


class _CompileListener(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith(__package__):
            _announce()

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileListener())
