"""Untimed play: every frame, settled, as soon as the last one has been drawn."""

import functools

from ...pipeline.planning import lookahead
from ...pipeline.preparing import PreparedFrame
from ...pipeline.settled import Settler
from ...pipeline.track import Track
from ...renderers.interface import Renderer
from ...tonemapping.look import Look
from .driver import IDLE, Driver


class UntimedDriver(Driver):
    def wait_seconds(self) -> float:
        return 0.0 if self._is_moving and self._is_caught_up else IDLE

    @property
    def _is_moving(self) -> bool:
        return self._transport.playing

    @property
    def _is_running(self) -> bool:
        return True

    @functools.cached_property
    def _settler(self) -> Settler[PreparedFrame]:
        return Settler(self._prefetcher)

    def _advance(self, track: Track, renderer: Renderer) -> None:
        transport, presenter = self._transport, self._presenter
        if self._is_caught_up and transport.advance_frame():
            self.shown_index = None

        def attempt() -> PreparedFrame | None:
            self._show(transport.index, track, renderer, exact=True)
            return presenter.draft

        if transport.playing:
            showing = presenter.preparer.showing(transport.index)
            self._settler.poll(showing, self._upcoming(track.look), track.look, attempt)

    def _follow_plan(self, showing: int, look: Look) -> None:
        draft = self._presenter.draft
        if not (draft and self._is_moving):  # In play, each poll has made the plan.
            self._settler.plan(showing, self._upcoming(look), look, draft)

    def _upcoming(self, look: Look) -> list[int]:
        return self._transport.upcoming(lookahead(self._prefetcher, look))
