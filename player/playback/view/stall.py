"""Tells when the picture has kept the viewer waiting, as a slow disk or server makes it."""

from ..engine.driver import State
from ..session.placeholder import Placeholder
from ..session.session import Session

PATIENCE = 0.6  # seconds. An ordinary seek is over sooner, and should flash nothing.


class Stall:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._shown: object = None
        self.since: float | None = None  # when the wait began

    def word(self, now: float) -> str:
        """What to call the wait, or "" if there is none worth telling of. Call it often."""
        word, player = self._waiting_for(), self._session.player
        shown = None if self._session.is_opening else player.displayed_index
        if not word:
            self.since = None
        elif self.since is None or shown != self._shown:
            self.since = now
        self._shown = shown
        return word if self.since is not None and now - self.since >= PATIENCE else ""

    def _waiting_for(self) -> str:
        session, player = self._session, self._session.player
        if isinstance(session.source, Placeholder) or player.busy_with or player.problem:
            return ""  # These tell of themselves.
        if (state := session.state) is State.OPENING:
            return "Opening"
        if session.layout == "review" and not player.clip.sequential:
            return ""  # Heavy frames are slow by nature, and it would flash over each.
        is_behind = state is State.PLAYING and player.displayed_index != player.transport.index
        if is_behind or state in (State.SEEKING, State.BUFFERING):
            return "Buffering" if player.transport.playing else "Loading"
        return ""
