"""Decides when a still picture is drawn again, for the sake of the timeline."""

import math
import time
from typing import NamedTuple, Self

from ..engine.driver import State
from ..engine.player import Player

_PERIOD = 0.25  # seconds between such redraws


class TimelineState(NamedTuple):
    state: State
    cache_revision: int
    problem: str | None
    cuts: list[int]
    length: int

    @classmethod
    def of(cls, player: Player, state: State) -> Self | None:
        """None while the next frame is coming anyway."""
        if player.transport.is_moving and not player.problem:
            return None
        revision, length = player.prefetcher.revision, player.clip.known_length()
        return cls(state, revision, player.problem, player.cuts(), length)


class TimelineChanges:
    def __init__(self) -> None:
        self._drawn: TimelineState | None = None
        self._drawn_at = 0.0

    def is_due(self, state: TimelineState | None, *, is_drawn: bool) -> bool:
        now = time.monotonic()
        if is_due := is_drawn or (state != self._drawn and now - self._drawn_at >= _PERIOD):
            self._drawn, self._drawn_at = state, now
        return is_due

    def wait_seconds(self, state: TimelineState | None) -> float:
        return math.inf if state == self._drawn else _PERIOD
