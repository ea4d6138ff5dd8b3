"""Plays a clip untimed and off screen, as `hdrplay --headless --untimed` does, against a clock."""

import time
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Size
from ..base.errors import Error
from ..model.clip import Clip
from ..pipeline.prefetch.cache import DEFAULT_CACHE_BYTES
from ..pipeline.preparing import PreparedFrame
from ..playback import headless
from ..playback.session.playlist import BorrowedClip
from ..playback.session.session import Session
from ..renderers.interface import Renderer
from ..settings.playing import PlayOptions
from ..tonemapping.look import Look

_FEWEST_FRAMES = 4
_UNTIMED = PlayOptions(once=True, untimed=True, headless=True, use_index=False)


@dataclass(frozen=True)
class Timing:
    intervals: list[float]  # seconds from one frame to the next
    curve_ms: float  # a frame's share of the drawing thread: adaptation, samples and the table
    prepared: PreparedFrame  # the last one
    readers: int  # threads that read, decode and meter

    @property
    def fps(self) -> float:
        return len(self.intervals) / sum(self.intervals)


class _TimedSession(Session):
    """Notes when each frame has been drawn, and finishes when it has enough of them.

    With no `seconds`, one frame is enough.
    """

    def __init__(self, clip: Clip, look: Look, options: PlayOptions, seconds: float | None) -> None:
        super().__init__([BorrowedClip(clip)], look, options)
        self.times: list[float] = []
        self.updating = 0.0  # CPU seconds
        self._seconds = seconds
        # Readers finish their frames in bursts. Timing whole bursts keeps a short run honest.
        self._burst = self.player.prefetcher.workers

    def update(self, renderer: Renderer) -> bool:
        start = time.thread_time()
        is_new = super().update(renderer)
        if self.times:
            self.updating += time.thread_time() - start
        return is_new

    def presented(self) -> None:
        before = self.counter.shown
        super().presented()
        if problem := self.player.problem:
            raise Error(f"{problem}; choose whole frames to measure with --frames")
        if self.counter.shown == before:
            return
        if self._seconds is None:
            self.finished = True
        elif self.counter.shown >= self._burst:
            self.times.append(time.perf_counter())
            frames, elapsed = len(self.times) - 1, self.times[-1] - self.times[0]
            if elapsed >= self._seconds and frames >= _FEWEST_FRAMES and frames % self._burst == 0:
                self.finished = True


def play(
    clip: Clip,
    look: Look,
    renderer: Renderer,
    size: Size,
    seconds: float,
    cache_bytes: int = DEFAULT_CACHE_BYTES,
) -> Timing:
    """Warm up, and then play for this long. The clock reads after the GPU has finished a frame."""
    options = replace(_UNTIMED, size=size, cache_bytes=cache_bytes)
    # The warm-up is a session of its own, or readers would run ahead while shaders compile.
    with _TimedSession(clip, look.changed({"adapt": "none"}), options, None) as warm_up:
        headless.run(warm_up, renderer)
    with _TimedSession(clip, look, options, seconds) as session:
        headless.run(session, renderer)
        prepared, readers = session.player.prepared, session.player.prefetcher.workers
    assert prepared
    intervals = np.diff(session.times).tolist()
    return Timing(intervals, 1000 * session.updating / len(intervals), prepared, readers)
