"""What timed and untimed play share: showing the playhead's frame while it stands still."""

import enum
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ...kernels import background
from ...pipeline.preparing import PreparedFrame
from ...pipeline.track import Track
from ...renderers.interface import Renderer
from ...tonemapping.look import Look
from .counter import FrameCounter
from .pacing import preview
from .presenter import Presenter
from .transport import Transport

IDLE = 0.5  # seconds to sleep when only a worker or the user can change anything


class State(enum.Enum):
    OPENING = "opening"  # another source, while this one plays on
    SEEKING = "seeking"  # The playhead's frame is not on screen yet.
    BUFFERING = "buffering"  # It is, and the clock waits for the next few.
    PLAYING = "playing"
    PAUSED = "paused"
    ENDED = "ended"


class _PlanInputs(NamedTuple):
    """While these stay equal, so would the plan."""

    playhead: int
    showing: int
    draft: PreparedFrame | None
    is_moving: bool
    is_running: bool
    direction: int
    speed: float
    loop: str
    span: tuple[int, int]
    capacity: int
    is_compiling: bool


@dataclass(eq=False)
class Driver(ABC):
    """Moves the playhead, chooses the frame to show, and keeps the prefetcher ahead of it."""

    _transport: Transport
    _presenter: Presenter
    _counter: FrameCounter
    _now: Callable[[], float]

    def __post_init__(self) -> None:
        self.shown_index: int | None = None  # the playhead's index when the frame was prepared
        self.is_unpresented = False  # The frame is new, and is yet to be drawn.
        self._prefetcher = self._presenter.preparer.prefetcher
        self._seeks = self._transport.seeks
        self._planned: _PlanInputs | None = None

    @property
    def state(self) -> State:
        transport = self._transport
        if transport.playing and self._is_running:
            return State.PLAYING
        if not self._is_caught_up:
            return State.SEEKING
        if transport.is_moving:
            return State.BUFFERING
        return State.ENDED if transport.ended else State.PAUSED

    @property
    def is_seeking(self) -> bool:
        return self._seeks != self._transport.seeks or self.state is State.SEEKING

    def update(self, track: Track, renderer: Renderer) -> None:
        """Never waits."""
        if self._seeks != self._transport.seeks:
            self._seeks = self._transport.seeks
            self._presenter.easing.reset()
            self._stop(has_jumped=True)
        if self._is_moving:
            self._advance(track, renderer)
        if not self._is_moving:  # It may just have reached the end.
            self._stop(has_jumped=False)
            self._cue(track, renderer)
        self.plan(track.look)

    def presented(self) -> None:
        if self.is_unpresented:
            self.is_unpresented = False
            self._counter.count(self._now())

    def renumber(self, new_index: Callable[[int], int]) -> None:
        self.shown_index = None if self.shown_index is None else new_index(self.shown_index)
        self._planned = None

    def plan(self, look: Look) -> None:
        transport, preparer = self._transport, self._presenter.preparer
        preparer.expect(look)
        inputs = _PlanInputs(
            transport.index,
            preparer.showing(transport.index),
            self._presenter.draft,
            self._is_moving,
            self._is_running,
            transport.direction,
            transport.speed,
            transport.loop,
            (transport.first, transport.last),
            self._prefetcher.cache.capacity,
            background.is_compiling(),
        )
        if inputs != self._planned:
            self._planned = inputs
            self._follow_plan(inputs.showing, look)

    @abstractmethod
    def wait_seconds(self) -> float:
        """How long nothing will change, unless a worker or the user acts."""

    def spare_time(self) -> float | None:
        """The seconds that background metering must rest for each of work, or None for no work."""
        return None

    @property
    @abstractmethod
    def _is_moving(self) -> bool:
        """Whether the transport asks for play."""

    @property
    @abstractmethod
    def _is_running(self) -> bool:
        """Whether play has started, once it is asked for."""

    @abstractmethod
    def _advance(self, track: Track, renderer: Renderer) -> None: ...

    @abstractmethod
    def _follow_plan(self, showing: int, look: Look) -> None: ...

    def _stop(self, *, has_jumped: bool) -> None:
        self._counter.interrupt()

    @property
    def _is_caught_up(self) -> bool:
        return self.shown_index == self._transport.index and not self.is_unpresented

    def _cue(self, track: Track, renderer: Renderer) -> None:
        """Show the playhead's frame or, until that is decoded, its keyframe."""
        index, presenter = self._transport.index, self._presenter
        keyframe = preview(self._prefetcher, index, presenter.prepared)
        if presenter.is_ready(index):
            self._show(index, track, renderer)
        elif keyframe is not None and presenter.is_ready(keyframe):
            presenter.show(keyframe, track, renderer, hurried=False, exact=False)
            self.shown_index = None

    def _show(
        self,
        index: int,
        track: Track,
        renderer: Renderer,
        *,
        hurried: bool = False,
        exact: bool = False,
    ) -> bool:
        is_shown = self._presenter.show(index, track, renderer, hurried=hurried, exact=exact)
        if is_shown and index != self.shown_index:
            if self.is_unpresented and self._transport.ended:  # The last frame takes its place.
                self._counter.drop(1, self._now())
            self.shown_index, self.is_unpresented = index, True
        return is_shown
