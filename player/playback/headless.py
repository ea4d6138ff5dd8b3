"""Drives a session off screen, as the window would."""

import contextlib
import threading
from collections.abc import Sequence

from ..base import notices
from ..base.errors import log
from ..base.notation import size_for
from ..base.notices import Kind, Notice
from ..renderers.choose import open_renderer
from ..renderers.interface import Renderer
from ..sources.discovery.remote import download_of
from .controller import Controller, Remote
from .session.session import Session


def play(session: Session, remotes: Sequence[Remote] = ()) -> None:
    """Until the session finishes, on the back end and at the size that its options give."""
    backend, needs_shader = session.options.backend, session.player.look.needs_shader
    with contextlib.closing(open_renderer(backend, needs_shader=needs_shader)) as renderer:
        run(session, renderer, remotes)


def run(session: Session, renderer: Renderer, remotes: Sequence[Remote] = ()) -> None:
    news = threading.Event()
    session.wake = news.set
    told: set[str] = set()
    controller = Controller(session, lambda text: log.debug("%s", text), lambda text: None)
    controller.view.has_panels = False
    was_served = False
    while not session.finished:
        news.clear()
        is_new = session.update(renderer)
        player = session.player
        if error := player.operator_error:
            raise error
        if not remotes and (download := download_of(player.clip)):
            download.check()  # Nobody could open it again.
        if (problem := player.problem) and problem not in told:
            told.add(problem)
            text = f"{problem}; holding the frame before"
            number = player.clip.number(player.displayed_index)
            notices.post(Notice(Kind.WARNING, text, player.clip.name, number))
        shape = player.clip.info.display_size
        controller.view.size = size_for(session.options.size, shape) or shape
        if (is_new or was_served) and (composition := controller.view.composition()):
            renderer.draw(composition)
        session.presented()
        was_served = controller.serve(remotes)
        news.wait(session.wait_seconds())
    controller.close()


def summary(session: Session) -> str:
    counter, renderer = session.counter, session.renderer
    engine = f", on {renderer.backend} ({renderer.device})" if renderer else ""
    return (
        f"{counter.shown} frames shown at {counter.overall_fps:.1f} fps, "
        f"{counter.dropped} dropped{engine}"
    )
