"""Drives a session off screen, as the window would."""

import threading
from collections.abc import Sequence

from ..base import notices
from ..base.arrays import Size
from ..base.errors import Error, log
from ..base.notation import SizeChoice, size_for
from ..pipeline.compose.compositor import fitted
from ..renderers.interface import Renderer
from .controller import Controller, Remote
from .engine.player import Player
from .session.session import Session


def run(
    session: Session,
    renderer: Renderer,
    size: SizeChoice | None = None,
    remotes: Sequence[Remote] = (),
) -> None:
    """Play until the session finishes. Without a size, each clip is drawn at its own."""
    news = threading.Event()
    session.wake = news.set
    told: set[str] = set()
    controller = Controller(session, lambda text: log.debug("%s", text), lambda text: None)
    controller.view.has_panels = False
    while not session.finished:
        news.clear()
        is_new = session.update(renderer)
        player = session.player
        if player.operator_problem:
            raise Error(player.operator_problem)
        if player.problem and player.problem not in told:
            told.add(player.problem)
            notices.warn(f"{player.problem}; holding the frame before")
        shape = player.clip.info.display_size
        controller.view.size = size_for(size, shape) or shape
        if is_new:
            _draw(player, renderer, controller.view.size)
        session.presented()
        for remote in remotes:
            remote.serve(controller)
        news.wait(session.wait_seconds())


def _draw(player: Player, renderer: Renderer, size: Size) -> None:
    if sides := player.sides(renderer):
        for placed in fitted(sides, player.review, size):
            renderer.present(placed.side.frame, placed.side.tone_map, size)


def summary(session: Session) -> str:
    counter, renderer = session.counter, session.renderer
    engine = f", on {renderer.backend} ({renderer.device})" if renderer else ""
    return (
        f"{counter.shown} frames shown at {counter.overall_fps:.1f} fps, "
        f"{counter.dropped} dropped{engine}"
    )
