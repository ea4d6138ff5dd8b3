"""A playlist and the player of its current source: all that a window or a headless run drives."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

from ...base import notices
from ...base.errors import Error, cause, log
from ...base.notices import reporting_errors
from ...kernels.background import compiling_in_background
from ...model.selection import Selection
from ...renderers.interface import Renderer
from ...settings.playing import PlaylistItem, PlayOptions
from ...tonemapping.describing import tone_mapped_data
from ...tonemapping.look import Look
from ..engine.counter import FrameCounter
from ..engine.driver import State
from ..engine.player import Player
from . import closing, playlist
from .choices import CarryOver
from .layout import LayoutChoice
from .notebook import Notebook
from .opener import Opened, Opener, Opening
from .placeholder import Placeholder
from .playlist import Playlist
from .saving import Saver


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
        if isinstance(other := options.review.source, str | os.PathLike):
            how = not options.single, options.input_options.cut
            options = replace(options, compare=playlist.NamedSource(os.fspath(other), *how))
        self.playlist = Playlist(sources)
        self.requested_layer: str | None = None
        self.options, self.layout_choice = options, LayoutChoice(options)
        self.wake: Callable[[], None] = lambda: None  # Workers call it to end the caller's wait.
        self.on_source_change: Callable[[Player], None] = lambda previous: None
        self.counter = FrameCounter()
        self.renderer: Renderer | None = None  # the one last drawn with
        self.finished = False
        self.failure: str | None = None  # why the last thing asked for could not be done
        self.notes = Notebook(options.notes, lambda: self.wake())
        self._carry_over = CarryOver()
        self._opener = Opener(look, self.counter, lambda: self.wake(), self.noting_failure)
        self._saver = Saver(self.noting_failure, lambda: self.wake())
        self._stops_at_end = False  # as the layout last had it
        self._has_left_end = False  # The end of this source has asked for the next.
        with contextlib.ExitStack() as self._compiling:
            if options.compiles_in_background:
                self._compiling.enter_context(compiling_in_background())
            first = self._opener.first(self.playlist.items[0], options)
            if meanwhile:
                meanwhile()
            self._start(first.result())
            self._compiling = self._compiling.pop_all()
        self.initial_look = replace(look, maps_data=self.player.look.maps_data)
        self.player.transport.loop = self._usual_loop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.wake = lambda: None
        self._compiling.close()  # first, so that no worker goes on waiting for it
        self.notes.close()
        if not closing.finishes(self._saver.close, closing.PATIENCE):
            notices.inform("waiting for a picture to be saved; Ctrl-C gives it up")
            self._saver.close()
        # Unless another process compiles, a worker may be doing so, and that does end.
        patience = closing.PATIENCE * (1 if self.options.compiles_in_background else 3)
        if not closing.finishes(self._close_sources, patience):
            log.debug("a source does not answer, so it is left open")

    @property
    def source(self) -> PlaylistItem:
        return self.playlist.current

    @property
    def layout(self) -> str:
        return self.layout_choice.name_for(self.player)

    @property
    def is_opening(self) -> bool:
        return self._opener.is_busy

    @property
    def state(self) -> State:
        return State.OPENING if self.is_opening else self.player.state

    @property
    def is_settled(self) -> bool:
        """Whether all that was asked for has been done, and is on screen."""
        return self.player.is_settled and not (self.is_opening or self._saver.is_busy)

    @property
    def following(self) -> range:
        """The playlist items to try once this one has played to its end."""
        transport, count = self.player.transport, len(self.playlist.items)
        later = range(self.playlist.index + 1, count)
        if self.options.once:
            return later
        if transport.is_marked or transport.direction < 0 or not self._is_video_among_others:
            return range(0)
        # Off screen, nobody could start it again.
        return range(count) if self.options.headless and not later else later

    @property
    def unopened(self) -> int:
        return self._opener.skipped

    def has_failed(self, index: int) -> bool:
        return self._opener.has_failed(self.playlist.items[index])

    def open(self, *indices: int, is_manual: bool = True) -> None:
        """Switch to the first of these playlist items that opens. Each failure is a notice."""
        self.playlist.requested_index = indices[0]
        items = [self.playlist.items[index] for index in indices]
        options = self._with_present_layer(self.options) if is_manual else self.options
        if options.compare is items[0] and items[0] is not self.source:
            options = replace(options, compare=self.source)  # The two change sides.
        self._request(Opening(lambda: items, options, is_manual, notes_failure=True))

    def add(self, paths: Sequence[str | Path]) -> None:
        """Put sources at the end of the playlist, and switch to the first of them that opens."""
        self._request(Opening(lambda: playlist.find(paths), self._for_newcomer(), is_manual=True))

    def put(
        self, item: PlaylistItem, replacing: PlaylistItem | None, *, show: bool, layer: str = ""
    ) -> None:
        """Put an item in the playlist, in another's place or else at the end."""
        show = show or replacing is self.source or isinstance(self.source, Placeholder)
        self.playlist.put(item, replacing)
        if replacing and self.options.compare is replacing:
            self.compare(item)
        if show:
            options = self._for_newcomer()
            options = options.with_layer(layer) if layer else options
            self._request(Opening(lambda: [item], options, is_manual=True))

    def remove(self, items: Sequence[PlaylistItem], *, otherwise: PlaylistItem) -> None:
        """`otherwise` is shown if nothing else can be."""
        leaving = set(map(id, items))
        if id(self.options.compare) in leaving:
            self.compare(None)
        if id(self.source) in leaving:
            others = [each for each in reversed(self.playlist.items) if id(each) not in leaving]
            self._request(
                Opening(lambda: [*others, otherwise], self._for_newcomer(), is_manual=True)
            )
        self.playlist.remove(items)
        self._forget_requests()

    def set_layer(self, name: str) -> None:
        item, self.requested_layer = self.source, name
        options = replace(self.player.options, compare=self.options.compare).with_layer(name)
        self._request(Opening(lambda: [item], options))

    def replace_source(self, find: Callable[[], PlaylistItem]) -> None:
        """With another version of it, at the same frame. `find` runs on the opener's thread."""
        options = replace(self.player.options, compare=self.options.compare)
        self._request(Opening(lambda: [find()], options, is_manual=True, replaces=self.source))

    def compare(self, other: PlaylistItem | str | None) -> None:
        """Show an item or a path beside the current source, or with None stop doing so."""
        other = playlist.NamedSource(other) if isinstance(other, str) else other
        item, self.options = self.source, replace(self.options, compare=other)
        options = replace(self.player.options, compare=other)
        self._request(Opening(lambda: [item], options, must_compare=True))

    def wait_until_open(self) -> None:
        for opened in self._opener.results(waiting=True):
            self._switch(opened)

    def restart_off_screen(self) -> None:
        """Start again, to play once with no window."""
        self._compiling.close()
        self.options = replace(self.options, headless=True, once=True, paused=False)
        self.open(self.playlist.index)
        self.wait_until_open()
        self.player.transport.playing, self.player.transport.loop = True, "once"

    def update(self, renderer: Renderer) -> bool:
        """Never waits. Returns whether there is anything new to draw."""
        self.renderer = renderer
        for opened in self._opener.results(waiting=False):
            self._switch(opened)
        self._look_for_arrivals()
        self._follow_layout()
        self._move_on()
        return self.player.update(renderer)

    def presented(self) -> None:
        self.player.presented()

    def wait_seconds(self) -> float:
        if self.finished or (self.state is State.ENDED and not self._has_left_end):
            return 0.0
        return self.player.wait_seconds()

    def save_frame(self, *, hdr: bool) -> None:
        if self.renderer:
            self._saver.save(self.player, self.renderer, hdr=hdr)

    @contextlib.contextmanager
    def noting_failure(self) -> Iterator[None]:
        """An error becomes a notice, and `failure`."""
        with reporting_errors():
            try:
                yield
            except Exception as error:
                self.failure = str(error) if isinstance(error, Error) else cause(error)
                raise

    def report(self) -> dict[str, object]:
        player, counter = self.player, self.counter
        return {
            "frames_shown": counter.shown,
            "frames_dropped": counter.dropped,
            "frames_mistimed": counter.mistimed,
            "seconds": counter.seconds,
            "fps": counter.overall_fps,
            "frame": player.clip.number(player.displayed_index),
            "backend": self.renderer.backend if self.renderer else None,
            "renderer": self.renderer.device if self.renderer else None,
            "look": player.look.settings(),
        }

    @property
    def _is_video_among_others(self) -> bool:
        player = self.player
        return player.clip.info.is_video and len(self.playlist.items) > 1 and not player.tracks.b

    def _close_sources(self) -> None:
        self.wait_until_open()
        self.player.close()
        self._opener.close()

    def _usual_loop(self) -> str:
        ends = self.options.once or self._is_video_among_others or self._stops_at_end
        return "once" if ends else "loop"

    def _follow_layout(self) -> None:
        """It may have been switched, or a scan may have found the video to be long."""
        player, choice = self.player, self.layout_choice
        player.check.allow(self.layout == "review", unasked=self.options.compiles_in_background)
        if choice.frees_start(player):
            player.drop_selection()
            self.options = replace(self.options, selection=Selection())
        if choice.stops_at_end(player) != self._stops_at_end:
            was_usual = player.transport.loop == self._usual_loop()
            self._stops_at_end = not self._stops_at_end
            if was_usual:
                player.transport.loop = self._usual_loop()

    def _move_on(self) -> None:
        """Only once for each ending, since the items that follow may all fail to open."""
        self._has_left_end &= self.player.state is State.ENDED
        if self.state is State.ENDED and not (self.finished or self._has_left_end):
            self._has_left_end = True
            if following := self.following:
                self.open(*following, is_manual=False)
            else:
                self.finished = self.options.once

    def _with_present_layer(self, options: PlayOptions) -> PlayOptions:
        return options.with_layer(self.requested_layer or self.player.options.input_options.layer)

    def _for_newcomer(self) -> PlayOptions:
        """Frame numbers and tracks were meant for the sources on the command line."""
        sound = replace(self.options.sound, track=None)
        subtitles = replace(self.options.subtitles, track=None, delay=0.0)
        options = replace(self.options, selection=Selection(), sound=sound, subtitles=subtitles)
        return self._with_present_layer(options)

    def _look_for_arrivals(self) -> None:
        source, options = self.source, self.options
        if isinstance(source, Placeholder) and not self.is_opening and source.is_due():
            self._request(Opening(lambda: source.arrivals(options.input_options), options))

    def _request(self, opening: Opening) -> None:
        options = replace(opening.options, review=self.player.review)
        self._opener.request(opening._replace(options=options))

    def _switch(self, opened: Opened | None) -> None:
        has_ended = self.player.state is State.ENDED
        moves_on = has_ended and self._usual_loop() == "once"
        if opened is None:
            self.finished |= has_ended and self.options.once
        else:
            self._take_over(opened, moves_on=moves_on)
        self._forget_requests()

    def _forget_requests(self) -> None:
        if not self.is_opening:
            self.playlist.requested_index, self.requested_layer = self.playlist.index, None
            self.options = replace(self.options, compare=self.player.options.compare)

    def _take_over(self, opened: Opened, *, moves_on: bool) -> None:
        (items, player, is_manual, replaced), old = opened, self.player
        if replaced:
            self.playlist.put(items[0], replaced)
        now, was = player.transport, old.transport
        player.look, player.review = old.look, old.review
        now.playing, has_usual_loop = was.playing or moves_on, was.loop == self._usual_loop()
        if self.layout_choice.is_watching(old) and self.layout_choice.is_watching(player):
            now.speed = was.speed
        self._start(player)
        if items[0] is self.source:
            now.continue_from(was, or_nearest=True)
            player.subtitles.continue_from(old.subtitles)
            player.presenter.stand_in = old.prepared.reusable_tone_map if old.prepared else None
        else:
            is_new = items[0] not in self.playlist
            # Two videos are seldom versions of one shot, and a named frame is where to start.
            is_version = not (player.clip.sequential or old.clip.sequential)
            if is_manual and is_version and not (is_new and player.clip.start_index):
                now.continue_from(was)
            self.playlist.go_to(items)
            layer = None if is_new and is_manual else self.options.input_options.layer
            use_index = self.options.use_index  # A live image goes without it.
            self.options = replace(player.options.with_layer(layer), use_index=use_index)
            self.on_source_change(old)
        if player.clip.info.data and not player.look.data_limits:
            can_reset = bool(player.tracks.under(self.initial_look).a.look.data_limits)
            notices.inform(tone_mapped_data(player.clip, can_reset=can_reset))
        now.loop = self._usual_loop() if has_usual_loop else was.loop
        self._opener.dispose(old)

    def _start(self, player: Player) -> None:
        self.player, self._has_left_end, self.counter.dropped_here = player, False, 0
        self._stops_at_end = self.layout_choice.stops_at_end(player)
        self._carry_over.start(player)
