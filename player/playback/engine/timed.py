"""Timed play: the clock moves the playhead, and frames that come too late are dropped."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ...base.errors import log
from ...kernels import background
from ...pipeline.planning import exact_plan
from ...pipeline.prefetch.prefetcher import Plan
from ...pipeline.track import Track
from ...renderers.interface import Renderer
from ...tonemapping.look import Look
from .buffering import Buffering
from .clock import AudioClock, Clock
from .driver import IDLE, Driver
from .pacing import frames_ahead, preview, timed_plan
from .skipping import Skipper

_CUE_FRAMES = 4  # The clock starts once this many frames are ready,
_CUE_TIMEOUT = 0.3  # or after this many seconds.
_MOST_OVERDUE = 1000  # frames; a silent video shows them late, until it can jump to a keyframe
_CALM = 5.0  # seconds with no dropped frame before background metering may go on during play


@dataclass
class _Run:
    """From when the clock starts until the next seek or pause."""

    skipper: Skipper
    overdue: list[int] = field(default_factory=list)  # frames entered since the last one shown


@dataclass(eq=False)
class TimedDriver(Driver):
    _audio: AudioClock | None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._clock = Clock(self._transport, self._now, self._audio)
        self._buffering = Buffering(self._prefetcher, self._transport, self._now)
        self._run: _Run | None = None
        self._opened_at = self._now()

    def wait_seconds(self) -> float:
        if not self._is_moving:
            return IDLE
        if not self._run:
            return 0.01
        return min(self._clock.seconds_to_next(self._counter.scheduler), IDLE)

    def spare_time(self) -> float | None:
        if self._presenter.prepared is None or background.is_compiling():
            return None
        if not self._is_moving:
            return 0.25
        # One more reader must leave the prefetcher and the drawing most of each frame's time.
        prefetcher = self._prefetcher
        load = prefetcher.load_seconds() * prefetcher.clip.fps * self._transport.speed
        is_calm = self._now() - max(self._counter.dropped_at, self._opened_at) > _CALM
        return 4.0 if is_calm and load < prefetcher.workers / 3 else None

    def renumber(self, new_index: Callable[[int], int]) -> None:
        super().renumber(new_index)
        if self._run:
            self._run.overdue = [new_index(index) for index in self._run.overdue]

    @property
    def _is_moving(self) -> bool:
        return self._transport.is_moving

    @property
    def _is_running(self) -> bool:
        return self._run is not None

    def _advance(self, track: Track, renderer: Renderer) -> None:
        if self._buffering.has_lost_server:
            self._transport.pause()
            return
        if not self._run:
            self._cue(track, renderer)
            if not self._is_cued():
                return
            self._run = _Run(Skipper(self._prefetcher, self._transport, self._clock))
            self._counter.start(self._now())
        overdue, presenter = self._run.overdue, self._presenter
        scheduler, began = self._counter.scheduler, self._now()
        late = 0 if any(map(presenter.is_ready, overdue)) else len(overdue)
        if self._buffering.has_run_dry(late):
            self._stop(has_jumped=False)
            return
        # A video decodes only forwards, so a playhead that ran back would never meet a frame.
        is_reversed = self._prefetcher.clip.sequential and self._transport.direction < 0
        if is_reversed and late:
            self._clock.stop()
        else:
            overdue += self._clock.tick(scheduler)
        places = reversed(range(len(overdue)))
        newest = next((at for at in places if presenter.is_ready(overdue[at])), None)
        if newest is not None and self._run.skipper.trails_sound(len(overdue) - 1 - newest):
            self._drop(overdue, newest + 1)
        elif newest is not None and self._show(overdue[newest], track, renderer, hurried=True):
            self.is_unpresented = True  # also where ping-pong comes back to the same frame
            self._drop(overdue, newest)
            del overdue[0]
            if scheduler:
                scheduler.expect(len(overdue), began)
        elif self.shown_index is not None and presenter.look != track.look:
            self._show(self.shown_index, track, renderer, hurried=True)
        self._drop(overdue, len(overdue) - _MOST_OVERDUE)

    def _is_cued(self) -> bool:
        is_ready = all(map(self._presenter.is_ready, self._transport.upcoming(_CUE_FRAMES)))
        if self._buffering.is_refilling(could_play=is_ready and self._is_caught_up):
            return False
        waited = self._now() - self._counter.shown_at
        return self._is_caught_up and (is_ready or waited > _CUE_TIMEOUT)

    def _drop(self, overdue: list[int], count: int) -> None:
        if count > 0:
            log.debug("dropped frames %s", [*map(self._prefetcher.clip.number, overdue[:count])])
            del overdue[:count]
            self._counter.drop(count, self._now())

    def _stop(self, *, has_jumped: bool) -> None:
        if self._run and not has_jumped:  # The last of them is the playhead's, and will show.
            self._drop(self._run.overdue, len(self._run.overdue) - 1)
        self._run = None
        self._clock.stop()
        super()._stop(has_jumped=has_jumped)

    def _follow_plan(self, showing: int, look: Look) -> None:
        prefetcher, transport, presenter = self._prefetcher, self._transport, self._presenter
        draft = presenter.draft
        if presenter.prepared:
            self._buffering.keep_reserve()
        if run := self._run:
            skipped = run.skipper.skipped(run.overdue)
            prefetcher.follow(timed_plan(prefetcher, transport, run.overdue, draft, skipped))
            return
        # Before the first frame, reading ahead would take cores from the window as it opens.
        count = frames_ahead(prefetcher) if presenter.prepared else 0
        # A movie that is about to run needs its next frames more than a settled one.
        current = draft if draft and draft.index == showing and not self._is_moving else None
        plan = exact_plan(prefetcher, showing, current, transport.upcoming(count))
        if (keyframe := preview(prefetcher, transport.index, presenter.prepared)) is not None:
            plan = Plan([keyframe, *plan.order], plan.pixels | {keyframe}, plan.consulted)
        prefetcher.follow(plan)
