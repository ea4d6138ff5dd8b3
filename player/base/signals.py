"""The signals that ask a process to stop."""

import _thread
import contextlib
import signal
import sys
import threading
from collections.abc import Callable, Iterator

# Ctrl-C, a farm's kill, a closed terminal, and Ctrl-Break on Windows
_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_AGAIN = 0.02  # seconds

stopping = threading.Event()  # A signal has ended the command, so long work should be given up.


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
def repeating_lost_interrupts() -> Iterator[None]:
    """Python drops one that is raised in a finaliser, or in a callback from C such as LLVM's."""
    before, timers = sys.unraisablehook, []

    def hook(lost: "sys.UnraisableHookArgs") -> None:
        if not isinstance(lost.exc_value, KeyboardInterrupt):
            before(lost)
            return
        timers.append(threading.Timer(_AGAIN, _thread.interrupt_main))
        timers[-1].start()

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = before
        for timer in timers:
            timer.cancel()
