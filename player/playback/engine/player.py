"""Plays one clip: decides which frame is due, and keeps the prefetcher ahead of it."""

import contextlib
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from ...base.errors import Error, log
from ...kernels import background
from ...model.clip import Clip
from ...model.stats import Stats
from ...pipeline.compose.review import Review
from ...pipeline.compose.sides import Sides
from ...pipeline.compose.subtitles import Subtitles
from ...pipeline.prefetch.planning import exact_plan, lookahead, reach_ahead
from ...pipeline.prefetch.prefetcher import Plan, Prefetcher
from ...pipeline.preparing import PreparedFrame
from ...pipeline.track import Track
from ...renderers.interface import Renderer
from ...settings.playing import PlayOptions
from ...tonemapping.look import Look
from ...tonemapping.tone_map import ToneMap
from .background_meter import BackgroundMeter
from .clock import Clock
from .counter import FrameCounter
from .pacing import frames_ahead, preview, timed_plan
from .presenter import Presenter
from .skipping import Skipper
from .state import State
from .transport import Transport
from .watcher import Renumbering, Watcher

if TYPE_CHECKING:
    from ..audio.output import AudioOutput

_CUE_FRAMES = 4  # The clock starts once this many frames are ready,
_CUE_TIMEOUT = 0.3  # or after this many seconds.
_MOST_OVERDUE = 1000  # frames; a silent video shows them late, until it can jump to a keyframe
_CALM = 5.0  # seconds with no dropped frame before background metering may go on during play
_IDLE = 0.5  # seconds to sleep when only a worker or the user can change anything


class Player:
    """Call `update`, draw `prepared` if it says so, call `presented`, and sleep `wait_seconds`."""

    def __init__(
        self,
        clip: Clip,
        look: Look,
        options: PlayOptions,
        counter: FrameCounter | None = None,
        now: Callable[[], float] = time.perf_counter,  # On Windows, `monotonic` is too coarse.
        track: Track | None = None,
    ) -> None:
        self.transport = Transport(clip, clip.span(options.frames) if options.frames else None)
        self.subtitles = Subtitles(clip, options.subtitles)
        self.transport.playing = not options.paused
        self.transport.loop = "once" if options.once else "loop"
        self.look = look
        self.counter = counter or FrameCounter()
        self.dropped = 0  # by this player; the counter covers a whole playlist
        self.audio: AudioOutput | None = None
        self.owned = contextlib.ExitStack()  # closes the clip and the audio, if they are ours
        self.shown_index: int | None = None  # the playhead's index when the frame was prepared
        keep_shown = not (options.once and (options.untimed or options.headless))
        self.prefetcher = Prefetcher(
            clip,
            options.cache_bytes,
            keep_shown=keep_shown,
            use_index=options.use_index,
            track=track,
            may_estimate=not options.untimed,
        )
        self.review = options.review
        self.options = options
        self._now = now
        self._clock = Clock(self.transport, now)
        self._presenter = Presenter(self.prefetcher, now)
        self._skipper = Skipper(self.prefetcher, self.transport, self._clock)
        self._overdue: list[int] = []  # frames entered since the last one shown
        self._seeks = self.transport.seeks
        self._is_running = False  # The clock has started since the last seek or pause.
        self._is_unpresented = False
        self._shown_at = self._dropped_at = now()
        self._planned: tuple[object, ...] = ()
        self._watcher = Watcher(self.prefetcher, self.transport)
        self._meter = BackgroundMeter(self.prefetcher, self.transport, self._meter_rest)
        self._plan()

    @property
    def clip(self) -> Clip:
        return self.prefetcher.clip

    @property
    def look(self) -> Look:
        return self._look

    @look.setter
    def look(self, look: Look) -> None:
        self._look = look.for_clip(self.transport.clip.info)

    @property
    def track(self) -> Track | None:
        return self.prefetcher.request.track

    @property
    def review(self) -> Review:
        return self._review

    @review.setter
    def review(self, review: Review) -> None:
        self._review = review
        self.prefetcher.ask_for(**review.companions(self.clip, self.track))

    @property
    def prepared(self) -> PreparedFrame | None:
        return self._presenter.prepared

    @property
    def operator_problem(self) -> str | None:
        return self._watcher.operator.problem or self._presenter.operator_problem

    @property
    def problem(self) -> str | None:
        index = self.transport.index if self.shown_index is None else self.shown_index
        record = self.prefetcher.record(self.clip.held(index))
        own = record.problem if record else None
        return self.operator_problem or own or self._presenter.companions.problem

    @property
    def state(self) -> State:
        transport = self.transport
        if transport.playing and (self._is_running or self.options.untimed):
            return State.PLAYING
        if not self._is_caught_up():
            return State.SEEKING
        if transport.is_moving:
            return State.BUFFERING
        return State.ENDED if transport.ended else State.PAUSED

    @property
    def is_settled(self) -> bool:
        """Whether the screen has caught up with the last change. In play, adaptation need not."""
        if self._seeks != self.transport.seeks or self.state is State.SEEKING:
            return False
        exact = not self.transport.is_moving
        return self._presenter.is_current(self.displayed_index, self.look, exact=exact)

    @property
    def displayed_index(self) -> int:
        """The frame on screen, which trails the playhead while frames are late."""
        if self.shown_index is not None:
            return self.shown_index
        return self.prepared.index if self.prepared else self.transport.index

    def cuts(self) -> list[int]:
        return self._meter.cuts

    def stats_at(self, index: int) -> Stats | None:
        record = self.prefetcher.record(self.clip.held(index))
        return record.stats if record else None

    def sides(self, renderer: Renderer) -> Sides | None:
        return self._presenter.sides(self.review, renderer)

    def tone_map_for(self, look: Look, renderer: Renderer) -> ToneMap:
        return self._presenter.tone_map_for(look, renderer)

    def update(self, renderer: Renderer) -> bool:
        """Never waits. Returns whether there is a new frame to draw."""
        before = self.prepared, self._presenter.companions
        self._apply_disk_changes()
        if self._seeks != self.transport.seeks:
            self._seeks = self.transport.seeks
            self._presenter.easing.reset()
            self._overdue.clear()
            self._stop_clock()
        if self.options.untimed and self.transport.playing:
            self._play_untimed(renderer)
        elif self.transport.is_moving:
            self._play_timed(renderer)
        if not self.transport.playing or not (self.transport.is_moving or self.options.untimed):
            self._stop_clock()
            self._cue(renderer)
        self._plan()
        is_new = (self.prepared, self._presenter.companions) != before
        return self.subtitles.take_news() or self._is_unpresented or is_new

    def presented(self) -> None:
        if self._is_unpresented:
            self._is_unpresented, self._shown_at = False, self._now()
            self.counter.count(self._shown_at)

    def wait_seconds(self) -> float:
        """How long nothing will change, unless a worker or the user acts."""
        if self.options.untimed and self.transport.playing:
            return 0.0 if self._is_caught_up() else _IDLE
        if self.transport.is_moving:
            return min(self._clock.seconds_to_next(), _IDLE) if self._is_running else 0.01
        return 1 / 60 if self._presenter.easing.is_active else _IDLE

    def close(self) -> None:
        self.owned.close()  # first, which cuts short a worker's long seek
        self.subtitles.close()
        self._watcher.close()
        self._meter.close()
        self.prefetcher.close()

    def _play_untimed(self, renderer: Renderer) -> None:
        if self._is_caught_up() and self.transport.advance_frame():
            self.shown_index = None
        consulted = self.transport.upcoming(reach_ahead(self.prefetcher, self.look))
        is_awaiting = self.prefetcher.is_awaiting(consulted[-self.prefetcher.workers :])
        if self.transport.playing and not is_awaiting:
            self._show(self.transport.index, renderer, exact=True)

    def _play_timed(self, renderer: Renderer) -> None:
        if not self._is_running:
            self._cue(renderer)
            if not self._is_cued():
                return
            self._is_running = True
            self._skipper = Skipper(self.prefetcher, self.transport, self._clock)
            self.counter.start(self._now())
        self._clock.audio = self.audio
        if self._is_waiting_in_reverse():
            self._clock.stop()
        else:
            self._overdue += self._clock.tick()
        places = reversed(range(len(self._overdue)))
        newest = next((at for at in places if self._presenter.is_ready(self._overdue[at])), None)
        if newest is not None and self._skipper.trails_sound(len(self._overdue) - 1 - newest):
            self._drop(newest + 1)
        elif newest is not None and self._show(self._overdue[newest], renderer, hurried=True):
            self._is_unpresented = True  # also where ping-pong comes back to the same frame
            self._drop(newest)
            del self._overdue[0]
        elif self.shown_index is not None and self._presenter.look != self.look:
            self._show(self.shown_index, renderer, hurried=True)
        self._drop(len(self._overdue) - _MOST_OVERDUE)

    def _is_waiting_in_reverse(self) -> bool:
        """A video decodes only forwards, so a playhead that ran on would never meet a frame."""
        is_behind = bool(self._overdue) and not any(map(self._presenter.is_ready, self._overdue))
        return is_behind and self.clip.sequential and self.transport.direction < 0

    def _cue(self, renderer: Renderer) -> None:
        """Show the playhead's frame or, until that is decoded, its keyframe."""
        index = self.transport.index
        keyframe = preview(self.prefetcher, index, self.prepared)
        if self._presenter.is_ready(index):
            self._show(index, renderer)
        elif keyframe is not None and self._presenter.is_ready(keyframe):
            self._presenter.show(keyframe, self.look, renderer, hurried=False, exact=False)
            self.shown_index = None

    def _is_cued(self) -> bool:
        is_ready = all(map(self._presenter.is_ready, self.transport.upcoming(_CUE_FRAMES)))
        return self._is_caught_up() and (is_ready or self._now() - self._shown_at > _CUE_TIMEOUT)

    def _is_caught_up(self) -> bool:
        return self.shown_index == self.transport.index and not self._is_unpresented

    def _show(
        self, index: int, renderer: Renderer, *, hurried: bool = False, exact: bool = False
    ) -> bool:
        is_shown = self._presenter.show(index, self.look, renderer, hurried=hurried, exact=exact)
        if is_shown and index != self.shown_index:
            if self._is_unpresented and self.transport.ended:  # The last frame takes its place.
                self.counter.dropped += 1
                self.dropped += 1
            self.shown_index, self._is_unpresented = index, True
        return is_shown

    def _drop(self, count: int) -> None:
        if count > 0:
            log.debug("dropped frames %s", [self.clip.number(i) for i in self._overdue[:count]])
            del self._overdue[:count]
            self.counter.dropped += count
            self.dropped += count
            self._dropped_at = self._now()

    def _stop_clock(self) -> None:
        self._drop(len(self._overdue) - 1)  # The last of them is the playhead's, and will show.
        self._overdue.clear()
        self._is_running = False
        self._clock.stop()
        self.counter.interrupt()

    def _plan(self) -> None:
        transport, prefetcher, draft = self.transport, self.prefetcher, self._presenter.draft
        self._presenter.preparer.expect(self.look)
        showing = self._presenter.preparer.showing(transport.index)
        way = transport.direction, transport.speed, transport.loop, transport.first, transport.last
        means = prefetcher.cache.capacity, background.is_compiling()
        state = transport.index, showing, draft, self._is_running, way, means
        if state == self._planned:
            return
        self._planned = state
        if self._is_running:
            skipped = self._skipper.skipped(self._overdue)
            prefetcher.follow(timed_plan(prefetcher, transport, self._overdue, draft, skipped))
            return
        # Before the first frame, reading ahead would take cores from the window as it opens.
        count = frames_ahead(prefetcher) if self.prepared else 0
        count = lookahead(prefetcher, self.look) if self.options.untimed else count
        # A movie that is about to run needs its next frames more than a settled one.
        is_settling = self.options.untimed or not transport.is_moving
        current = draft if draft and draft.index == showing and is_settling else None
        plan = exact_plan(prefetcher, showing, current, transport.upcoming(count))
        keyframe = preview(prefetcher, transport.index, self.prepared)
        if not self.options.untimed and keyframe is not None:
            plan = Plan([keyframe, *plan.order], plan.pixels | {keyframe}, plan.consulted)
        prefetcher.follow(plan)

    def _apply_disk_changes(self) -> None:
        self.look = self._watcher.look = self._watcher.operator.refreshed(self.look)
        if (clip := self._watcher.relisted) is None:
            return
        moves, frames = Renumbering(self.clip, clip), self.options.frames
        # If the chosen frames have gone, what is cached of them plays on.
        with contextlib.suppress(Error):
            self.transport.switch(clip, clip.span(frames) if frames else None, moves.nearest)
            self.prefetcher.switch(clip, moves.same)
            self._overdue = [moves.nearest(index) for index in self._overdue]
            self.shown_index = None if self.shown_index is None else moves.nearest(self.shown_index)
            self._presenter.renumber(moves.nearest)
            self._planned = ()
        self._watcher.relisted = None

    def _meter_rest(self) -> float | None:
        is_watched = not (self.options.headless or self.options.untimed)
        if not is_watched or self.prepared is None or background.is_compiling():
            return None
        if not self.transport.is_moving:
            return 0.25
        # One more reader must leave the prefetcher and the drawing most of each frame's time.
        load = self.prefetcher.load_seconds() * self.clip.fps * self.transport.speed
        is_calm = self._now() - self._dropped_at > _CALM and load < self.prefetcher.workers / 3
        return 4.0 if is_calm else None
