"""Compiles hot loops with numba: cached on disk, and free of the GIL."""

import contextlib
import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys

from ..base.errors import log

Function = TypeVar("Function", bound=Callable[..., Any])

# Every fast-math flag but those that assume there is no NaN or infinity.
_FAST_MATH = {"nsz", "arcp", "contract", "afn", "reassoc"}
_PACKAGE = __name__.partition(".")[0] + "."
_NEWEST_KNOWN_NUMBA = (0, 68)  # `_QuickCache` relies on its internals.


def kernel(function: Function) -> Function:
    """Compile `function` when first called. It checks no bounds, and x/0 follows IEEE 754."""
    options = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH}
    compiled = numba.njit(function, **options)
    # numba keeps the code beside the source or, if it cannot write there, in the user's cache.
    with contextlib.suppress(RuntimeError):  # It can write in neither.
        compiled.enable_caching()
        if numba.version_info.short <= _NEWEST_KNOWN_NUMBA:
            compiled._cache = _QuickCache(function)
    return cast(Function, compiled)


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """Loads code without first setting up the whole compiler, which takes a third of a second."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # Our kernels link against nothing but this runtime.
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


@functools.cache
def _announce() -> None:
    log.info("compiling fast code for this machine; it is kept for next time")


class _CompileListener(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith(_PACKAGE):
            _announce()

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileListener())
