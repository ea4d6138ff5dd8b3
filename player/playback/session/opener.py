"""Opens sources on a worker thread, and hands back players in the order they were asked for."""

import contextlib
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from ...base import notices
from ...base.errors import Error
from ...base.notices import reporting_errors
from ...model.clip import Clip
from ...model.selection import Selection
from ...pipeline.track import Track, Tracks
from ...settings.playing import PlaylistItem, PlayOptions
from ...sources.discovery.comparing import Comparison
from ...sources.discovery.remote import download_of
from ...sources.live import LiveImage
from ...tonemapping.look import Look
from ..audio.opening import open_sound
from ..engine.counter import FrameCounter
from ..engine.player import Player
from .placeholder import Placeholder
from .playlist import BorrowedClip, NamedSource

Guard = Callable[[], contextlib.AbstractContextManager[None]]  # reports and swallows an error


class Opening(NamedTuple):
    find: Callable[[], Sequence[PlaylistItem]]  # The first of these that opens is played.
    options: PlayOptions
    is_manual: bool = False  # It takes over the frame, marks and layer, where it has them.
    must_compare: bool = False  # Otherwise it plays alone if B will not open.
    notes_failure: bool = False  # It is the item that is tried, and not a layer or B.
    replaces: PlaylistItem | None = None  # in the playlist, as another version of it


class Opened(NamedTuple):
    items: Sequence[PlaylistItem]  # the one that opened, then those after it
    player: Player
    is_manual: bool
    replaces: PlaylistItem | None


class Opener:
    def __init__(
        self, look: Look, counter: FrameCounter, wake: Callable[[], None], guard: Guard
    ) -> None:
        self.skipped = 0  # sources that `once` went past because they would not open
        self._failed: dict[int, PlaylistItem] = {}  # by id, which holding the item keeps unique
        self._look, self._counter, self._wake, self._guard = look, counter, wake, guard
        self._worker = ThreadPoolExecutor(1, "hdrplay-opener")
        self._pending: deque[Future[Opened | None]] = deque()

    @property
    def is_busy(self) -> bool:
        return bool(self._pending)

    def has_failed(self, item: PlaylistItem) -> bool:
        """Whether it would not open when it was last tried."""
        return id(item) in self._failed

    def first(self, item: PlaylistItem, options: PlayOptions) -> Future[Player]:
        """Its errors are the caller's."""
        return self._worker.submit(self._load, item, options, must_compare=True)

    def request(self, opening: Opening) -> None:
        self._pending.append(self._worker.submit(self._open, opening))
        self._pending[-1].add_done_callback(lambda _: self._wake())

    def results(self, *, waiting: bool) -> Iterator[Opened | None]:
        """None for a request of which nothing opened."""
        while self._pending and (waiting or self._pending[0].done()):
            yield self._pending.popleft().result()

    def dispose(self, player: Player) -> None:
        self._worker.submit(player.close)

    def close(self) -> None:
        self._worker.shutdown()

    def _open(self, opening: Opening) -> Opened | None:
        items: Sequence[PlaylistItem] = ()
        with self._guard():
            items = opening.find()
        for position, item in enumerate(items):
            with self._guard():
                player = self._reload(item, opening)
                return Opened(items[position:], player, opening.is_manual, opening.replaces)
            self.skipped += opening.options.once
            if opening.notes_failure:
                self._failed[id(item)] = item
        return None

    def _reload(self, item: PlaylistItem, opening: Opening) -> Player:
        _, options, is_manual, must_compare, *_ = opening
        if is_manual and options.input_options.layer:
            with contextlib.suppress(Error):
                return self._load(item, options, must_compare=must_compare, relist=True)
            options = options.with_layer(None)
        return self._load(item, options, must_compare=must_compare, relist=True)

    def _load(self, item: PlaylistItem, options: PlayOptions, **how: bool) -> Player:
        player = self._player_of(item, options, **how)
        player.prefetcher.on_change = player.subtitles.on_change = self._wake
        self._failed.pop(id(item), None)
        return player

    def _player_of(
        self, item: PlaylistItem, options: PlayOptions, *, must_compare: bool, relist: bool = False
    ) -> Player:
        """Decodes a frame, so it is not for the thread that draws.

        With `relist` it takes in the frames that have arrived since the item was found.
        """
        if isinstance(item, Placeholder):
            blank = Tracks(Track.of(item.open(options.input_options), self._look))
            return Player(blank, replace(options, selection=Selection()), self._counter)
        if isinstance(item, LiveImage) or isinstance(options.compare, LiveImage):
            options = replace(options, use_index=False)
        reading = options.input_options
        if options.compare:  # Two sources are matched by their frames' numbers.
            reading = replace(reading, may_estimate=False)
        with contextlib.ExitStack() as owned:

            def opened(each: PlaylistItem) -> Clip:
                clip = each.open(reading)
                if not isinstance(each, BorrowedClip):
                    owned.enter_context(clip)
                newer = clip.relisted() if relist else None
                return clip if newer is None else newer

            clip, other = opened(item), None
            try:
                if given := options.compare:
                    name = given.name if isinstance(given, NamedSource) else given
                    other = Comparison.of(name, lambda: opened(given)).beside(clip, reading, owned)
            except Error as error:
                if must_compare:
                    raise
                notices.warn(f"{error}; so {clip.name} is shown alone")
            audio = open_sound(clip, options, owned, is_strict=not relist)
            if not isinstance(item, BorrowedClip) and (download := download_of(clip)):
                download.is_patient = not options.headless
                owned.callback(download.close)  # first, which frees the sound's reader too
            tracks = Track.of(clip, self._look).beside(other)
            player = Player(tracks, options, self._counter, audio=audio)
            player.owned = owned.pop_all()
            with reporting_errors():
                player.subtitles.show_chosen(automatic=True)
            return player
