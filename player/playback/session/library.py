"""Finding things to watch: folders to browse, recent sources, and films to go on with."""

import contextlib
import os
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from ... import sources
from ...base.errors import Error, cause
from ...sources.discovery.numbering import natural_order
from ...sources.discovery.remote import RemoteSource
from ..engine.player import Player
from . import closing, recent
from .choices import Choices
from .recent import Visit
from .session import Session

_LONG_FILM = 600.0  # seconds
_UNDER_WAY = 30.0  # seconds from either end, within which there is nothing to go on from


class FolderListing(NamedTuple):
    folder: Path
    folders: Sequence[str] = ()
    clips: Sequence[sources.Source] = ()
    problem: str = ""
    is_complete: bool = True


class Library:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.listing: FolderListing | None = None
        self.visits: list[Visit] = []  # the latest first
        self._keeps_history = False
        self._watched: dict[str, Visit] = {}  # in this run, the latest last
        self._player: Player | None = None
        self._path = ""  # of its source, if that has one
        self._left: Visit | None = None  # the earlier visit, while it can be gone on with

    def keep_history(self) -> None:
        self._keeps_history, self.visits = True, recent.load()

    @property
    def resume_point(self) -> float | None:
        """Where this film was left, for as long as it is still near its beginning."""
        player = self._session.player
        is_at_start = player is self._player and player.transport.seconds < _UNDER_WAY
        return self._left.seconds if self._left and is_at_start else None

    def decline_resuming(self) -> None:
        self._left = None

    def restore_choices(self) -> None:
        """The tracks, delays and volume that the film was left with."""
        if self._left and self._player:
            self._left.choices.unless_in(self._player.options).apply_to(self._player)

    def follow(self) -> None:
        """Call it after each frame. It does not touch the disk."""
        player, source = self._session.player, self._session.source
        if not self._keeps_history:
            return
        if player is not self._player:
            path = _path_of(source)
            if isinstance(source, RemoteSource):  # A list may write a space, and a browser %20.
                path = next((v.path for v in self.visits if unquote(v.path) == unquote(path)), path)
            if path != self._path:
                self._left = next((v for v in self.visits if v.path == path and v.seconds), None)
            self._player, self._path = player, path
            self._watched.pop(path, None)
        if self._path and (visit := self._visit(player)) not in self.visits[:1]:
            self.visits = [visit, *(each for each in self.visits if each.path != visit.path)]
        if self._path:
            self._watched[self._path] = self.visits[0]

    def close(self) -> None:
        if visits := [*reversed(self._watched.values())]:
            closing.save_in_time("the list of recent sources", lambda: recent.remember(visits))

    def browse(self, folder: Path | None = None) -> None:
        """List it on a thread of its own, since it may be huge or far away."""
        source = self._session.source
        beside = Path("" if isinstance(source, RemoteSource) else _path_of(source)).parent
        folder = Path(os.path.abspath(folder or beside))  # noqa: PTH100 (It takes ".." away.)
        self.listing = waiting = FolderListing(folder, is_complete=False)

        def run() -> None:
            listing = _listed(folder)
            if self.listing is waiting:
                self.listing = listing
                self._session.wake()

        threading.Thread(target=run, name="hdrplay-browser", daemon=True).start()

    def _visit(self, player: Player) -> Visit:
        clip, seconds = player.clip, float(int(player.transport.seconds))
        length = clip.time(clip.known_length())
        if seconds < _UNDER_WAY:
            return self._left or Visit(self._path)  # A glance at the beginning loses nothing.
        self._left = None
        is_over = clip.is_indexed() and seconds > length - _UNDER_WAY
        if clip.sequential and length >= _LONG_FILM and not is_over:
            return Visit(self._path, seconds, Choices.of(player))
        return Visit(self._path)


def _path_of(source: object) -> str:
    """Empty for the demo, and for what is neither on disk nor on a server."""
    if isinstance(source, RemoteSource):
        return source.label
    if not isinstance(source, sources.Source) or source.title:
        return ""
    return str((source.folder / source.name).absolute())


def _listed(folder: Path) -> FolderListing:
    try:
        with os.scandir(folder) as entries:
            folders = [each.name for each in entries if each.name[0] != "." and each.is_dir()]
    except OSError as error:
        return FolderListing(folder, problem=cause(error))
    clips: list[sources.Source] = []
    with contextlib.suppress(Error):
        clips = sources.directly_in(folder)
    return FolderListing(folder, sorted(folders, key=natural_order), clips)
