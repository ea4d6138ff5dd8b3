"""A forked process inherits FFmpeg's objects without their threads.

Using one waits for those threads for ever, and so does freeing it.
"""

import ctypes
import gc
import os
import weakref
from collections.abc import Callable

_threaded: "weakref.WeakSet[object]" = weakref.WeakSet()


def in_child(action: Callable[[], None]) -> None:
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=action)


def never_free_in_child(owner: object) -> None:
    _threaded.add(owner)


def _leak() -> None:
    gc.freeze()  # Garbage that the parent has not yet collected may hold such objects too.
    for owner in _threaded:  # A list would let go of them when the interpreter exits.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(owner))


in_child(_leak)
