"""The on-screen display: notices that show for a moment."""

import contextlib
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple, Self

from ..base import notices
from ..base.notices import Kind, Notice

_MOST_AT_ONCE = 3
_MOST_EARLY = 12
_SECONDS_TO_NOTICE = 1.2
_SECONDS_TO_NOTICE_A_WARNING = 4.0  # Nobody is expecting it.
_SECONDS_A_CHARACTER = 0.05
_LONGEST_SECONDS = 10.0


class _Showing(NamedTuple):
    notice: Notice
    until: float


class Osd:
    """Holds the answer to the last action, and the latest notices from any thread.

    Those from before there is a window wait for it, and then take turns.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self.wake: Callable[[], None] | None = None  # the window's, once there is one
        self._clock = clock
        self._answer = self._ongoing = _Showing(Notice(Kind.INFO, ""), 0)
        self._latest: deque[_Showing] = deque(maxlen=_MOST_AT_ONCE)
        self._waiting: list[Notice] = []
        self._early: list[_Showing] = []  # whose turn it is
        self._lock = threading.Lock()

    @contextlib.contextmanager
    def listening(self) -> Iterator[Self]:
        with notices.listening(self.add):
            yield self

    def say(self, text: str) -> None:
        """Replaces the last thing said, so that a held key does not fill the screen."""
        self._answer = self._timed(Notice(Kind.INFO, text))

    def keep_saying(self, text: str) -> None:
        """It stays until an empty text takes its place."""
        self._ongoing = _Showing(Notice(Kind.INFO, text), math.inf if text else 0)

    def add(self, notice: Notice) -> None:
        if notice.kind is Kind.OPERATOR:  # The status line has it already.
            return
        with self._lock:
            if self.wake:
                for repeated in [each for each in self._latest if each.notice == notice]:
                    self._latest.remove(repeated)
                self._latest.append(self._timed(notice))
                self.wake()
            elif notice not in self._waiting and len(self._waiting) < _MOST_EARLY:
                self._waiting.append(notice)

    def show_early(self) -> None:
        """Give the next early notices their turn. Call it often, once the user has a picture."""
        now = self._clock()
        self._early = [each for each in self._early if each.until > now]
        while self._waiting and len(self._early) < _MOST_AT_ONCE:
            self._early.append(self._timed(self._waiting.pop(0)))

    def current(self) -> list[Notice]:
        now = self._clock()
        every = self._answer, *self._early, *self._latest.copy(), self._ongoing
        return [each.notice for each in every if each.until > now]

    def _timed(self, notice: Notice) -> _Showing:
        least = _SECONDS_TO_NOTICE_A_WARNING if notice.is_warning else _SECONDS_TO_NOTICE
        seconds = min(least + _SECONDS_A_CHARACTER * len(notice.text), _LONGEST_SECONDS)
        return _Showing(notice, self._clock() + seconds)
