"""Sets up `--control` and `--listen`. Neither is imported unless it is asked for."""

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..base import notices
from ..playback.controller import Remote
from ..playback.session.session import Session

if TYPE_CHECKING:
    from ..playback.remote.tev_server import TevServer


def listening(port: int | None, stack: contextlib.ExitStack) -> "TevServer | None":
    """Takes the port before anything slow, so that an eager client is queued and not refused."""
    if port is None:
        return None
    from ..playback.remote.tev_server import TevServer

    server = stack.enter_context(contextlib.closing(TevServer(port)))
    notices.inform(f"listening on {server.address}")
    return server


def answer_stream(stack: contextlib.ExitStack) -> int:
    """Standard output's descriptor. What a user's operator prints goes to standard error."""
    descriptor = sys.stdout.fileno()
    stack.enter_context(contextlib.redirect_stdout(sys.stderr))
    return descriptor


@contextlib.contextmanager
def attached(
    session: Session, server: "TevServer | None", answers: int | None
) -> Iterator[list[Remote]]:
    remotes: list[Remote] = []
    if server:
        from ..playback.remote.tev import TevRemote

        remotes.append(TevRemote(session, server))
    if answers is not None:
        from ..playback.remote.control import JsonControl

        # A reader of its own: Python could not exit while a thread held the lock of sys.stdin.
        remotes.append(JsonControl(session, os.fdopen(0, "rb", closefd=False), answers))
    yield remotes
    for remote in remotes:
        remote.close()
