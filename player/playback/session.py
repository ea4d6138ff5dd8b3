"""A playlist and the player of its current source: all that a window or a headless run drives."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Self

from ..base.errors import reporting_errors
from ..renderers.interface import Renderer
from ..tonemapping.look import Look
from . import playlist, saving
from .counter import FrameCounter
from .export_command import export_command
from .options import PlayOptions
from .player import Player, State
from .playlist import PlaylistItem

_REDRAW_PERIOD = 0.25  # seconds between redraws that only the timeline needs

_Opened = tuple[Sequence[PlaylistItem], Player]  # the item that opened, then those after it


class Session:
    """Sources open and close on a worker thread. The old one plays on until the new is ready."""

    def __init__(
        self,
        sources: Sequence[PlaylistItem],
        look: Look,
        options: PlayOptions,
        meanwhile: Callable[[], None] | None = None,
    ) -> None:
        """Waits for the first source to open, and runs `meanwhile` in that time."""
        self.sources = list(sources)
        self.source_index = self.requested_index = 0
        self.requested_layer: str | None = None
        self.options = options
        self.initial_look = look
        self.wake: Callable[[], None] = lambda: None  # Workers call it to end the caller's wait.
        self.on_source_change: Callable[[Player], None] = lambda previous: None
        self.counter = FrameCounter()
        self.renderer: Renderer | None = None  # the one last drawn with
        self.finished = False
        self.unopened = 0  # sources that `once` skipped because they would not open
        self._volume = 1.0, options.mute  # kept across sources with no audio
        self._worker = ThreadPoolExecutor(1, "hdrplay-opener")
        self._saver = ThreadPoolExecutor(1, "hdrplay-saver")  # One, so two saves get two names.
        self._opening: deque[Future[_Opened | None]] = deque()
        self._timeline: tuple[object, ...] = ()
        self._timeline_drawn_at = 0.0
        first = self._worker.submit(self._load, self.sources[0], options)
        if meanwhile:
            meanwhile()
        self._start(first.result())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.wake = lambda: None
        self.wait_until_open()
        self.player.close()
        self._worker.shutdown()
        self._saver.shutdown()

    @property
    def state(self) -> State:
        return State.OPENING if self._opening else self.player.state

    def open(self, *indices: int) -> None:
        """Switch to the first of these playlist items that opens. Each failure is a notice."""
        self.requested_index, items = indices[0], [self.sources[index] for index in indices]
        self._request(lambda: items, self.options)

    def add(self, paths: Sequence[str | Path]) -> None:
        """Put sources at the end of the playlist, and switch to the first of them that opens."""
        # Frame numbers, a layer and an audio file were meant for the sources on the command line.
        options = replace(self.options.with_layer(None), frames=None, audio=None)
        self._request(lambda: playlist.find(paths), options)

    def set_layer(self, name: str) -> None:
        item, self.requested_layer = self.sources[self.source_index], name
        self._request(lambda: [item], self.player.options.with_layer(name))

    def wait_until_open(self) -> None:
        while self._opening:
            self._switch(self._opening.popleft().result())

    def restart_off_screen(self) -> None:
        """Start again, to play once with no window."""
        self.options = replace(self.options, headless=True, once=True, paused=False)
        self.open(self.source_index)
        self.wait_until_open()
        self.player.transport.playing, self.player.transport.loop = True, "once"

    def update(self, renderer: Renderer) -> bool:
        """Never waits. Returns whether there is anything new to draw."""
        self.renderer = renderer
        while self._opening and self._opening[0].done():
            self._switch(self._opening.popleft().result())
        if self.options.once and self.state is State.ENDED and not self.finished:
            if following := range(self.source_index + 1, len(self.sources)):
                self.open(*following)
            else:
                self.finished = True
        is_new = self.player.update(renderer)
        timeline, now = self._timeline_state(), time.monotonic()
        is_due = timeline != self._timeline and now - self._timeline_drawn_at >= _REDRAW_PERIOD
        if is_new or is_due:
            self._timeline, self._timeline_drawn_at = timeline, now
        return is_new or is_due

    def presented(self) -> None:
        self.player.presented()

    def wait_seconds(self) -> float:
        if self.finished or (self.options.once and self.state is State.ENDED):
            return 0.0
        is_stale = self._timeline_state() != self._timeline
        return min(self.player.wait_seconds(), _REDRAW_PERIOD if is_stale else 1.0)

    def export_command(self) -> str:
        return export_command(self.sources[self.source_index], self.player, self.initial_look)

    def save_frame(self, *, hdr: bool) -> None:
        if (prepared := self.player.prepared) and self.renderer:
            clip, renderer = self.player.clip, None if hdr else self.renderer
            self._saver.submit(saving.save_job(clip, prepared, renderer))

    def report(self) -> dict[str, object]:
        player, counter = self.player, self.counter
        return {
            "frames_shown": counter.shown,
            "frames_dropped": counter.dropped,
            "seconds": counter.seconds,
            "fps": counter.overall_fps,
            "frame": player.clip.number(player.displayed_index),
            "backend": self.renderer.backend if self.renderer else None,
            "renderer": self.renderer.device if self.renderer else None,
            "look": player.look.settings(),
        }

    def _timeline_state(self) -> tuple[object, ...]:
        player = self.player
        if self.options.headless or (player.transport.is_moving and not player.problem):
            return ()  # The next frame is coming anyway.
        length = player.clip.known_length()
        return self.state, player.prefetcher.revision, player.problem, player.cuts(), length

    def _request(self, find: Callable[[], Sequence[PlaylistItem]], options: PlayOptions) -> None:
        def open_first() -> _Opened | None:
            items: Sequence[PlaylistItem] = ()
            with reporting_errors():
                items = find()
            for position, item in enumerate(items):
                with reporting_errors():
                    return items[position:], self._load(item, options)
                self.unopened += options.once
            return None

        self._opening.append(self._worker.submit(open_first))
        self._opening[-1].add_done_callback(lambda _: self.wake())

    def _load(self, item: PlaylistItem, options: PlayOptions) -> Player:
        player = playlist.open_player(item, self.initial_look, options, self.counter)
        player.prefetcher.on_change = lambda: self.wake()
        return player

    def _switch(self, opened: _Opened | None) -> None:
        old, was = self.player, self.player.transport
        moves_on = self.options.once and old.state is State.ENDED
        if opened is None:
            self.finished |= moves_on
        else:
            items, player = opened
            now = player.transport
            player.look, now.playing, now.loop = old.look, was.playing or moves_on, was.loop
            if old.audio:
                self._volume = old.audio.volume, old.audio.muted
            self._start(player)
            if items[0] is self.sources[self.source_index]:
                now.continue_from(was)
            else:
                if not any(items[0] is each for each in self.sources):
                    self.sources += items
                self.source_index = [id(each) for each in self.sources].index(id(items[0]))
                self.options = player.options
                self.on_source_change(old)
            self._worker.submit(old.close)
        if not self._opening:
            self.requested_index, self.requested_layer = self.source_index, None

    def _start(self, player: Player) -> None:
        self.player = player
        if player.audio:
            player.audio.volume, player.audio.muted = self._volume
