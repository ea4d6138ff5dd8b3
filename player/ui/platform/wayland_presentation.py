"""Asks the compositor when a swap reached which screen, by the presentation-time protocol."""

import math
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
        self.is_offered = self._proxy is not None
        self._open: set[WaylandProxy] = set()
        self._answered: list[WaylandProxy] = []
        # The screen that has most of the window, as addresses of wl_output, and when it had.
        self.outputs: list[int] = []
        self.outputs_at = -math.inf  # by `monotonic`

    def ask(self, on_shown: Callable[[float, float], None] | None) -> None:
        """About the next swap. The answer is a time by `perf_counter`, and the refresh period."""
        if not self._proxy:
            return
        asked_at, outputs = time.monotonic(), list[int]()

        def listener(event: str, *details: int) -> None:
            if event == "sync_output":  # once for each time that this process has bound it
                outputs.append(details[0])
                return
            self._answered.append(feedback)
            if event == "presented":
                self.outputs, self.outputs_at = outputs, asked_at
            if event == "presented" and on_shown:
                high, low, nanoseconds, period = details[:4]
                ago = time.clock_gettime(self._clocks[0]) - (high << 32 | low) - nanoseconds / 1e9
                on_shown(time.perf_counter() - ago, period / 1e9)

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
