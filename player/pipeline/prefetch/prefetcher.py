"""Prefetches frames on worker threads: reads, decodes and meters them in a plan's order."""

import statistics
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...base.arrays import Floats
from ...base.cores import core_count
from ...kernels import background
from ...model.clip import Clip
from ...model.frame import Frame
from ..track import Track
from .cache import Cache
from .frame_sets import ALONE, CompanionRequest, Companions, load_companions
from .loading import Haste, LoadJob, Record, load
from .stats_index import StatsIndex

DEFAULT_CACHE_BYTES = 2 * 2**30
_MOST_WORKERS = 8  # More would queue for the disk, and each holds a frame beyond the budget.


@dataclass(frozen=True)
class Plan:
    """Indices of frames that have files. Those in `pixels` stay in the cache."""

    order: Sequence[int] = ()  # most urgent first
    pixels: frozenset[int] = frozenset()  # of the others, only the statistics are wanted
    consulted: frozenset[int] = frozenset()  # records to keep in memory
    skipped: frozenset[int] = frozenset()  # frames of a video that there is no time for
    # Reading is barely ahead. Large frames get estimates, and those that leave the plan go at
    # once, since memory is slow the first time that it is touched.
    hurried: bool = False


def worker_count() -> int:
    return min(max(core_count(), 2), _MOST_WORKERS)


class Prefetcher:
    """No method but `wait` ever waits for the disk."""

    def __init__(
        self,
        clip: Clip,
        budget: int = DEFAULT_CACHE_BYTES,
        *,
        keep_shown: bool = True,
        use_index: bool = True,
        track: Track | None = None,
        may_estimate: bool = False,
        shrink: Callable[[Frame], Frame] = lambda same: same,
    ) -> None:
        """With `may_estimate`, no frame waits for the kernels that meter it to compile.

        `shrink` gives what to keep of a frame, once that is metered.
        """
        width, height = clip.info.size
        self.clip = clip
        self.cache = Cache(budget, frame_bytes=width * height * 8)
        self.request = CompanionRequest(track)
        self._in_order = clip.sequential or bool(track and track.clip.sequential)
        self.workers = 1 if self._in_order else worker_count()
        self.revision = 0  # rises whenever the cache changes
        self.on_change: Callable[[], None] = lambda: None  # called on a worker's thread
        self._keep_shown = keep_shown
        self._may_estimate, self._shrink = may_estimate, shrink
        self._wants_histograms = False
        self._disk = StatsIndex() if use_index else None
        self._plan = Plan()
        self._busy: set[int] = set()
        self._load_seconds: deque[float] = deque(maxlen=9)
        self._closed = False
        self._changed = threading.Condition()
        # A spare thread lets a seek in a video start while a long decode is still under way.
        self._threads = [
            threading.Thread(target=self._work, name=f"hdrplay-reader-{id(self):x}", daemon=True)
            for _ in range(max(self.workers, 2))
        ]
        for thread in self._threads:
            thread.start()

    def follow(self, plan: Plan) -> None:
        with self._changed:
            keeps = self._keep_shown and not plan.hurried
            for index in () if keeps else self._plan.pixels - plan.pixels:
                self.cache.drop_frame(index)
            self._plan = plan
            self.clip.will_skip(plan.skipped)
            self._trim()
            self._changed.notify_all()

    def make_histograms(self) -> None:
        """From now on, each frame whose pixels are planned gets its local histograms too."""
        if not self._wants_histograms:
            with self._changed:
                self._wants_histograms = True
                self._changed.notify_all()
            self.ask_for(histograms=True)

    def ask_for(self, **changes: Any) -> None:
        """Change what each frame whose pixels are planned gets as its companions."""
        with self._changed:
            if (request := replace(self.request, **changes)) != self.request:
                self.request, self.cache.companion_bytes = request, 0
                self._notify()

    def companions(self, index: int) -> Companions | None:
        """None until they are as they were last asked for."""
        request, found = self.request, self.cache.companions.get(index)
        return ALONE if not request else found if found and found.request == request else None

    def forget_companions(self, index: int) -> None:
        with self._changed:
            if found := self.cache.companions.get(index):
                self.cache.companions[index] = replace(found, request=None)
                self._notify()
        self.on_change()

    def frame(self, index: int) -> Frame | None:
        return self.cache.frames.get(index)

    def record(self, index: int) -> Record | None:
        return self.cache.records.get(index)

    def cached(self) -> set[int]:
        with self._changed:
            return set(self.cache.frames)

    def busy(self) -> set[int]:
        with self._changed:
            return set(self._busy)

    def damaged(self) -> set[int]:
        with self._changed:
            return set(self.cache.damaged)

    def levels(self) -> Floats:
        """Each frame's average: 0 if it is black or damaged, NaN if it is not metered yet."""
        length = self.clip.known_length()
        with self._changed:
            return self.cache.levels(length)

    def recorded(self) -> list[int]:
        with self._changed:
            return list(self.cache.records)

    def is_idle(self) -> bool:
        with self._changed:
            return all(map(self._is_done, self._plan.order))

    def is_awaiting(self, indices: Iterable[int]) -> bool:
        """Whether any of these is still to be metered under the plan."""
        return any(i not in self.cache.records and i in self._plan.order for i in indices)

    def load_seconds(self) -> float:
        """How long a frame has lately taken one worker, or 0 while it is too early to say."""
        with self._changed:
            return statistics.median(self._load_seconds) if len(self._load_seconds) > 4 else 0.0

    def wait(self, indices: Iterable[int]) -> None:
        """Until the plan is carried out for these indices."""
        with self._changed:
            for index in indices:
                while not self._is_done(index):
                    self._changed.wait(0.5)  # On Windows, Ctrl-C gets through only between waits.

    def meter(self, index: int) -> None:
        """Meter a frame on the caller's thread. Its pixels are kept only if there is room."""
        cache, clip = self.cache, self.clip
        record, frame = load(clip, index, None, self._disk, pixels=False)
        with self._changed:
            known = cache.records.get(index)
            if cache is self.cache and (known is None or known.is_estimate):
                has_room = index in cache.frames or cache.used + cache.slot_bytes <= cache.budget
                self._store(index, record, frame if has_room else None)
        self.on_change()

    def forget(self, index: int) -> None:
        with self._changed:
            self.cache.forget(index)
            self._notify()
        self.on_change()

    def switch(self, clip: Clip, new_index: Callable[[int], int | None]) -> None:
        """Carry on with a new listing of the same source."""
        with self._changed:
            self.clip, self.cache = clip, self.cache.renumbered(new_index)
            self._plan = Plan()
            self._notify()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()
        # Whoever still refers to this prefetcher must not keep gigabytes alive.
        self.cache = Cache(self.cache.budget, self.cache.frame_bytes)
        if self._disk:
            self._disk.close()

    def _work(self) -> None:
        while self._do_next_job():
            self.on_change()

    def _do_next_job(self) -> bool:
        with self._changed:
            while not self._closed and (index := self._next_job()) is None:
                self._changed.wait()
            if self._closed or index is None:
                return False
            self._busy.add(index)
            cache, clip, pixels = self.cache, self.clip, index in self._plan.pixels
            job = LoadJob(
                clip,
                index,
                cache.records.get(index),
                cache.frames.get(index),
                pixels=pixels,
                histograms=pixels and self._wants_histograms,
                has_histograms=index in cache.histograms,
                haste=Haste(self._may_estimate, self._plan.hurried),
            )
            request, beside = self.request, cache.companions.get(index, ALONE)
        started = time.perf_counter()
        record, frame, histograms = job.run(self._disk)
        frame = frame and self._shrink(frame)
        companions = None
        if frame and pixels and request:
            companions = load_companions(request, clip, index, frame, beside, self._disk)
        with self._changed:
            self._busy.remove(index)
            if record and frame:
                self._load_seconds.append(time.perf_counter() - started)
            if record and cache is self.cache:
                self._store(index, record, frame)
            if frame and histograms:
                cache.add_histograms(index, frame, histograms)
            if frame and companions:
                cache.add_companions(index, frame, companions)
                self._trim()
            self._notify()
        return True

    def _next_job(self) -> int | None:
        order = self._plan.order
        if self._in_order and any(index in order for index in self._busy):
            return None
        return next((i for i in order if i not in self._busy and not self._is_done(i)), None)

    def _is_done(self, index: int) -> bool:
        record = self.cache.records.get(index)
        if record is None:
            return False
        if record.is_estimate and not (self._plan.hurried or background.is_compiling()):
            return False
        ready = self.cache.histograms if self._wants_histograms else self.cache.frames
        is_whole = index in ready and self.companions(index) is not None
        return bool(record.problem) or is_whole or index not in self._plan.pixels

    def _store(self, index: int, record: Record, frame: Frame | None) -> None:
        self.cache.add(index, record, frame)
        self._trim()
        self._notify()

    def _trim(self) -> None:
        plan, capacity = self._plan, self.cache.capacity
        if len(plan.pixels) > capacity:  # Frames have proved larger than when it was planned.
            surplus = [index for index in plan.order if index in plan.pixels][capacity:]
            self._plan = replace(plan, pixels=plan.pixels.difference(surplus))
        self.cache.trim(self._plan.pixels, self._plan.consulted.union(self._plan.order))

    def _notify(self) -> None:
        self.revision += 1
        self._changed.notify_all()
