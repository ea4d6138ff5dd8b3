"""A playlist and the player of its current source: all that a window or a headless run drives."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

from .. import sources as source_finder
from ..base.errors import Error, log
from ..model.clip import Clip
from ..renderers.interface import Renderer
from ..tonemapping.look import Look
from . import saving
from .counter import FrameCounter
from .export_command import export_command
from .options import PlayOptions
from .player import Player
from .playlist import BorrowedClip, PlaylistItem

_STATE_PERIOD = 0.25  # seconds between redraws that only the timeline needs


class Session:
    def __init__(self, sources: Sequence[PlaylistItem], look: Look, options: PlayOptions) -> None:
        self.sources = list(sources)
        self.source_index = 0
        self.options = options
        self.initial_look = look
        self.wake: Callable[[], None] = lambda: None  # Workers call it when they have news.
        self.counter = FrameCounter()
        self.renderer: Renderer | None = None  # the one last drawn with
        self.finished = False
        self.unopened = 0  # sources that were passed over because they would not open
        self._source, self._input_options = self.sources[0], options.input_options
        self._savers: list[threading.Thread] = []
        self._state: tuple[object, ...] = ()
        self._state_drawn_at = 0.0
        self.player = self._start(self.sources[0], look, options)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.wake = lambda: None
        _stop(self.player, self._source)
        for saver in self._savers:
            saver.join()

    def open(self, source_index: int) -> None:
        source_index %= len(self.sources)
        self._replace_player(self.sources[source_index], self.options)
        self.source_index = source_index

    def add(self, paths: Sequence[str | Path]) -> None:
        """Put sources at the end of the playlist, and open the first of them."""
        found = source_finder.find(paths, whole_sequence=True)
        # Frame numbers, a layer and a sound file were meant for the sources on the command line.
        input_options = replace(self.options.input_options, layer=None)
        options = replace(self.options, input_options=input_options, frames=None, audio=None)
        self._replace_player(found[0], options)
        self.options, self.source_index = options, len(self.sources)
        self.sources += found

    def set_layer(self, name: str) -> None:
        was = self.player.transport
        options = replace(self.options, input_options=replace(self._input_options, layer=name))
        self._replace_player(self.sources[self.source_index], options)
        now = self.player.transport
        now.seek(was.index)
        now.speed, now.direction = was.speed, was.direction
        now.mark_in, now.mark_out = was.mark_in, was.mark_out

    def restart_off_screen(self) -> None:
        """Start again, to play once with no window."""
        self.options = replace(self.options, headless=True, once=True, paused=False)
        self.open(self.source_index)
        self.player.transport.playing, self.player.transport.loop = True, "once"

    def update(self, renderer: Renderer) -> bool:
        """Never waits. Says whether there is anything new to draw."""
        self.renderer = renderer
        if self.options.once and self.player.has_ended:
            self._open_next()
        is_new = self.player.update(renderer)
        state, now = self._current_state(), time.monotonic()
        if is_new or (state != self._state and now - self._state_drawn_at >= _STATE_PERIOD):
            self._state, self._state_drawn_at = state, now
            return True
        return False

    def presented(self) -> None:
        self.player.presented()

    def wait_seconds(self) -> float:
        if self.finished:
            return 0.0
        is_stale = self._current_state() != self._state
        return min(self.player.wait_seconds(), _STATE_PERIOD if is_stale else 1.0)

    def export_command(self) -> str:
        transport = self.player.transport
        is_part = self.options.frames or (transport.mark_in, transport.mark_out) != (None, None)
        return export_command(
            self.sources[self.source_index],
            self.player.clip,
            self.player.look,
            defaults=self.initial_look,
            options=replace(self.options, input_options=self._input_options),
            part=(transport.first, transport.last) if is_part else None,
        )

    def save_picture(self) -> None:
        if (prepared := self.player.prepared) and self.renderer:
            self._keep(saving.save_picture(self.player.clip, prepared, self.renderer))

    def save_frame(self) -> None:
        if prepared := self.player.prepared:
            self._keep(saving.save_frame(self.player.clip, prepared))

    def report(self) -> dict[str, object]:
        player, counter = self.player, self.counter
        shown = player.transport.index if player.shown_index is None else player.shown_index
        return {
            "frames_shown": counter.shown,
            "frames_dropped": counter.dropped,
            "seconds": counter.seconds,
            "fps": counter.overall_fps,
            "frame": player.clip.number(shown),
            "backend": self.renderer.backend if self.renderer else None,
            "renderer": self.renderer.device if self.renderer else None,
            "look": player.look.settings(),
        }

    def _keep(self, saver: threading.Thread) -> None:
        self._savers = [*(each for each in self._savers if each.is_alive()), saver]

    def _current_state(self) -> tuple[object, ...]:
        player = self.player
        if self.options.headless or (player.transport.is_moving and not player.problem):
            return ()  # The next frame is coming anyway.
        return player.prefetcher.revision, player.problem, player.cuts(), player.clip.known_length()

    def _open_next(self) -> None:
        for index in range(self.source_index + 1, len(self.sources)):
            try:
                self.open(index)
            except Error as error:
                log.warning("%s", error)
                self.unopened += 1
            else:
                self.player.transport.play()
                return
        self.finished = True

    def _replace_player(self, source: PlaylistItem, options: PlayOptions) -> None:
        old, old_source = self.player, self._source
        self.player = self._start(source, old.look, options)
        self.player.transport.playing = old.transport.playing
        self.player.transport.loop = old.transport.loop
        if old.audio and self.player.audio:
            self.player.audio.volume, self.player.audio.muted = old.audio.volume, old.audio.muted
        _stop(old, old_source)

    def _start(self, source: PlaylistItem, look: Look, options: PlayOptions) -> Player:
        clip = source.open(options.input_options)
        audio = None
        try:
            audio_file = options.audio or clip.audio_file()
            if audio_file and not (options.headless or options.untimed):
                from .audio.output import AudioOutput

                audio = AudioOutput(audio_file)
                audio.muted = options.mute
            player = Player(clip, look, options, self.counter)
        except BaseException:
            if audio:
                audio.close()
            _close(clip, source)
            raise
        player.audio = audio
        player.prefetcher.on_change = lambda: self.wake()
        self._source, self._input_options = source, options.input_options
        return player


def _stop(player: Player, source: PlaylistItem) -> None:
    if player.audio:
        player.audio.close()
    _close(player.clip, source)  # first, which cuts short a reader's long seek
    player.close()


def _close(clip: Clip, source: PlaylistItem) -> None:
    if not isinstance(source, BorrowedClip):
        clip.close()
