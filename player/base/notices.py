"""Notices: all that the user is told besides results, as values on one channel.

The terminal, the window and a batch's summary listen to it. Each notice is logged too.
"""

import contextlib
import enum
import inspect
import logging
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .addresses import masked
from .errors import Error, cause, log

# With this set, a command prints its notices and its progress as JSON, one object a line.
JSON_LINES_VARIABLE = "HDRPLAY_JSON_LINES"


class Kind(enum.StrEnum):
    INFO = "info"
    IGNORED = "ignored"  # A setting has no effect. A program gets a Python warning.
    ADVICE = "advice"  # The result is as asked, though perhaps not as meant.
    WARNING = "warning"  # The result has a flaw.
    OPERATOR = "operator"  # A user's operator fails. The window shows that for as long as it does.
    ERROR = "error"  # The command has stopped.


@dataclass(frozen=True)
class Notice:
    kind: Kind
    text: str  # one whole line, with the source's name
    source: str | None = None
    frame: int | None = None  # by the source's own numbers

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", masked(self.text))
        object.__setattr__(self, "source", self.source and masked(self.source))

    @property
    def is_warning(self) -> bool:
        return self.kind is not Kind.INFO


class IgnoredSettingWarning(UserWarning):
    """The Python warning for `Kind.IGNORED`."""


Listener = Callable[[Notice], None]
_listeners: list[Listener] = []


@contextlib.contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """It is called on whichever thread posts."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def post(notice: Notice) -> None:
    for listener in _listeners.copy():
        listener(notice)
    # With no handler, logging prints warnings, and a program would get this kind twice.
    is_quiet = notice.kind in (Kind.INFO, Kind.IGNORED)
    log.log(logging.INFO if is_quiet else logging.WARNING, notice.text, extra={"notice": notice})
    if notice.kind is Kind.IGNORED:
        warnings.warn(notice.text, IgnoredSettingWarning, stacklevel=_caller_level())


def warn(text: str, source: object = None, kind: Kind = Kind.WARNING) -> None:
    """The line starts with the source, if there is one."""
    post(Notice(kind, text) if source is None else Notice(kind, f"{source}: {text}", str(source)))


def inform(text: str, source: object = None) -> None:
    warn(text, source, Kind.INFO)


class Once:
    """For a warning that would otherwise come with every frame, poll or source."""

    def __init__(self) -> None:
        self._told: set[tuple[str, object]] = set()

    def warn(self, text: str, source: object = None, kind: Kind = Kind.WARNING) -> None:
        if (text, source) not in self._told:
            self._told.add((text, source))
            warn(text, source, kind)


@contextlib.contextmanager
def reporting_errors() -> Iterator[None]:
    """Post and swallow any exception, so that it never costs the user their window."""
    try:
        yield
    except Error as error:
        warn(error.reason, error.source)
    except Exception as error:
        warn(f"that did not work: {cause(error)} ({type(error).__name__})")
        log.debug("its traceback:", exc_info=True)


def _caller_level() -> int:
    """The stack level of the program's own line, as seen from this function's caller."""
    package, frame, level = __name__.partition(".")[0], inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == package:
        frame, level = frame.f_back, level + 1
    return level
