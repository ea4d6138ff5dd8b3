"""Runs commands. Keys, buttons, menus and tests all change the player through here."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar, dataclass_transform

from ..base import notices
from ..base.errors import log
from ..settings.playing import PlaylistItem
from .engine.player import Player
from .look_editor import LookEditor
from .session.background_export import BackgroundExport
from .session.library import Library
from .session.session import Session
from .view.view_state import ViewState

T = TypeVar("T")


@dataclass_transform(frozen_default=True)
class Command(ABC):
    """One thing that a user can ask for. A subclass's annotations are its arguments.

    They read as dataclasses do, but making a hundred of those would hold up the first picture.
    """

    def __init__(self, *values: object, **named: object) -> None:
        names = list(type(self).__annotations__)[: len(values)]
        vars(self).update(zip(names, values, strict=True), **named)

    def __hash__(self) -> int:
        return hash((type(self), *self._arguments().values()))

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other._arguments() == self._arguments()

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self._arguments().items())
        return f"{type(self).__name__}({arguments})"

    def _arguments(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in type(self).__annotations__}

    @abstractmethod
    def run(self, controller: "Controller") -> str | None:
        """Carry it out, and return any message for the on-screen display."""


class Controller:
    """It knows no window: a front end supplies `say` and `copy`, and draws what `view` holds."""

    def __init__(
        self, session: Session, say: Callable[[str], None], copy: Callable[[str], None]
    ) -> None:
        self.session, self.say, self.copy = session, say, copy
        self.editor = LookEditor(session)
        self.view = ViewState(session)
        self.library = Library(session)
        self.export: BackgroundExport | None = None
        self.preset_to_replace = ""  # Saving under this name again confirms it.
        self._superseded: list[PlaylistItem] = []  # They go once a newcomer has opened.
        session.on_source_change = self._announce_source

    @property
    def player(self) -> Player:
        return self.session.player

    def run(self, command: Command) -> None:
        log.debug("%s", command)
        with self.session.noting_failure():
            look = self.player.look
            if message := command.run(self):
                self.say(message)
            if self.player.look is not look:
                self._follow_input_space()

    def serve(self, remotes: "Sequence[Remote]") -> bool:
        """Give each its turn. Returns whether any has changed something."""
        return sum(each.serve(self) for each in remotes) > 0

    def open(self, paths: Sequence[str], *, replacing: bool = False) -> None:
        """Play these, at the end of the playlist or else in its place."""
        self._superseded = list(self.session.playlist.items) if replacing else []
        self.session.add(paths)

    def close(self) -> None:
        """An export is not lost because its window has closed."""
        self.library.close()
        if self.export and self.export.is_running:
            notices.inform(f"finishing the export of {self.export.out}; Ctrl-C cancels it")
            self.export.wait()

    def _follow_input_space(self) -> None:
        """The source is read in the look's input space, so a change of that opens it again."""
        if (wanted := self.player.options.under(self.player.look)) != self.player.options:
            self.session.options = wanted
            self.session.open(self.session.playlist.index)

    def _announce_source(self, previous: Player) -> None:
        """The zoom stays between sources of one shape, so that details can be compared."""
        sizes = (each.clip.info.display_size for each in (previous, self.player))
        self.view.zoom.carry_over(*sizes)
        self.view.region = None
        self._drop_superseded()
        playlist = self.session.playlist
        if (count := len(playlist.items)) > 1:
            self.say(f"{playlist.index + 1} of {count}: {playlist.label(playlist.index)}")

    def _drop_superseded(self) -> None:
        session, items, self._superseded = self.session, self._superseded, []
        if items and not any(each is session.source for each in items):
            session.remove(items, otherwise=session.source)


class Remote(Protocol):
    """Another program that controls the player. Its threads call `session.wake` with news."""

    def serve(self, controller: Controller) -> bool:
        """Called after each frame is drawn. Never waits, and tells whether it changed anything."""

    def close(self) -> None: ...


def cycled(current: T, ring: Sequence[T], by: int = 1) -> T:
    return ring[(ring.index(current) + by) % len(ring)]
