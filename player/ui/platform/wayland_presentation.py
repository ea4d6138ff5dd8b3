"""Asks the compositor when each swap reached the screen, by the presentation-time protocol."""

import time
from collections.abc import Callable

from .wayland_client import WaylandInterface, WaylandProxy, WaylandQueue

_PRESENTATION = WaylandInterface(
    "wp_presentation", {"destroy": "", "feedback": "on"}, {"clock_id": "u"}
)
_FEEDBACK = WaylandInterface(
    "wp_presentation_feedback", {}, {"sync_output": "o", "presented": "uuuuuuu", "discarded": ""}
)


class Presentation:
    """It must be closed before GLFW is."""

    def __init__(self, display: int, surface: int) -> None:
        self._queue, self._surface = WaylandQueue(display), surface
        self._clocks: list[int] = []
        self._proxy = self._queue.bind(_PRESENTATION, lambda _, clock: self._clocks.append(clock))
        self._open: set[WaylandProxy] = set()
        self._answered: list[WaylandProxy] = []

    def ask(self, on_shown: Callable[[float, float], None]) -> None:
        """About the next swap. The answer is a time by `perf_counter`, and the refresh period."""
        if not self._proxy:
            return

        def listener(event: str, *details: int) -> None:
            if event == "presented":
                high, low, nanoseconds, period = details[:4]
                ago = time.clock_gettime(self._clocks[0]) - (high << 32 | low) - nanoseconds / 1e9
                on_shown(time.perf_counter() - ago, period / 1e9)
            if event != "sync_output":
                self._answered.append(feedback)

        feedback = self._proxy.create("feedback", _FEEDBACK, self._surface, listener=listener)
        self._open.add(feedback)

    def dispatch(self) -> None:
        """Give the answers that have come."""
        self._queue.dispatch()
        while self._answered:  # A listener must outlive its own call.
            self._open.remove(feedback := self._answered.pop())
            feedback.destroy()

    def close(self) -> None:
        for each in filter(None, (*self._open, self._proxy)):
            each.destroy()
        self._queue.close()
