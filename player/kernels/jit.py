"""Compiles hot loops with numba: cached on disk, and free of the GIL."""

import contextlib
import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from ..base import notices, signals
from . import background
from .compile_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Every fast-math flag but those that assume there is no NaN or infinity.
_FAST_MATH = {"nsz", "arcp", "contract", "afn", "reassoc"}
_PACKAGE = __name__.partition(".")[0] + "."


def kernel(function: Function) -> Function:
    """Compile `function` when first called. It checks no bounds, and x/0 follows IEEE 754."""
    options = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH}
    compiled = numba.njit(function, **options)
    with contextlib.suppress(RuntimeError, OSError):  # There is nowhere to keep the code.
        compiled._cache = KernelCache(function)
    compile_here = compiled._compile_for_args

    def compile_for(*arguments: Any) -> Any:
        types, cache = tuple(map(compiled.typeof_pyval, arguments)), compiled._cache
        background.before_compiling(
            compiled,
            types,
            lambda: isinstance(cache, KernelCache) and cache.holds(types, compiled.targetctx),
        )
        # Anywhere but between passes, it could be lost in LLVM's callbacks or leave its lock held.
        with signals.deferring_interrupt():
            return compile_here(*arguments)

    compiled._compile_for_args = compile_for
    return cast(Function, compiled)


@functools.cache
def _announce() -> None:
    notices.inform(background.NOTICE)


class _CompileListener(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith(_PACKAGE):
            _announce()

    def on_end(self, ended: Any) -> None:
        pass


class _PassListener(event.Listener):  # type: ignore[misc]
    """Compiling can take half a minute, and a command that is stopping waits for its workers."""

    def on_start(self, started: Any) -> None:
        if signals.stopping.is_set():
            raise SystemExit  # which ends a worker quietly

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileListener())
event.register("numba:run_pass", _PassListener())
