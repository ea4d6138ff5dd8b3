"""Counts the frames that were shown, dropped and mistimed."""

import math
from collections import deque

from .scheduler import FrameScheduler


class FrameCounter:
    def __init__(self) -> None:
        self.shown = 0
        self.dropped = 0
        self.dropped_here = 0  # of those, from the source now playing
        self.seconds = 0.0  # from the first frame shown to the last
        self.shown_at = self.dropped_at = -math.inf
        self.scheduler: FrameScheduler | None = None  # the window's, which outlasts each source
        self._first_time = 0.0
        self._recent: deque[float] = deque(maxlen=48)

    def count(self, now: float) -> None:
        if not self.shown:
            self._first_time = now
        self.shown += 1
        self.shown_at, self.seconds = now, now - self._first_time
        self._recent.append(now)

    def drop(self, count: int, now: float) -> None:
        self.dropped += count
        self.dropped_here += count
        self.dropped_at = now

    def start(self, now: float) -> None:
        """The clock starts. The wait for it, with the first frame up, is not playing time."""
        if self.shown == 1:
            self._first_time = now

    def interrupt(self) -> None:
        """A pause or a seek is no slowness, so it stays out of the recent rate."""
        self._recent.clear()

    @property
    def mistimed(self) -> int | None:
        """Frames held for the wrong number of refreshes, or None if no refresh could be seen."""
        return self.scheduler.mistimed if self.scheduler else None

    @property
    def fps(self) -> float:
        """The rate over the last few frames."""
        span = self._recent[-1] - self._recent[0] if self._recent else 0
        return (len(self._recent) - 1) / span if span else 0.0

    @property
    def overall_fps(self) -> float:
        return (self.shown - 1) / self.seconds if self.seconds else 0.0
