"""A cut holds each of its videos open, and the system allows a process only so many files."""

import contextlib
import errno
import os
from collections.abc import Iterator

from ...base.errors import Error


def is_crowded(error: Exception) -> bool:
    """By its words, since FFmpeg's errors and our own keep no number."""
    return os.strerror(errno.EMFILE).lower() in str(error).lower()


@contextlib.contextmanager
def explained(name: str) -> Iterator[None]:
    """Blames the cut, and not the source that happened to come next."""
    try:
        yield
    except (Error, OSError) as error:
        if not is_crowded(error):
            raise
        problem = "it has more videos than may be open at once; raise ulimit -n, or split it"
        raise Error(problem, source=name) from error
