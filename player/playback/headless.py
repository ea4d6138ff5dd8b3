"""Drives a session off screen, as the window would."""

import threading

from ..base.arrays import Size
from ..base.errors import Error, log
from ..renderers.interface import Renderer
from .session import Session


def run(session: Session, renderer: Renderer, size: Size | None = None) -> None:
    """Play until the session finishes. Without a size, each clip is drawn at its own."""
    news = threading.Event()
    session.wake = news.set
    told: set[str] = set()
    while not session.finished:
        news.clear()
        is_new = session.update(renderer)
        player = session.player
        if player.operator_problem:
            raise Error(player.operator_problem)
        if player.problem and player.problem not in told:
            told.add(player.problem)
            log.warning("%s; holding the frame before", player.problem)
        if is_new and (prepared := player.prepared):
            target = size or player.clip.info.display_size
            renderer.present(prepared.frame, prepared.tone_map, target)
        session.presented()
        news.wait(session.wait_seconds())


def summary(session: Session) -> str:
    counter, renderer = session.counter, session.renderer
    engine = f", on {renderer.backend} ({renderer.device})" if renderer else ""
    return (
        f"{counter.shown} frames shown at {counter.overall_fps:.1f} fps, "
        f"{counter.dropped} dropped{engine}"
    )
