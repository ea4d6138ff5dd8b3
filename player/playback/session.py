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
from .playlist import Lent, Openable

_STATE_PERIOD = 0.25  # seconds between redraws that only the timeline needs


class Session:
    def __init__(self, sources: Sequence[Openable], look: Look, options: PlayOptions) -> None:
        self.sources = list(sources)
        self.source_index = 0
        self.options = options
        self.initial_look = look
        self.wake: Callable[[], None] = lambda: None  # Workers call it when they have news.
        self.counter = FrameCounter()
        self.renderer: Renderer | None = None  # the one last drawn with
        self.finished = False
        self.unopened = 0  # sources that were passed over because they would not open
        self._source, self._reading = self.sources[0], options.reading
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
        reading = replace(self.options.reading, layer=None)
        options = replace(self.options, reading=reading, frames=None, audio=None)
        self._replace_player(found[0], options)
        self.options, self.source_index = options, len(self.sources)
        self.sources += found

    def set_layer(self, name: str) -> None:
        was = self.player.transport
        options = replace(self.options, reading=replace(self._reading, layer=name))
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
            options=replace(self.options, reading=self._reading),
            part=(transport.first, transport.last) if is_part else None,
        )

    def save_picture(self) -> None:
        if (picture := self.player.picture) and self.renderer:
            self._keep(saving.save_picture(self.player.clip, picture, self.renderer))

    def save_frame(self) -> None:
        if picture := self.player.picture:
            self._keep(saving.save_frame(self.player.clip, picture))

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
        return player.supply.revision, player.problem, player.cuts(), player.clip.known_length()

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

    def _replace_player(self, source: Openable, options: PlayOptions) -> None:
        old, old_source = self.player, self._source
        self.player = self._start(source, old.look, options)
        self.player.transport.playing = old.transport.playing
        self.player.transport.loop = old.transport.loop
        if old.sound and self.player.sound:
            self.player.sound.volume, self.player.sound.muted = old.sound.volume, old.sound.muted
        _stop(old, old_source)

    def _start(self, source: Openable, look: Look, options: PlayOptions) -> Player:
        clip = source.open(options.reading)
        sound = None
        try:
            sound_file = options.audio or clip.sound_file()
            if sound_file and not (options.headless or options.untimed):
                from .audio.output import Sound

                sound = Sound(sound_file)
                sound.muted = options.mute
            player = Player(clip, look, options, self.counter)
        except BaseException:
            if sound:
                sound.close()
            _close(clip, source)
            raise
        player.sound = sound
        player.supply.on_change = lambda: self.wake()
        self._source, self._reading = source, options.reading
        return player


def _stop(player: Player, source: Openable) -> None:
    if player.sound:
        player.sound.close()
    _close(player.clip, source)  # first, which cuts short a reader's long seek
    player.close()


def _close(clip: Clip, source: Openable) -> None:
    if not isinstance(source, Lent):
        clip.close()
