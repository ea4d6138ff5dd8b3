"""Frames and records in memory, within a budget. The prefetcher's lock guards every change."""

from collections import OrderedDict
from collections.abc import Callable, Container
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ...base.arrays import Floats
from .frame_sets import FrameSet, Record

DEFAULT_CACHE_BYTES = 2 * 2**30
MOST_RECORDS = 8192  # about 50 MB; older ones come back from the index on disk
_RECORDS_PER_FRAME = 32  # where the count of frames is limited

Item = TypeVar("Item")


class Cache:
    def __init__(self, budget: int, slot_bytes: int) -> None:
        self.budget = budget
        self.most_frames: int | None = None  # a limit besides the budget
        self.slot_bytes = slot_bytes  # of the largest frame set so far
        self.is_slot_a_guess = True  # The next frame set takes its place.
        self.used = 0
        self.frames: OrderedDict[int, FrameSet] = OrderedDict()  # least recently used first
        self.records: OrderedDict[int, Record] = OrderedDict()
        self.damaged: set[int] = set()
        self._levels = np.full(0, np.nan, np.float32)

    @property
    def capacity(self) -> int:
        """How many frames fit. Two are always allowed: the one on screen, and the next."""
        fitting = max(self.budget // self.slot_bytes, 2)
        return min(fitting, self.most_frames or fitting)

    def levels(self, length: int) -> Floats:
        """Each frame's average: 0 if it is black or damaged, NaN if it is not metered yet."""
        if length > len(self._levels):
            unknown = np.full(max(length, 2 * len(self._levels)) - len(self._levels), np.nan)
            self._levels = np.concatenate([self._levels, unknown], dtype=np.float32)
        return self._levels[:length]

    def add(self, index: int, record: Record, frames: FrameSet | None) -> None:
        known = self.records.get(index)
        if frames or (known and known.identity != record.identity):
            self.drop_frame(index)
        self.records[index] = record
        self.records.move_to_end(index)
        level = record.stats.average if record.stats else 0
        self.levels(index + 1)[index] = np.nan if record.is_estimate else level
        (self.damaged.add if record.problem else self.damaged.discard)(index)
        if frames:
            self.frames[index] = frames
            self.used += frames.nbytes
            self.slot_bytes = max(frames.nbytes, 0 if self.is_slot_a_guess else self.slot_bytes)
            self.is_slot_a_guess = False

    def drop_frame(self, index: int) -> None:
        if frames := self.frames.pop(index, None):
            self.used -= frames.nbytes

    def forget(self, index: int) -> None:
        self.drop_frame(index)
        self.records.pop(index, None)
        self.damaged.discard(index)
        self.levels(index + 1)[index] = np.nan

    def trim(self, kept_frames: Container[int], kept_records: Container[int]) -> None:
        """Drop the least recently used of what is not to be kept, until the rest fits."""
        while self._is_overfull() and (index := _oldest(self.frames, kept_frames)) is not None:
            self.drop_frame(index)
        most = _RECORDS_PER_FRAME * self.most_frames if self.most_frames else MOST_RECORDS
        most += len(self.frames) + len(self.damaged)
        kept = kept_records, self.frames, self.damaged
        while len(self.records) > most and (index := _oldest(self.records, *kept)) is not None:
            del self.records[index]

    def renumbered(self, new_index: Callable[[int], int | None]) -> "Cache":
        """The same contents at new indices. Those that have none are left out."""
        cache = Cache(self.budget, self.slot_bytes)
        for index, record in self.records.items():
            if (moved := new_index(index)) is not None:
                frames = self.frames.get(index)
                cache.add(moved, record, frames and replace(frames, request=None))
        return cache

    def _is_overfull(self) -> bool:
        return self.used > self.budget or len(self.frames) > (self.most_frames or len(self.frames))


def _oldest(items: OrderedDict[int, Item], *kept: Container[int]) -> int | None:
    for _ in range(len(items)):
        index = next(iter(items))
        if not any(index in each for each in kept):
            return index
        items.move_to_end(index)  # in use, so the next search need not pass it again
    return None
