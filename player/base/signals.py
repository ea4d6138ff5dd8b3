"""The signals that ask a process to stop."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator

# Ctrl-C, a farm's kill, a closed terminal, and Ctrl-Break on Windows
_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")

stopping = threading.Event()  # A signal has ended the command, so long work should be given up.
_thread = threading.local()


@contextlib.contextmanager
def handling_stop_signals(handler: Callable[[int], None]) -> Iterator[None]:
    """Call `handler` with each one's number. One that is ignored, as under nohup, stays so."""
    before = {}
    if threading.current_thread() is threading.main_thread():
        for number in (getattr(signal, name) for name in _NAMES if hasattr(signal, name)):
            if number == signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN:
                before[number] = signal.signal(number, lambda caught, _: handler(caught))
    try:
        yield
    finally:
        for number, previous in before.items():
            signal.signal(number, signal.SIG_DFL if previous is None else previous)


@contextlib.contextmanager
def deferring_interrupt() -> Iterator[None]:
    """The first signal only sets `stopping`, and interrupts once this block is left."""
    _thread.defers, _thread.is_due = True, False
    try:
        yield
    finally:
        _thread.defers = False
        if _thread.is_due:
            raise KeyboardInterrupt


def interrupt() -> None:
    """For a handler, which runs on the main thread."""
    _thread.is_due = getattr(_thread, "defers", False) and not stopping.is_set()
    stopping.set()
    if not _thread.is_due:
        raise KeyboardInterrupt
