"""Keeps a user's code from holding the window: it runs on a thread, with a short wait for it."""

import contextlib
import ctypes
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from . import notices
from .errors import Overdue, Pending

Result = TypeVar("Result")

# In seconds.
_TIMEOUT = 0.5
_SHORT_TIMEOUT = 0.02  # once two calls in a row have taken longer than that
_OVERDUE = 5.0  # From here a call counts as a fault, though it may still return.
_DEADLINE = 60.0  # Here it is stopped,
_FORGOTTEN = 2.0  # or when nobody has asked for it in this long.
_SWITCH_INTERVAL = 0.0005  # With Python's own, a busy loop would starve the window.

_LATE_RESULTS = 4  # A paused window asks for a few curves, again and again.

_thread = threading.local()


class _Call:
    def __init__(self, inputs: Hashable, work: Callable[[], Any]) -> None:
        self.inputs = inputs
        self.result: Future[Any] = Future()
        self.started = self.asked_at = time.monotonic()
        self.seconds = 0.0  # that it took to return
        self.is_forgotten = self.is_past_deadline = False
        self._runner = threading.Thread(
            target=self._run, args=(work,), name="hdrplay-operator", daemon=True
        )
        self._runner.start()

    def supervise(self) -> None:
        """A stopped call ends at its next line of Python. One stuck in a library is abandoned."""
        usual = sys.getswitchinterval()
        sys.setswitchinterval(_SWITCH_INTERVAL)
        while not wait([self.result], _FORGOTTEN / 4).done:
            self.is_forgotten = time.monotonic() - self.asked_at > _FORGOTTEN
            self.is_past_deadline = time.monotonic() - self.started > _DEADLINE
            if self.is_forgotten or self.is_past_deadline:
                runner = ctypes.c_ulong(self._runner.ident or 0)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(runner, ctypes.py_object(SystemExit))
                break
        sys.setswitchinterval(max(usual, sys.getswitchinterval()))

    def _run(self, work: Callable[[], Any]) -> None:
        try:
            value = work()
        except BaseException as error:
            self.result.set_exception(error)
        else:
            self.seconds = time.monotonic() - self.started
            self.result.set_result(value)


class Watchdog:
    """For one piece of a user's code, of which one call runs at a time."""

    def __init__(self, place: str) -> None:
        self._place = place
        self._slow: _Call | None = None  # It has outlasted its wait.
        self._late: dict[Hashable, Future[Any]] = {}  # by inputs
        self._overruns = 0  # in a row
        self._has_warned = False

    def call(self, inputs: Hashable, work: Callable[[], Result]) -> Result:
        """`work()`. While `watching`, a slow one raises `Pending` until its result is there."""
        if not is_watching():
            return self._blocking(work)
        self._collect()
        if (done := self._late.get(inputs) or self._try(inputs, work)) is not None:
            result: Result = done.result()
            return result
        assert self._slow
        self._slow.asked_at = time.monotonic()
        if self._slow.asked_at - self._slow.started < _OVERDUE:
            raise Pending(f"{self._place}: waiting for it to return; pause to see a slow one")
        raise Overdue(f"{self._place}: it has not returned; look for an endless loop")

    def _blocking(self, work: Callable[[], Result]) -> Result:
        """Away from a window it may take as long as it likes, but not in silence."""
        if self._has_warned:
            return work()
        timer = threading.Timer(_OVERDUE, self._warn)
        timer.daemon = True
        timer.start()
        try:
            return work()
        finally:
            timer.cancel()

    def _warn(self) -> None:
        self._has_warned = True
        notices.warn("still waiting for it to return; Ctrl-C stops it", self._place)

    def _try(self, inputs: Hashable, work: Callable[[], Any]) -> "Future[Any] | None":
        if self._slow:
            return None
        call = _Call(inputs, work)
        if wait([call.result], _TIMEOUT if self._overruns < 2 else _SHORT_TIMEOUT).done:
            self._overruns = 0
            return call.result
        self._slow, self._overruns, call.asked_at = call, self._overruns + 1, time.monotonic()
        threading.Thread(target=call.supervise, name="hdrplay-watchdog", daemon=True).start()
        return None

    def _collect(self) -> None:
        call = self._slow
        if call and call.is_forgotten:
            self._slow = None
        elif call and call.result.done() and not call.is_past_deadline:
            kept = list(self._late.items())[1 - _LATE_RESULTS :]
            self._late, self._slow = dict([*kept, (call.inputs, call.result)]), None
            self._overruns = self._overruns if call.seconds > _TIMEOUT else 0


def is_watching() -> bool:
    return getattr(_thread, "is_watching", False)


@contextlib.contextmanager
def watching() -> Iterator[None]:
    """In here, this thread never waits long for a `Watchdog`."""
    _thread.is_watching = True
    try:
        yield
    finally:
        _thread.is_watching = False
