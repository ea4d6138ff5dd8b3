"""Exceptions and the logger. A message is one line: the file, the cause and the remedy."""

import contextlib
import logging
from collections.abc import Iterable, Iterator

from .spelling import nearest

_MOST_LISTED = 30  # names in a message

# Notices go to standard error on the command line, and on screen in the window.
log = logging.getLogger("hdrplay")


class Error(Exception):
    """Bad input, or an environment that lacks something."""


class UsageError(Error):
    """A name or value that the caller got wrong."""


class FrameError(Error):
    """One frame cannot be read. The rest of its clip may be intact."""


class Pending(Error):
    """Work that the window must not wait for is under way. Ask again later."""


class Overdue(Pending):
    """It may never end, so nothing should wait for it any more."""


class NoDisplay(Error):
    """There is no screen to open a window on."""


def hint(name: str, known: Iterable[str]) -> str:
    """The way out from an unknown name: a good guess, or else the known ones."""
    names = sorted(known)
    if guess := did_you_mean(name, names):
        return guess
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return f"choose from {', '.join(names[:_MOST_LISTED])}{more}"


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Empty unless the guess is good."""
    meant = nearest(name, known)
    return f"did you mean {meant}?" if meant else ""


def cause(error: BaseException) -> str:
    """Another library's or the system's error, as a clause on one line."""
    text = getattr(error, "strerror", None) or str(error) or type(error).__name__
    line = " ".join(text.split()).rstrip(".")
    return line[0].lower() + line[1:] if line[1:2].islower() else line


@contextlib.contextmanager
def reporting_errors() -> Iterator[None]:
    """Log and swallow any exception, so that it never costs the user their window."""
    try:
        yield
    except Error as error:
        log.warning("%s", error)
    except Exception as error:
        log.warning("that did not work: %s (%s)", cause(error), type(error).__name__)
        log.debug("its traceback:", exc_info=True)


@contextlib.contextmanager
def collecting_warnings() -> Iterator[list[logging.LogRecord]]:
    """Those that any thread logs meanwhile. They are still shown."""
    records: list[logging.LogRecord] = []

    def collect(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING:
            records.append(record)
        return True

    log.addFilter(collect)  # A handler would silence a program that has none of its own.
    try:
        yield records
    finally:
        log.removeFilter(collect)
