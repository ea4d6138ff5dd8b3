"""The level that each frame is adapted to, for the timeline."""

from collections.abc import Iterator, Mapping

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Value
from ...model.clip import Clip
from ...pipeline.prefetch.history import CachedHistory
from ...pipeline.prefetch.prefetcher import Prefetcher
from ...pipeline.preparing import PreparedFrame
from ...tonemapping import adaptation
from ...tonemapping.look import Look

MOST_TRACED = 400  # Of a longer clip, evenly spaced frames stand for the rest.


class _Trace:
    """Of one clip under one adaptation. A change of either starts another."""

    def __init__(self, clip: Clip, values: Mapping[str, Value]) -> None:
        self.clip, self.values = clip, values
        self.levels = np.full(0, np.nan, np.float32)
        self.exact: set[int] = set()
        self.metered = np.zeros(0, np.float32)  # each frame's own level, at the last pass
        self.revision = -1  # the prefetcher's, at the last whole pass


class AdaptedLevels:
    """Frames that are shown give theirs for nothing. `fill` works out the rest, on any thread."""

    def __init__(self, prefetcher: Prefetcher) -> None:
        self.revision = 0  # It rises when `fill` has found more.
        self._prefetcher = prefetcher
        self._trace: _Trace | None = None
        self._is_wanted = False

    def of(self, look: Look) -> Floats:
        """Each frame's, or NaN where it is not known. Nothing is worked out until this asks."""
        self._is_wanted = True
        return self._current(look).levels[: self._prefetcher.clip.known_length()]

    def note(self, shown: PreparedFrame) -> None:
        trace = self._current(shown.look)
        if shown.stats.lit and shown.index < len(trace.levels) and shown.index not in trace.exact:
            trace.levels[shown.index] = shown.scene.average

    def fill(self) -> Iterator[None]:
        """Yields after each frame, so that the caller can rest or give up."""
        prefetcher, trace, revision = self._prefetcher, self._trace, self._prefetcher.revision
        if not (self._is_wanted and trace and trace.clip is prefetcher.clip):
            return
        # A user's function may hang, and need not expect another thread.
        is_own = isinstance(trace.values[adaptation.ADAPT.name], adaptation.OwnAdaptation)
        if is_own or trace.revision == revision:
            return
        metered, known = prefetcher.levels()[: len(trace.levels)].copy(), len(trace.exact)
        before = trace.metered[: len(metered)]
        if np.any((before > 0) & (before != metered[: len(before)])):
            trace.exact.clear()  # A file has changed, and its neighbours adapted to it.
            known = 0
        trace.metered = metered
        try:
            for index in range(0, len(metered), len(metered) // MOST_TRACED + 1):
                if metered[index] > 0 and index not in trace.exact and prefetcher.record(index):
                    self._adapt(trace, index)
                    yield
                if trace is not self._trace:
                    return
            trace.revision, self._is_wanted = revision, False
        finally:
            if len(trace.exact) > known:
                self.revision += 1
                prefetcher.on_change()

    def _adapt(self, trace: _Trace, index: int) -> None:
        history = CachedHistory(self._prefetcher, around=index)
        level = adaptation.adapt(history, index, trace.values).average
        if history.is_exact:
            trace.levels[index] = level
            trace.exact.add(index)

    def _current(self, look: Look) -> _Trace:
        clip, trace = self._prefetcher.clip, self._trace
        if not (trace and trace.clip is clip and trace.values == look.adaptation):
            trace = self._trace = _Trace(clip, look.adaptation)
        if (length := clip.known_length()) > len(trace.levels):  # while a video is being indexed
            unknown = np.full(max(length - len(trace.levels), len(trace.levels)), np.nan)
            trace.levels = np.concatenate([trace.levels, unknown], dtype=np.float32)
            trace.exact.clear()  # `fill` may just have written to the old array.
        return trace
