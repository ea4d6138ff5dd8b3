"""Decorators for a kernel that is built from parts in several files."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, cast

import numba
from numba import extending

from .. import jit
from ..jit import Function

_PACKAGE = __name__.partition(".")[0] + "."


def kernel(function: Function) -> Function:
    """As `jit.kernel`, but recompiled when any file that it imports from has changed.

    numba watches only the function's own file, so a hash of the others goes into the cache's name.
    """
    digest = hashlib.sha256()
    for name in sorted(_modules_used(function.__module__, set())):
        digest.update(Path(str(sys.modules[name].__file__)).read_bytes())
    function.__qualname__ += "_" + digest.hexdigest()[:12]
    return jit.kernel(function)


def inline(function: Function) -> Function:
    """Compile a part of a kernel into its callers. It may neither allocate nor return an array."""
    # No wrappers for Python, which are slow to compile, and no reference counts in inner loops.
    bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    options = {"error_model": "numpy", "fastmath": False, "forceinline": True}
    return cast(Function, numba.njit(function, **bare, **options))


def shared(function: Function) -> Function:
    """A plain function that kernels may call too. It may allocate."""
    return cast(Function, extending.register_jitable(function))


def intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    """`definition` takes its arguments' types, and returns a signature and a code generator."""
    return cast(Callable[..., Any], extending.intrinsic(prefer_literal=True)(definition))


def _modules_used(name: str, found: set[str]) -> set[str]:
    """Add a module of ours to `found`, with all those that it imports from."""
    if name.startswith(_PACKAGE) and name not in found:
        found.add(name)
        for value in list(vars(sys.modules[name]).values()):
            origin = "__name__" if isinstance(value, ModuleType) else "__module__"
            _modules_used(str(getattr(value, origin, "")), found)
    return found
