"""The two kinds of `History` that adaptation reads: a clip's, and a live stream's."""

from itertools import count

from ...model.stats import Stats
from .prefetcher import Prefetcher

_STAND_IN_REACH = 64  # frames to search on each side


class CachedHistory:
    """Never waits. A frame not yet metered gives its nearest neighbour's, and is noted.

    An estimated clip repeats a frame through a gap, and a scanned one does not. So that both adapt
    alike, indices count only true frames, outwards from the first one that is asked about.
    """

    def __init__(
        self, prefetcher: Prefetcher, fallback: Stats | None = None, *, around: int = 0
    ) -> None:
        """In a cut it has only the shot `around` that index, as if that were played alone."""
        clip = self._clip = prefetcher.clip
        source = clip.origin(around)[0]
        width, height = source.info.display_size
        self.fps, self.nits, self.aspect = source.fps, source.info.nits, width / height
        shot = clip.shot_at(around)
        self._shot = shot.indices if shot else None
        if shot and len(source) == 1:  # A still has no neighbours, however long it is shown.
            self._shot = range(around, around + 1)
        self.consulted: set[int] = set()
        self.lacking: set[int] = set()
        self._records = prefetcher.cache.records
        self._fallback = fallback
        self._is_indexed = clip.is_indexed()
        self._length = clip.known_length()
        self._passed_the_index = False
        self._answers: dict[int, Stats | None] = {}  # Workers must not change an answer midway.
        self._places: dict[int, int] = {}  # an estimated clip's index for each of ours

    @property
    def is_exact(self) -> bool:
        """Whether every answer so far was the true one."""
        return not (self.lacking or self._passed_the_index)

    def has(self, index: int) -> bool:
        if self._shot is not None:
            return index in self._shot
        index = self._place(index)
        if index >= self._length and not self._is_indexed:
            self._passed_the_index = True
        return 0 <= index < self._length

    def time(self, index: int) -> float:
        return self._clip.time(self._clip.original(self._place(index)))

    def stats(self, index: int) -> Stats | None:
        if index not in self._answers:
            held = self._clip.held(self._place(index))
            self.consulted.add(held)
            record = self._records.get(held)
            if record is None or record.is_estimate:
                self.lacking.add(held)
            self._answers[index] = record.stats if record else self._stand_in(held)
        return self._answers[index]

    def in_clip(self, indices: tuple[int, ...]) -> tuple[int, ...]:
        """The clip's own indices for these."""
        return tuple(map(self._place, indices)) if self._clip.is_estimated else indices

    def _place(self, index: int) -> int:
        clip, places = self._clip, self._places
        if not clip.is_estimated:
            return index
        if not places:
            places[index] = index
        step, known = 1 if index > next(iter(places)) else -1, index
        while known not in places:
            known -= step
        for each in range(known + step, index + step, step):
            place = places[each - step]
            if step < 0:
                places[each] = clip.original(clip.original(place) - 1)
            else:
                places[each] = next(at for at in count(place + 1) if clip.original(at) == at)
        return places[index]

    def _stand_in(self, index: int) -> Stats | None:
        if len(self.lacking) <= 2 * _STAND_IN_REACH:  # Beyond that, searching would cost frames.
            for distance in range(1, _STAND_IN_REACH):
                for near in (index - distance, index + distance):
                    record = self._records.get(near)
                    if record and record.stats and (self._shot is None or near in self._shot):
                        return record.stats
        return self._fallback


class RollingHistory:
    """The statistics of recent frames, at a steady rate. It has no future."""

    def __init__(self, fps: float, nits: float) -> None:
        self.fps, self.nits, self.aspect = fps, nits, 1.0
        self.end = 0  # the index that the next frame gets
        self.last_lit = -1
        self._recent: dict[int, Stats] = {}

    def add(self, stats: Stats, *, keep: int) -> None:
        self._recent[self.end] = stats
        if stats.lit:
            self.last_lit = self.end
        self.end += 1
        while len(self._recent) > keep:
            del self._recent[self.end - len(self._recent)]

    def clear(self) -> None:
        self._recent.clear()

    def has(self, index: int) -> bool:
        return index in self._recent

    def time(self, index: int) -> float:
        return index / self.fps

    def stats(self, index: int) -> Stats | None:
        return self._recent.get(index)
