"""Plays one clip, and perhaps a second beside it."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ...base.errors import Busy, Error, Pending
from ...model.clip import Clip
from ...model.selection import Selection
from ...pipeline.compose.compositor import Compositor
from ...pipeline.compose.layout import Framing
from ...pipeline.compose.review import Review
from ...pipeline.compose.sides import Sides
from ...pipeline.compose.subtitles import Subtitles
from ...pipeline.prefetch.cache import DEFAULT_CACHE_BYTES
from ...pipeline.prefetch.frame_sets import Record
from ...pipeline.prefetch.prefetcher import Prefetcher
from ...pipeline.preparing import PreparedFrame
from ...pipeline.track import Tracks
from ...renderers.composition import Composition
from ...renderers.interface import Renderer
from ...settings.playing import PlayOptions
from ...tonemapping.look import Look
from .adapted_levels import AdaptedLevels
from .background_check import BackgroundCheck
from .background_meter import BackgroundMeter
from .counter import FrameCounter
from .driver import State
from .operator_file import OperatorFile
from .pacing import film_frames
from .presenter import Presenter
from .timed import TimedDriver
from .transport import Transport
from .untimed import UntimedDriver
from .watcher import Renumbering, Watcher

if TYPE_CHECKING:
    from ..audio.sound import Sound


class Player:
    """Call `update`, draw `compose` if it says so, call `presented`, and sleep `wait_seconds`."""

    def __init__(
        self,
        tracks: Tracks,
        options: PlayOptions,
        counter: FrameCounter | None = None,
        now: Callable[[], float] = time.perf_counter,  # On Windows, `monotonic` is too coarse.
        audio: "Sound | None" = None,
    ) -> None:
        clip = tracks.a.clip
        self.tracks, self.options, self.audio = tracks, options, audio
        self.transport = Transport(
            clip, clip.span(options.selection) if options.selection else None
        )
        self.transport.playing, self.transport.speed = not options.paused, options.speed
        self.transport.loop = "once" if options.once else "loop"
        self.subtitles = Subtitles(clip, options.subtitles)
        self.counter = counter or FrameCounter()  # It may cover a whole playlist.
        self.owned = contextlib.ExitStack()  # closes the clips and the audio, if they are ours
        self.prefetcher = Prefetcher(
            clip,
            options.cache_bytes,
            keep_shown=not (options.once and (options.untimed or options.headless)),
            use_index=options.use_index,
            other=tracks.b.clip if tracks.b else None,
            may_estimate=not options.untimed,
        )
        is_default = options.cache_bytes == DEFAULT_CACHE_BYTES
        self._limits_films = is_default and not (options.once and options.untimed)
        self.review = options.review
        self.presenter = presenter = Presenter(self.prefetcher, now)
        self._compositor = Compositor(presenter.preparer, self.subtitles, presenter.note)
        parts = self.transport, presenter, self.counter, now
        self._driver = UntimedDriver(*parts) if options.untimed else TimedDriver(*parts, audio)
        self._watcher = Watcher(self.prefetcher, self.transport)
        spare_time = (lambda: None) if options.headless else self._driver.spare_time
        self.adapted_levels = levels = AdaptedLevels(self.prefetcher)
        self._meter = BackgroundMeter(self.prefetcher, self.transport, spare_time, levels)
        self.check = BackgroundCheck(self.prefetcher, self.transport, spare_time)
        self._driver.plan(self.look)

    @property
    def clip(self) -> Clip:
        return self.tracks.a.clip

    @property
    def look(self) -> Look:
        return self.tracks.a.look

    @look.setter
    def look(self, look: Look) -> None:
        self.tracks = self.tracks.under(look, self._source_shown.info)

    @property
    def _source_shown(self) -> Clip:
        return self.clip.origin(self.displayed_index)[0]

    @property
    def review(self) -> Review:
        return self.options.review

    @review.setter
    def review(self, review: Review) -> None:
        self.options = replace(self.options, review=review)
        self.prefetcher.ask_for(partial(review.request, self.clip))

    @property
    def prepared(self) -> PreparedFrame | None:
        return self.presenter.prepared

    @property
    def state(self) -> State:
        return self._driver.state

    @property
    def shown_index(self) -> int | None:
        return self._driver.shown_index

    @property
    def displayed_index(self) -> int:
        """The frame on screen, which trails the playhead while frames are late."""
        if self.shown_index is not None:
            return self.shown_index
        return self.prepared.index if self.prepared else self.transport.index

    @property
    def is_settled(self) -> bool:
        """Whether the screen has caught up with the last change. In play, adaptation need not."""
        index, exact = self.displayed_index, not self.transport.is_moving
        return not self._driver.is_seeking and self.presenter.is_current(
            index, self.look, exact=exact
        )

    @property
    def operator_file(self) -> OperatorFile:
        return self._watcher.operator

    @property
    def busy_with(self) -> str:
        """What the picture waits for, if that is our own work."""
        return str(error) if isinstance(error := self.presenter.error, Busy) else ""

    @property
    def operator_error(self) -> Error | None:
        return self.operator_file.error or (None if self.busy_with else self.presenter.error)

    @property
    def problem(self) -> str | None:
        """Why the picture is not the one that was asked for."""
        if error := self.operator_error:
            return str(error)
        index = self.transport.index if self.shown_index is None else self.shown_index
        record, shown = self.record_at(index), self.prepared
        return (record and record.problem) or (shown.frames.problem if shown else None)

    def drop_selection(self) -> None:
        """The playhead stays where it is."""
        self.options = replace(self.options, selection=Selection())
        self.transport.drop_span()

    def cuts(self) -> list[int]:
        return self._meter.cuts

    def record_at(self, index: int) -> Record | None:
        return self.prefetcher.record(self.clip.held(index))

    def sides(self, renderer: Renderer, tracks: Tracks | None = None) -> Sides | None:
        if not self.prepared:
            return None
        return self._compositor.sides(self.prepared, tracks or self.tracks, self.review, renderer)

    def compose(
        self,
        framing: Framing,
        renderer: Renderer,
        tracks: Tracks | None = None,
        *,
        wait: bool = False,
    ) -> Composition | None:
        """`tracks` may add another look to compare with. `wait` is for subtitles."""
        if not self.prepared:
            return None
        tracks, wait = tracks or self.tracks, wait or self.options.untimed
        index = self.displayed_index
        return self._compositor.compose(
            self.prepared, tracks, self.review, framing, renderer, wait=wait, index=index
        )

    def update(self, renderer: Renderer) -> bool:
        """Never waits. Returns whether there is a new frame to draw."""
        before = self.prepared
        self._apply_disk_changes()
        if self.clip.shots() and self._source_shown.info.eotf != self.look.eotf:
            # The controls follow this shot's kind of source.
            self.tracks = self.tracks.under(self.look, self._source_shown.info)
        if self._limits_films and self.clip.is_long_film:
            self.prefetcher.cache.most_frames = film_frames(self.prefetcher, self.look)
        self._driver.update(self.tracks.a, renderer)
        if self.prepared and self.prepared is not before:
            self.adapted_levels.note(self.prepared)
        is_new = self._driver.is_unpresented or self.prepared is not before
        return self.subtitles.take_news() or is_new

    def presented(self) -> None:
        self._driver.presented()

    def hand_over(self, renderer: Renderer) -> None:
        """Let the renderer hold new frames that show only once. Call it after drawing.

        Adaptation reads over a second ahead, which at 4K is a gigabyte. Each frame is still
        uploaded once, only sooner, and the decoder has its buffer back.
        """
        clip, playhead, request = self.clip, self.transport.index, self.prefetcher.request
        # Workers would need its planes to compare it, or to make the histograms that it lacks.
        is_finished = request.histograms and request.other is None
        may_reduce = self.review.scaler_on(renderer) == "smooth"  # which is done on the CPU
        if self.prefetcher.keeps_shown or may_reduce or not (clip.sequential and is_finished):
            return
        self.prefetcher.move_latest(
            lambda index, frame: (
                renderer.hold(frame, partial(clip.read, index)) if index > playhead else None
            )
        )

    def wait_seconds(self) -> float:
        """How long nothing will change, unless a worker or the user acts."""
        return min(
            self._driver.wait_seconds(), self.presenter.wait_seconds(self.transport.is_moving)
        )

    def close(self) -> None:
        self.owned.close()  # first, which cuts short a worker's long seek
        self.subtitles.close()
        self._watcher.close()
        self._meter.close()
        self.check.close()
        self.prefetcher.close()

    def _apply_disk_changes(self) -> None:
        fails = bool(self.presenter.error) and not isinstance(self.presenter.error, Pending)
        if (look := self.operator_file.refreshed(self.look, fails=fails)) is not self.look:
            self.look = look
        self._watcher.look = self.look
        if (clip := self._watcher.relisted) is None:
            return
        moves, part = Renumbering(self.clip, clip), self.options.selection
        # If the chosen frames have gone, what is cached of them plays on.
        with contextlib.suppress(Error):
            self.transport.switch(clip, clip.span(part) if part else None, moves.nearest)
            self.prefetcher.switch(clip, moves.same)
            self.subtitles.switch(clip)
            self.tracks = self.tracks._replace(a=replace(self.tracks.a, clip=clip))
            self._driver.renumber(moves.nearest)
            self.presenter.renumber(clip, moves.nearest)
        self._watcher.relisted = None
