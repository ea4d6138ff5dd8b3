"""Suppresses a library's console output about a bad file, without silencing other threads.

OpenEXR prints to C's `stderr` and to Python's `sys.stdout`, and offers no way to stop either.
Redirecting the descriptors would also swallow whatever other threads print meanwhile.
"""

import contextlib
import ctypes
import functools
import os
import sys
import threading
from collections.abc import Iterator
from typing import Any, TextIO

_lock = threading.Lock()
_readers: set[int] = set()  # the threads being silenced
_undo = contextlib.ExitStack()


@contextlib.contextmanager
def suppress_output() -> Iterator[None]:
    """Drop what this thread prints to `sys.stdout`, and what C code prints to `stderr`."""
    with _lock:
        if not _readers:
            _undo.enter_context(_python_stdout_filtered())
            _undo.enter_context(_c_stderr_discarded())
        _readers.add(threading.get_ident())
    try:
        yield
    finally:
        with _lock:
            _readers.remove(threading.get_ident())
            if not _readers:
                _undo.close()


class _Filter:
    """A text stream that drops writes from the silenced threads."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        return len(text) if threading.get_ident() in _readers else self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


# `print` holds no reference to `sys.stdout`, so a filter must stay alive after it is removed.
_filter_for = functools.lru_cache(maxsize=8)(_Filter)


@contextlib.contextmanager
def _python_stdout_filtered() -> Iterator[None]:
    stream = sys.stdout
    filtered: Any = stream if stream is None or isinstance(stream, _Filter) else _filter_for(stream)
    sys.stdout = filtered
    yield
    if sys.stdout is filtered:  # Otherwise other code has replaced it since.
        sys.stdout = stream


@contextlib.contextmanager
def _c_stderr_discarded() -> Iterator[None]:
    """Python's own `sys.stderr` does not go through C's, and so is not affected."""
    variable, sink = _c_streams()
    before, variable.value = variable.value, sink
    yield
    variable.value = before


@functools.cache
def _c_streams() -> tuple[ctypes.c_void_p, int | None]:
    """C's `stderr` variable, or a dummy where it cannot be set, and a `FILE *` for /dev/null."""
    if os.name == "posix":
        libc = ctypes.CDLL(None)
        # Both of these document it as a variable. In musl and on Windows it is a constant.
        name = "stderr" if hasattr(libc, "gnu_get_libc_version") else "__stderrp"  # glibc, macOS
        libc.fopen.restype = ctypes.c_void_p
        if hasattr(libc, name) and (sink := libc.fopen(os.devnull.encode(), b"w")):
            return ctypes.c_void_p.in_dll(libc, name), sink
    return ctypes.c_void_p(), None
