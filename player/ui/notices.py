"""Messages that show on screen for a moment."""

import logging
import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

_MOST_AT_ONCE = 3
_SECONDS_TO_NOTICE = 1.2
_SECONDS_A_CHARACTER = 0.05
_LONGEST_SECONDS = 10.0


@dataclass(frozen=True)
class Notice:
    text: str
    until: float
    is_warning: bool = False


class Notices(logging.Handler):
    """Holds the answer to the last action, and the latest log records from any thread."""

    def __init__(
        self, wake: Callable[[], None], clock: Callable[[], float] = time.monotonic
    ) -> None:
        super().__init__(logging.INFO)
        self._wake, self._clock = wake, clock
        self._answer = self._ongoing = Notice("", 0)
        self._logged: deque[Notice] = deque(maxlen=_MOST_AT_ONCE)

    def say(self, text: str) -> None:
        """Replaces the last thing said, so that a held key does not fill the screen."""
        self._answer = self._notice(text)

    def keep_saying(self, text: str) -> None:
        """It stays until an empty text takes its place."""
        self._ongoing = Notice(text, math.inf if text else 0)

    def emit(self, record: logging.LogRecord) -> None:
        notice = self._notice(record.getMessage(), is_warning=record.levelno >= logging.WARNING)
        for repeated in [each for each in self._logged if each.text == notice.text]:
            self._logged.remove(repeated)
        self._logged.append(notice)
        self._wake()

    def current(self) -> list[Notice]:
        now = self._clock()
        every = self._answer, *self._logged.copy(), self._ongoing
        return [each for each in every if each.until > now]

    def _notice(self, text: str, *, is_warning: bool = False) -> Notice:
        seconds = min(_SECONDS_TO_NOTICE + _SECONDS_A_CHARACTER * len(text), _LONGEST_SECONDS)
        return Notice(text, self._clock() + seconds, is_warning)
