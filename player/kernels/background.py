"""Keeps slow preparation away from an open window: compiling kernels, and baking tables.

Compiling takes seconds, and holds both the GIL and numba's own lock. So the other process leaves
the code in the compile cache, and this one only loads it. This module does not import numba.
"""

import contextlib
import importlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Any, TypeVar

from ..base import notices
from ..base.errors import Busy, Pending, log

NOTICE = "compiling fast code for a new kind of work; it is kept for next time"
_IDLE_SECONDS = 3.0  # Kernels share parts, so one process compiles all that follow each other.
_SERVE = f"from {__name__} import serve; serve()"

Table = TypeVar("Table")

bake = ThreadPoolExecutor(1, "hdrplay-baker").submit  # A 3D LUT can take a second.
_thread = threading.local()


class _Compiler:
    def __init__(self) -> None:
        self.jobs: dict[tuple[Any, Any], Future[None]] = {}  # by kernel and argument types
        self._queue = ThreadPoolExecutor(1, "hdrplay-compiler")
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._idle_timer: threading.Timer | None = None
        self._is_stopped = False

    def request(self, kernel: Any, types: Any) -> "Future[None]":
        with self._lock:
            if self._is_stopped:
                raise CancelledError
            if not self.jobs:
                notices.inform(NOTICE)
            if (kernel, types) not in self.jobs:
                job = self._queue.submit(self._compile, kernel, types)
                self.jobs = self.jobs | {(kernel, types): job}  # Other threads iterate over it.
            return self.jobs[kernel, types]

    def stop(self) -> None:
        with self._lock:
            self._is_stopped = True
        self._queue.shutdown(wait=False, cancel_futures=True)
        self._end_process()

    def _compile(self, kernel: Any, types: Any) -> None:
        try:
            process = self._started_process()
            assert process.stdin
            assert process.stdout
            pickle.dump((kernel.py_func.__module__, kernel.py_func.__name__, types), process.stdin)
            process.stdin.flush()
            process.stdout.read(1)
        except (OSError, ValueError):
            log.debug("the compiling process failed", exc_info=True)
        with self._lock:
            if self._is_stopped:
                raise CancelledError
            self._idle_timer = threading.Timer(_IDLE_SECONDS, self._end_process)
            self._idle_timer.daemon = True
            self._idle_timer.start()
        kernel.compile(types)  # It only loads, unless the cache could not be written.

    def _started_process(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._is_stopped:
                raise CancelledError
            if self._idle_timer:
                self._idle_timer.cancel()
            self._process = self._process or subprocess.Popen(
                [sys.executable, "-P", "-c", _SERVE],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                start_new_session=True,  # Ctrl-C is for the player, which then ends this.
            )
            return self._process

    def _end_process(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process:
            with contextlib.suppress(OSError), process:
                process.kill()


_compiler: _Compiler | None = None


@contextlib.contextmanager
def compiling_in_background() -> Iterator[None]:
    """Any thread that still waits for a kernel at the end gets `Pending`."""
    global _compiler
    compiler = _compiler = _Compiler()
    try:
        yield
    finally:
        _compiler = None
        compiler.stop()


def is_compiling() -> bool:
    compiler = _compiler
    return compiler is not None and not all(job.done() for job in compiler.jobs.values())


@contextlib.contextmanager
def without_waiting() -> Iterator[None]:
    """In here, a kernel that is still compiling, or a table that is baking, raises `Busy`."""
    before, _thread.may_wait = may_wait(), False
    try:
        yield
    finally:
        _thread.may_wait = before


def may_wait() -> bool:
    return getattr(_thread, "may_wait", True)


@contextlib.contextmanager
def if_ready() -> Iterator[None]:
    """Leaves the block if a kernel or table in it is not ready, so that another way can follow."""
    with contextlib.suppress(Pending), without_waiting():
        yield


def baked(baking: Future[Table], name: str) -> Table:
    if not (baking.done() or may_wait()):
        raise Busy(f"preparing {name}")
    return baking.result()


def before_compiling(kernel: Any, types: Any, is_cached: Callable[[], bool]) -> None:
    """Called when a kernel meets new argument types. Once it returns, the caller may load it."""
    if (compiler := _compiler) is None or is_cached():
        return
    try:
        job = compiler.request(kernel, types)
        if not (may_wait() or job.done()):
            raise Busy(NOTICE)
        job.result()
    except CancelledError:
        raise Busy(NOTICE) from None


def serve() -> None:
    """The other process. It answers each request with a byte, and ends when its input does."""
    with contextlib.suppress(EOFError):
        while True:
            module, name, types = pickle.load(sys.stdin.buffer)
            getattr(importlib.import_module(module), name).compile(types)
            os.write(sys.stdout.fileno(), b".")
