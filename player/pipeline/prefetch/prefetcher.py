"""Prefetches frames on worker threads: reads, decodes and meters them in a plan's order."""

import statistics
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from ...base.arrays import Floats
from ...base.machine import core_count
from ...kernels import background
from ...model.clip import Clip
from ...model.frame import Frame
from .cache import DEFAULT_CACHE_BYTES, Cache
from .frame_sets import FrameSet, Record, Request
from .loading import LoadJob
from .stats_index import StatsIndex

_MOST_WORKERS = 8  # More would queue for the disk, and each holds a frame beyond the budget.
_MOST_MOVED = 4  # frames at a time, so that the next is drawn soon enough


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
        other: Clip | None = None,
        may_estimate: bool = False,
        shrink: Callable[[Frame], Frame] | None = None,
    ) -> None:
        """With `may_estimate`, no frame waits for the kernels that meter it to compile.

        `other` is B's clip, which the same workers read in step. `shrink` gives what to keep of
        a frame, once that is metered.
        """
        width, height = clip.info.size
        self.clip = clip
        self.cache = Cache(budget, slot_bytes=width * height * 8)
        self.request = Request(other)
        self._in_order = clip.sequential or (other is not None and other.sequential)
        self.workers = 1 if self._in_order else worker_count()
        self.revision = 0  # rises whenever the cache changes
        self.on_change: Callable[[], None] = lambda: None  # called on a worker's thread
        self._keep_shown = keep_shown
        self._may_estimate, self._shrink = may_estimate, shrink
        self._disk = StatsIndex() if use_index else None
        self._plan = Plan()
        self._busy: set[int] = set()
        self._load_seconds: deque[float] = deque(maxlen=9)
        self._arrived: deque[int] = deque(maxlen=_MOST_MOVED)
        self._closed = False
        self._changed = threading.Condition()
        # A spare thread lets a seek in a video start while a long decode is still under way.
        self._threads = [
            threading.Thread(target=self._work, name="hdrplay-reader", daemon=True)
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

    def ask_for(self, change: Callable[[Request], Request]) -> None:
        """Change what each frame whose pixels are planned gets besides them."""
        with self._changed:
            if (request := change(self.request)) != self.request:
                self.request, self.cache.is_slot_a_guess = request, True
                self._notify()

    def frames(self, index: int) -> FrameSet | None:
        """None until they are as they were last asked for."""
        found = self.cache.frames.get(index)
        return found if found and found.serves(self.request) else None

    def frame(self, index: int) -> Frame | None:
        """A's, whatever else is still to come."""
        found = self.cache.frames.get(index)
        return found.a.frame if found else None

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
        return self.is_done(self._plan.order)

    def is_done(self, indices: Iterable[int]) -> bool:
        """Whether the plan is carried out for these indices."""
        with self._changed:
            return all(map(self._is_done, indices))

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
        cache = self.cache
        record, frames = LoadJob(self.clip, index, "meter", self._disk).run()
        with self._changed:
            known = cache.records.get(index)
            if cache is self.cache and (known is None or known.is_estimate):
                has_room = index in cache.frames or cache.used + cache.slot_bytes <= cache.budget
                self._store(index, record, frames if has_room else None)
        self.on_change()

    @property
    def keeps_shown(self) -> bool:
        """Whether frames stay to be shown again, as far as the budget goes."""
        return self._keep_shown and not self.cache.most_frames

    def move_latest(self, move: Callable[[int, Frame], Frame | None]) -> None:
        """Offer A's frames read since the last call. `move` may give one that takes its place."""
        while self._arrived:
            found = self.frames(index := self._arrived.pop())
            # A worker has still to read the pixels of one that is only estimated.
            if found and not found.a.record.is_estimate and (moved := move(index, found.a.frame)):
                with self._changed:
                    if self.cache.frames.get(index) is found:
                        self.cache.frames[index] = replace(found, a=replace(found.a, frame=moved))

    def forget(self, index: int) -> None:
        with self._changed:
            self.cache.forget(index)
            self._notify()
        self.on_change()

    def forget_other(self, index: int) -> None:
        """Have B's frame read again."""
        with self._changed:
            if found := self.cache.frames.get(index):
                self.cache.frames[index] = replace(found, request=None)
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
        self.cache = Cache(self.cache.budget, self.cache.slot_bytes)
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
            cache = self.cache
            job = LoadJob(
                self.clip,
                index,
                "playhead",
                self._disk,
                cache.records.get(index),
                cache.frames.get(index),
                self.request if index in self._plan.pixels else None,
                self._may_estimate,
                self._plan.hurried,
                self._shrink,
            )
        started = time.perf_counter()
        record, frames = job.run()
        with self._changed:
            self._busy.remove(index)
            if frames and not job.cached:
                self._load_seconds.append(time.perf_counter() - started)
            # A frame that was only completed may have been forgotten meanwhile.
            is_forgotten = record is job.record and index not in cache.records
            if cache is self.cache and not is_forgotten:
                self._store(index, record, frames)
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
        is_whole = self.frames(index) is not None
        return bool(record.problem) or is_whole or index not in self._plan.pixels

    def _store(self, index: int, record: Record, frames: FrameSet | None) -> None:
        is_wanted = self._keep_shown or index in self._plan.pixels
        self.cache.add(index, record, frames if is_wanted else None)
        if frames:
            self._arrived.append(index)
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
