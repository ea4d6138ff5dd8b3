"""Turns failures into notices."""

import contextlib
from collections.abc import Iterator

from ..base.errors import Error, cause, log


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
