"""Messages that show on screen for a moment."""

import contextlib
import logging
import math
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

from ..base.errors import log

_MOST_AT_ONCE = 3
_MOST_EARLY = 12
_SECONDS_TO_NOTICE = 1.2
_SECONDS_TO_NOTICE_A_WARNING = 4.0  # Nobody is expecting it.
_SECONDS_A_CHARACTER = 0.05
_LONGEST_SECONDS = 10.0


@dataclass(frozen=True)
class Notice:
    text: str
    until: float
    is_warning: bool = False


class Notices(logging.Handler):
    """Holds the answer to the last action, and the latest log records from any thread.

    Records from before there is a window wait for it, and then take turns.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__(logging.INFO)
        self.wake: Callable[[], None] | None = None  # the window's, once there is one
        self._clock = clock
        self._answer = self._ongoing = Notice("", 0)
        self._logged: deque[Notice] = deque(maxlen=_MOST_AT_ONCE)
        self._waiting: list[tuple[str, bool]] = []
        self._early: list[Notice] = []  # whose turn it is

    @contextlib.contextmanager
    def listening(self) -> Iterator[Self]:
        """Take the log's records. It may be nested."""
        if self in log.handlers:
            yield self
            return
        level = log.level
        log.setLevel(min(log.getEffectiveLevel(), logging.INFO))
        log.addHandler(self)
        try:
            yield self
        finally:
            log.removeHandler(self)
            log.setLevel(level)

    def say(self, text: str) -> None:
        """Replaces the last thing said, so that a held key does not fill the screen."""
        self._answer = self._notice(text, False)

    def keep_saying(self, text: str) -> None:
        """It stays until an empty text takes its place."""
        self._ongoing = Notice(text, math.inf if text else 0)

    def emit(self, record: logging.LogRecord) -> None:
        if getattr(record, "is_on_screen", False):
            return
        if not (log.handlers[1:] or logging.root.handlers) and record.levelno >= logging.WARNING:
            print(record.getMessage(), file=sys.stderr)  # as logging does when nothing listens
        self.add(record.getMessage(), is_warning=record.levelno >= logging.WARNING)

    def add(self, text: str, *, is_warning: bool) -> None:
        message = text, is_warning
        if self.wake is None:
            if message not in self._waiting and len(self._waiting) < _MOST_EARLY:
                self._waiting.append(message)
            return
        notice = self._notice(*message)
        for repeated in [each for each in self._logged if each.text == notice.text]:
            self._logged.remove(repeated)
        self._logged.append(notice)
        self.wake()

    def show_early(self) -> None:
        """Give the next early records their turn. Call it often, once the user has a picture."""
        now = self._clock()
        self._early = [each for each in self._early if each.until > now]
        while self._waiting and len(self._early) < _MOST_AT_ONCE:
            self._early.append(self._notice(*self._waiting.pop(0)))

    def current(self) -> list[Notice]:
        now = self._clock()
        every = self._answer, *self._early, *self._logged.copy(), self._ongoing
        return [each for each in every if each.until > now]

    def _notice(self, text: str, is_warning: bool) -> Notice:
        least = _SECONDS_TO_NOTICE_A_WARNING if is_warning else _SECONDS_TO_NOTICE
        seconds = min(least + _SECONDS_A_CHARACTER * len(text), _LONGEST_SECONDS)
        return Notice(text, self._clock() + seconds, is_warning)
