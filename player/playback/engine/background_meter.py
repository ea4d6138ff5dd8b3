"""Meters the whole clip in spare time, nearest frames first, and finds its cuts and levels.

A long film is left alone: that would read all of it, and keep a core busy for hours.
"""

import threading
import time
from collections.abc import Callable

import numpy as np

from ...pipeline.prefetch.history import CachedHistory
from ...pipeline.prefetch.prefetcher import Prefetcher
from ...tonemapping import adaptation
from .adapted_levels import AdaptedLevels
from .transport import Transport

_RUN = 48  # frames chosen at a time; a video reads them in order
_PERIOD = 0.25  # seconds between looks for something to do
_CUT_CHECKS = 100  # at a time, so that the draw loop never waits long for the GIL


class BackgroundMeter:
    """`rest` gives the seconds to sleep for each second of work, or None to suspend."""

    def __init__(
        self,
        prefetcher: Prefetcher,
        transport: Transport,
        rest: Callable[[], float | None],
        adapted: AdaptedLevels,
    ) -> None:
        self.cuts: list[int] = []
        self._prefetcher = prefetcher
        self._transport = transport
        self._rest = rest
        self._adapted = adapted
        self._checked = np.zeros(0, np.float32)  # each frame's level when it was judged, or NaN
        self._checked_revision = -1
        self._metered_revision = -1
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._run, name="hdrplay-meter", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stopped.set()
        self._thread.join()
        self._rest = lambda: None  # It refers to the driver, and so to the frame on screen.

    def _run(self) -> None:
        worked = False
        while not self._stopped.wait(0 if worked else _PERIOD):
            worked = self._meter_some()
            self._find_cuts()
            self._adapt_some()

    def _adapt_some(self) -> None:
        if self._rest() is None:
            return
        started = time.perf_counter()
        for _ in self._adapted.fill():
            # Unlike metering it holds the GIL, so it rests for at least as long as it works.
            rest, worked = self._rest(), time.perf_counter() - started
            if rest is None or self._stopped.wait(min(worked * max(rest, 1), 1.0)):
                return
            started = time.perf_counter()

    def _meter_some(self) -> bool:
        prefetcher = self._prefetcher
        clip, revision = prefetcher.clip, prefetcher.revision
        is_done = revision == self._metered_revision and clip.is_indexed()
        if is_done or clip.is_long_film or self._rest() is None:
            return False
        unknown = np.isnan(prefetcher.levels())
        missing = np.asarray(clip.missing(), np.intp)
        unknown[missing[missing < len(unknown)]] = False  # The listing may just have changed.
        indices = np.flatnonzero(unknown)
        if not indices.size:
            self._metered_revision = revision
            return False
        distances = np.abs(indices - self._transport.index)
        if clip.sequential:
            nearest = indices[indices // _RUN == indices[distances.argmin()] // _RUN]
        else:
            nearest = indices[np.argsort(distances, kind="stable")[:_RUN]]
        for index in nearest.tolist():
            rest = self._rest()
            if rest is None or clip is not prefetcher.clip or not prefetcher.is_idle():
                return False
            started = time.perf_counter()
            prefetcher.meter(index)
            if self._stopped.wait(min((time.perf_counter() - started) * rest, 1.0)):
                return False
        return True

    def _find_cuts(self) -> None:
        prefetcher = self._prefetcher
        revision = prefetcher.revision
        if revision == self._checked_revision:
            return
        levels = prefetcher.levels().copy()
        self._checked = np.concatenate([self._checked, np.full(len(levels), np.nan)])[: len(levels)]
        pending = np.flatnonzero(~np.isnan(levels) & (levels != self._checked))
        # Taken at random, since a frame stays pending until its neighbours are metered.
        chosen = np.random.default_rng(revision).permutation(pending)[:_CUT_CHECKS]
        cuts, decided = {index for index in self.cuts if index < len(levels)}, 0
        for index in chosen.tolist():
            history = CachedHistory(prefetcher, around=index)
            is_cut = adaptation.starts_shot(history, index)
            if history.is_exact:
                (cuts.add if is_cut else cuts.discard)(index)
                self._checked[index] = levels[index]
                decided += 1
        if not decided:
            self._checked_revision = revision
        if sorted(cuts) != self.cuts:
            self.cuts = sorted(cuts)
            prefetcher.on_change()
