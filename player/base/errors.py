"""Exceptions and the logger. A message is one line: the file, the cause and the remedy."""

import contextlib
import difflib
import logging
from collections.abc import Iterable, Iterator

# Notices go to standard error on the command line, and on screen in the window.
log = logging.getLogger("hdrplay")


class Error(Exception):
    """Bad input, or an environment that lacks something."""


class UsageError(Error):
    """A name or value that the caller got wrong."""


class FrameError(Error):
    """One frame cannot be read. The rest of its clip may be intact."""


class NoDisplay(Error):
    """There is no screen to open a window on."""


def hint(name: str, known: Iterable[str]) -> str:
    """A suggestion for an unknown name: the nearest known one, or else the whole list."""
    names = sorted(known)
    nearest = difflib.get_close_matches(name.lower(), names, n=1)
    return f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(names)}"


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
