"""Exceptions and the logger. A message is one line: the file, the cause and the remedy."""

import logging
from collections.abc import Iterable

from .addresses import masked
from .spelling import nearest

_MOST_LISTED = 30  # names in a message

# It is for debugging. What the user is told goes through `notices`, which logs it here too.
log = logging.getLogger("hdrplay")


class Error(Exception):
    """Bad input, or an environment that lacks something."""

    def __init__(self, reason: object = "", *, source: object = None) -> None:
        super().__init__(masked(str(reason) if source is None else f"{source}: {reason}"))
        self.reason, self.source = masked(str(reason)), source


class UsageError(Error):
    """A name or value that the caller got wrong."""


class FrameError(Error):
    """One frame cannot be read. The rest of its clip may be intact."""


class Pending(Error):
    """Work that the window must not wait for is under way. Ask again later."""


class Busy(Pending):
    """The work is our own, such as compiling or baking a table, so it is nobody's fault."""


class Overdue(Pending):
    """It may never end, so nothing should wait for it any more."""


class NewerVersion(Error):
    """A later release wrote the file."""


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
