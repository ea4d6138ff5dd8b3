"""Samples a file's timestamps, to find the byte at a time, and the places where its clock jumps.

Samples that are ten seconds apart prove that the clock leaps no further between them. A step back
that is shorter than that shows only where the bit rate is steady, or when it is played.
"""

import bisect
import itertools
import math
import threading
from collections.abc import Callable, Iterator
from typing import BinaryIO, NamedTuple, Protocol

import numpy as np

from .....base.arrays import Array
from ..table import Misleading

MOST_JUMPS = 200  # With more, a scan reads little more than finding them would.

_GOLDEN = (5**0.5 - 1) / 2  # Even steps could keep time with a recording that repeats.
_TAILS = tuple(4**power for power in range(7, 13))  # bytes searched for the last sample
_NEAR = 0.5  # seconds before a time, from which it is cheaper to read on than to aim again
_FEW_BYTES = 1024
_MOST_VARIATION, _SURE_EXCESS = 4, 60.0  # a factor of the usual bit rate, and seconds beyond that
_OUTLYING, _LEAST_OVERLAP = 6, 1.0  # a factor of its usual variation, and seconds at least
_FOR_EACH_JUMP = 6  # samples, since one jump makes others likely, and they may cancel out


class Sample(NamedTuple):
    position: int  # in bytes
    stamp: int  # in ticks. Stamps rise through the file, until its clock jumps.


class Sampler(Protocol):
    size: int  # of the file when it was opened
    tick: float  # seconds
    wrap: int  # the count of ticks at which stamps start again
    longest_pause: float  # seconds from one sample to the next. More is a jump.

    def between(self, start: int, stop: int) -> Iterator[Sample]:
        """Those that begin in these bytes, read as they are asked for."""


class Survey:
    """Any thread may call any method."""

    def __init__(self, sampler: Sampler, spread: int) -> None:
        """Samples both ends, and `spread` places between them."""
        self.sampler, size = sampler, sampler.size
        self.jumps: tuple[tuple[Sample, Sample], ...] = ()  # the samples on either side of each
        tails = (list(sampler.between(max(size - each, 0), size)) for each in _TAILS)
        tail = next(filter(None, tails), None)
        if not (tail and (first := next(sampler.between(0, size), None))):
            raise Misleading("its picture has no timestamps near its end")
        self.first, self.last = first, tail[-1]
        self._samples = sorted({self.first, self.last})
        # By a sample's position: the byte from which no other is known to come before it.
        self._clear = {each.position: each.position for each in self._samples}
        self._is_done = False
        self._lock = threading.Lock()
        for number in range(1, spread + 1):
            self._take(round(size * (number * _GOLDEN % 1)))

    def refine(self, patience: int) -> None:
        """Follow up all signs of a jump. Then sample on, until so many in a row find none."""
        left = patience
        while not self._is_done and len(self.jumps) <= MOST_JUMPS:
            with self._lock:
                known, (urgency, position) = self.jumps, self._most_doubtful()
                self._is_done = not urgency
            if not urgency or (left <= 0 and urgency < math.inf):
                return
            self._take(position)
            left = left - 1 if known == self.jumps else patience

    def look_at(self, position: int) -> None:
        """For a reader that has seen the clock jump just after this byte."""
        self._take(position)
        self._take(position + 1)
        self.refine(0)

    def before(self, seconds: float, time: Callable[[Sample], float]) -> Sample:
        """One at or shortly before a time, by a clock that runs on across the known jumps."""
        for attempt in itertools.count():
            with self._lock:
                at = bisect.bisect_right(self._samples, seconds, key=time)
                left = self._samples[max(at - 1, 0)]
                if not 0 < at < len(self._samples) or seconds - time(left) <= _NEAR:
                    break
                if self._are_adjacent(left, right := self._samples[at]):
                    break
                share = (seconds - _NEAR / 2 - time(left)) / (time(right) - time(left))
                least = min(attempt / 16, 0.5)  # Where the bit rate misleads, come to halving.
                position = self._part_way(left, right, min(max(share, least), 1 - least))
            self._take(position)
        self.refine(0)
        return left

    def _step(self, left: Sample, right: Sample) -> float:
        """In seconds."""
        wrap = self.sampler.wrap
        return ((right.stamp - left.stamp + wrap // 2) % wrap - wrap // 2) * self.sampler.tick

    def _are_adjacent(self, left: Sample, right: Sample) -> bool:
        return self._clear[right.position] <= left.position + 1

    def _part_way(self, left: Sample, right: Sample, share: float) -> int:
        unread = self._clear[right.position] - left.position - 1
        return left.position + 1 + (int(share * (unread - 1)) if unread > _FEW_BYTES else 0)

    def _take(self, position: int) -> None:
        """Learn the first sample from a byte on. No seek waits for another thread's read."""
        with self._lock:
            if not 0 < (at := self._number_from(position)) < len(self._samples):
                return
            known = self._samples[at]
            stop = self._clear[known.position]
        found = next(self.sampler.between(position, stop), known) if position < stop else known
        with self._lock:
            self._add(found, position)

    def _number_from(self, position: int) -> int:
        return bisect.bisect_left(self._samples, position, key=lambda each: each.position)

    def _add(self, found: Sample, since: int) -> None:
        samples, at = self._samples, self._number_from(found.position)
        if samples[at].position != found.position:
            samples.insert(at, found)
        self._clear[found.position] = min(self._clear.get(found.position, since), since)
        for left, right in itertools.pairwise(samples[at - 1 : at + 2]):
            if self._step(left, right) < 0:
                self._is_done = False
            is_steady = 0 <= self._step(left, right) <= self.sampler.longest_pause
            if not is_steady and self._are_adjacent(left, right):
                self.jumps = tuple(sorted({*self.jumps, (left, right)}))

    def _most_doubtful(self) -> tuple[float, int]:
        """How urgent a further sample is, from 0 to infinity, and where to take it."""
        pairs = [p for p in itertools.pairwise(self._samples) if not self._are_adjacent(*p)]
        if not pairs:
            return 0, 0
        seconds = np.array([self._step(*each) for each in pairs])
        sizes = np.array([self._clear[right.position] - left.position for left, right in pairs])
        rate = _median(np.maximum(seconds, 0) / sizes, sizes * (seconds > 0))
        usual, pause = sizes * rate, self.sampler.longest_pause  # seconds
        variation = _median(np.abs(seconds - usual) / sizes, sizes) * sizes
        is_dense = usual - seconds > np.maximum(_OUTLYING * variation, _LEAST_OVERLAP)
        is_doubtful = (seconds > pause) | (usual > 2 * pause) | (is_dense & (pause < math.inf))
        less, more = np.minimum(seconds, usual), np.maximum(seconds, usual)
        urgency = np.where(is_doubtful, more + 2 * (more - less), 0)
        urgency[is_doubtful & (more > _MOST_VARIATION * less + _SURE_EXCESS)] = math.inf
        if self.jumps:
            urgency[sizes > self.sampler.size / (_FOR_EACH_JUMP * (len(self.jumps) + 2))] = math.inf
        urgency[seconds < 0] = math.inf
        at = int(urgency.argmax())
        parts = max(math.ceil(seconds[at] / (0.9 * pause)), 2)  # the fewest that may do
        return float(urgency[at]), self._part_way(*pairs[at], parts // 2 / parts)


def _median(values: Array, weights: Array) -> float:
    order = values.argsort()
    totals = weights[order].cumsum()
    return float(values[order[totals.searchsorted(totals[-1] / 2)]])


def blocks(file: BinaryIO, start: int, stop: int, overlap: int) -> Iterator[tuple[int, int, bytes]]:
    """Ever larger ones, for a sampler: the position, the count of bytes to search, and the data."""
    count = 2048
    while (count := min(count, stop - start)) > 0:
        file.seek(start)
        yield start, count, file.read(count + overlap)
        start, count = start + count, min(count + count // 2 + 1, 2**18)
