"""Bounds the wait for work at the end of a session, since storage may never answer."""

import threading
from collections.abc import Callable

from ...base import notices
from ...base.notices import reporting_errors

PATIENCE = 3.0  # seconds


def finishes(work: Callable[[], object], seconds: float) -> bool:
    """Whether it did in that time. If not, it goes on for as long as the process does."""

    def run() -> None:
        with reporting_errors():
            work()

    thread = threading.Thread(target=run, name="hdrplay-closer", daemon=True)
    thread.start()
    thread.join(seconds)
    return not thread.is_alive()


def save_in_time(what: str, save: Callable[[], object]) -> None:
    """For what is not worth keeping a process alive for."""
    if not finishes(save, PATIENCE):
        notices.warn(f"{what} is not saved, as the config folder does not answer; check its disk")
