"""Plays one clip: decides which frame is due, and keeps the readers ahead of it."""

import contextlib
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..base.arrays import Floats
from ..base.errors import Error
from ..model.clip import Clip
from ..model.stats import Stats
from ..pipeline.planning import exact_plan, lookahead, reach_ahead
from ..pipeline.prefetcher import Plan, Supply
from ..pipeline.preparing import Picture
from ..renderers.interface import Renderer
from ..tonemapping.look import Look
from ..tonemapping.tone_map import Tone
from .background_meter import Survey
from .clock import Clock
from .counter import FrameCounter
from .options import PlayOptions
from .pacing import frames_ahead, timed_plan
from .presenter import Stage
from .transport import Transport
from .watcher import Renumbering, Watcher

if TYPE_CHECKING:
    from .audio.output import Sound

_CUE_FRAMES = 4  # The clock starts once this many frames are ready,
_CUE_PATIENCE = 0.3  # or after this many seconds.
_MOST_OVERDUE = 1000  # frames; a slow video shows them late, until it can jump to a keyframe
_CALM = 5.0  # seconds with no dropped frame before the survey may go on during play
_IDLE = 0.5  # seconds to sleep when only a worker or the user can change anything


class Player:
    """Call `update`, draw `picture` if it says so, call `presented`, and sleep `wait_seconds`."""

    def __init__(
        self,
        clip: Clip,
        look: Look,
        options: PlayOptions,
        counter: FrameCounter | None = None,
        now: Callable[[], float] = time.perf_counter,  # On Windows, `monotonic` is too coarse.
    ) -> None:
        self.transport = Transport(clip, clip.span(options.frames) if options.frames else None)
        self.transport.playing = not options.paused
        self.transport.loop = "once" if options.once else "loop"
        self.look = look
        self.counter = counter or FrameCounter()
        self.dropped = 0  # by this player; the counter covers a whole playlist
        self.sound: Sound | None = None
        self.shown_index: int | None = None  # the playhead's index when the picture was made
        keep_shown = not (options.once and (options.untimed or options.headless))
        self.supply = Supply(
            clip, options.cache_bytes, keep_shown=keep_shown, use_index=options.use_index
        )
        self._options = options
        self._now = now
        self._clock = Clock(self.transport, now)
        self._stage = Stage(self.supply, now)
        self._overdue: list[int] = []  # frames entered since the last one shown
        self._seeks = self.transport.seeks
        self._is_running = False  # The clock has started since the last seek or pause.
        self._is_unpresented = False
        self._shown_at = self._troubled_at = now()
        self._planned: tuple[object, ...] = ()
        self._watcher = Watcher(self.supply, self.transport)
        self._survey = Survey(self.supply, self.transport, self._survey_rest)
        self._plan()

    @property
    def clip(self) -> Clip:
        return self.supply.clip

    @property
    def look(self) -> Look:
        return self._look

    @look.setter
    def look(self, look: Look) -> None:
        signal = self.transport.clip.description.signal
        self._look = look if look.signal == signal else look.for_signal(signal)

    @property
    def picture(self) -> Picture | None:
        return self._stage.picture

    @property
    def operator_problem(self) -> str | None:
        return self._watcher.operator.problem or self._stage.operator_problem

    @property
    def problem(self) -> str | None:
        index = self.transport.index if self.shown_index is None else self.shown_index
        record = self.supply.record(self.clip.held(index))
        return self.operator_problem or (record.problem if record else None)

    @property
    def has_ended(self) -> bool:
        return self.transport.ended and self._is_caught_up()

    def cached(self) -> set[int]:
        return self.supply.cached()

    def damaged(self) -> set[int]:
        return self.supply.damaged()

    def cuts(self) -> list[int]:
        return self._survey.cuts

    def levels(self) -> Floats:
        """Each frame's average: 0 if it is black or damaged, NaN if it is not metered yet."""
        return self.supply.levels()

    def stats_at(self, index: int) -> Stats | None:
        record = self.supply.record(self.clip.held(index))
        return record.stats if record else None

    def tone_for(self, look: Look, renderer: Renderer) -> Tone:
        return self._stage.tone_for(look.for_signal(self.look.signal), renderer)

    def update(self, renderer: Renderer) -> bool:
        """Never waits. Says whether there is a new picture to draw."""
        before = self.picture
        self._follow_the_disk()
        if self._seeks != self.transport.seeks:
            self._seeks = self.transport.seeks
            self._stage.easing.reset()
            self._overdue.clear()
            self._stop_clock()
        if self._options.untimed and self.transport.playing:
            self._play_untimed(renderer)
        elif self.transport.is_moving:
            self._play_timed(renderer)
        if not self.transport.playing or not (self.transport.is_moving or self._options.untimed):
            self._stop_clock()
            self._cue(renderer)
        self._plan()
        return self._is_unpresented or self.picture is not before

    def presented(self) -> None:
        if self._is_unpresented:
            self._is_unpresented, self._shown_at = False, self._now()
            self.counter.count(self._shown_at)

    def wait_seconds(self) -> float:
        """How long nothing will change, unless a worker or the user has news."""
        if self._options.untimed and self.transport.playing:
            return 0.0 if self._is_caught_up() else _IDLE
        if self.transport.is_moving:
            return min(self._clock.seconds_to_next(), _IDLE) if self._is_running else 0.01
        if self.has_ended and self._options.once:
            return 0.0
        return 1 / 60 if self._stage.easing.is_active else _IDLE

    def close(self) -> None:
        self._watcher.close()
        self._survey.close()
        self.supply.close()

    def _play_untimed(self, renderer: Renderer) -> None:
        if self._is_caught_up() and self.transport.advance_frame():
            self.shown_index = None
        consulted = self.transport.upcoming(reach_ahead(self.supply, self.look))
        if self.transport.playing and not self.supply.is_awaiting(
            consulted[-self.supply.workers :]
        ):
            self._show(self.transport.index, renderer, exact=True)

    def _play_timed(self, renderer: Renderer) -> None:
        if not self._is_running:
            self._cue(renderer)
            if not self._is_cued():
                return
            self._is_running = True
            self.counter.start(self._now())
        self._clock.sound = self.sound
        if self._is_waiting_in_reverse():
            self._clock.stop()
        else:
            self._overdue += self._clock.tick()
        places = reversed(range(len(self._overdue)))
        newest = next((at for at in places if self._stage.is_ready(self._overdue[at])), None)
        if newest is not None and self._show(self._overdue[newest], renderer, hurried=True):
            self._is_unpresented = True  # also where ping-pong comes back to the same frame
            self._drop(newest)
            del self._overdue[0]
        elif self.shown_index is not None and self._stage.look != self.look:
            self._show(self.shown_index, renderer, hurried=True)
        self._drop(len(self._overdue) - _MOST_OVERDUE)

    def _is_waiting_in_reverse(self) -> bool:
        """A video decodes only forwards, so a playhead that ran on would never meet a frame."""
        is_behind = bool(self._overdue) and not any(map(self._stage.is_ready, self._overdue))
        return is_behind and self.clip.sequential and self.transport.direction < 0

    def _cue(self, renderer: Renderer) -> None:
        """Show the playhead's frame or, until that is decoded, its keyframe."""
        index, keyframe = self.transport.index, self._preview()
        if self._stage.is_ready(index):
            self._show(index, renderer)
        elif keyframe is not None and self._stage.is_ready(keyframe):
            self._stage.show(keyframe, self.look, renderer, hurried=False, exact=False)
            self.shown_index = None

    def _preview(self) -> int | None:
        clip, index, picture = self.clip, self.transport.index, self.picture
        keyframe = clip.keyframe_before(index)
        is_near = picture is not None and clip.keyframe_before(picture.index) == keyframe
        is_step = picture is not None and abs(picture.index - index) <= 1
        return (
            None
            if keyframe == index or is_near or is_step or self.supply.frame(index)
            else keyframe
        )

    def _is_cued(self) -> bool:
        is_ready = all(map(self._stage.is_ready, self.transport.upcoming(_CUE_FRAMES)))
        return self._is_caught_up() and (is_ready or self._now() - self._shown_at > _CUE_PATIENCE)

    def _is_caught_up(self) -> bool:
        return self.shown_index == self.transport.index and not self._is_unpresented

    def _show(
        self, index: int, renderer: Renderer, *, hurried: bool = False, exact: bool = False
    ) -> bool:
        is_shown = self._stage.show(index, self.look, renderer, hurried=hurried, exact=exact)
        if is_shown and index != self.shown_index:
            self.shown_index, self._is_unpresented = index, True
        return is_shown

    def _drop(self, count: int) -> None:
        if count > 0:
            del self._overdue[:count]
            self.counter.dropped += count
            self.dropped += count
            self._troubled_at = self._now()

    def _stop_clock(self) -> None:
        self._drop(len(self._overdue) - 1)  # The last of them is the playhead's, and will show.
        self._overdue.clear()
        self._is_running = False
        self._clock.stop()
        self.counter.interrupt()

    def _plan(self) -> None:
        transport, supply, draft = self.transport, self.supply, self._stage.draft
        showing = self._stage.maker.showing(transport.index)
        way = transport.direction, transport.speed, transport.loop, transport.first, transport.last
        state = transport.index, showing, draft, self._is_running, way, supply.cache.capacity
        if state == self._planned:
            return
        self._planned = state
        if self._is_running:
            supply.follow(timed_plan(supply, transport, self._overdue, draft))
            return
        count = lookahead(supply, self.look) if self._options.untimed else frames_ahead(supply)
        if self.picture is None and not self._options.untimed:
            count = 0  # Reading ahead would take cores from the window as it opens.
        # A movie that is about to run needs its next frames more than a settled picture.
        is_settling = self._options.untimed or not transport.is_moving
        current = draft if draft and draft.index == showing and is_settling else None
        plan = exact_plan(supply, showing, current, transport.upcoming(count))
        if not self._options.untimed and (keyframe := self._preview()) is not None:
            plan = Plan([keyframe, *plan.order], plan.pixels | {keyframe}, plan.consulted)
        supply.follow(plan)

    def _follow_the_disk(self) -> None:
        self.look = self._watcher.operator.refreshed(self.look)
        if (clip := self._watcher.relisted) is None:
            return
        moves, frames = Renumbering(self.clip, clip), self._options.frames
        # If the chosen frames have gone, what is cached of them plays on.
        with contextlib.suppress(Error):
            self.transport.switch(clip, clip.span(frames) if frames else None, moves.nearest)
            self.supply.switch(clip, moves.same)
            self._overdue = [moves.nearest(index) for index in self._overdue]
            self.shown_index = None if self.shown_index is None else moves.nearest(self.shown_index)
            self._stage.renumber(moves.nearest)
            self._planned = ()
        self._watcher.relisted = None

    def _survey_rest(self) -> float | None:
        if self._options.headless or self._options.untimed or self.picture is None:
            return None
        if not self.transport.is_moving:
            return 0.25
        # One more reader must leave the readers and the drawing most of each frame's time.
        load = self.supply.load_seconds() * self.clip.fps * self.transport.speed
        is_calm = self._now() - self._troubled_at > _CALM and load < self.supply.workers / 3
        return 4.0 if is_calm else None
