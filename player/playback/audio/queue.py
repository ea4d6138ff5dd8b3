"""The sample queue between decoder and device, and the audio clock that it gives."""

import math
import threading
from collections import deque

import numpy as np
from numpy.typing import NDArray

RATE = 48_000
CHANNELS = 2
_SMOOTHING = 0.05  # the share of a callback's timing error that the clock takes on
_BREAK = 0.15  # seconds of timing error that mean the device stalled


class AudioQueue:
    """Unbroken audio from one start time. A decoder puts samples in, and the device takes them.

    Video does not wait for audio. So at the start, and after running dry, the samples whose
    time has passed are skipped. In between, the device sets the pace. `now` is any steady clock.
    """

    def __init__(self, start: float, now: float, latency: float) -> None:
        self.start = start  # movie time of the first sample
        self._latency = latency  # seconds from taking a sample to hearing it
        self._lock = threading.Lock()
        self._blocks: deque[NDArray[np.float32]] = deque()
        self._put = self._taken = 0  # samples
        self._offset = start - now  # movie time being heard, less `now`
        self._flowing = False
        self._heard = -math.inf
        self._audible = (math.inf, -math.inf)  # the movie times that the device has been given

    @property
    def seconds_queued(self) -> float:
        return (self._put - self._taken) / RATE

    def put(self, samples: NDArray[np.float32]) -> None:
        with self._lock:
            self._blocks.append(samples)
            self._put += len(samples)

    def take(self, count: int, now: float) -> NDArray[np.float32]:
        """The next `count` samples, made up with silence."""
        output = np.zeros((count, CHANNELS), np.float32)
        with self._lock:
            lead = self._next_time() - (self.due(now) + self._latency)
            if self._flowing and lead > -_BREAK:
                self._offset += lead * _SMOOTHING
            else:
                self._pop(round(-lead * RATE))
            first, filled = self._next_time(), 0
            for block in self._pop(count):
                output[filled : filled + len(block)] = block
                filled += len(block)
            if filled:
                self._audible = min(self._audible[0], first), self._next_time()
            self._flowing = filled == count
        return output

    def due(self, now: float) -> float:
        """The movie time that is being heard, or would be."""
        return now + self._offset

    def position(self, now: float) -> float | None:
        """The movie time being heard, which never goes back, or None if nothing is."""
        with self._lock:
            self._heard = max(self._heard, self.due(now))
            return self._heard if self._audible[0] <= self._heard <= self._audible[1] else None

    def _next_time(self) -> float:
        return self.start + self._taken / RATE

    def _pop(self, count: int) -> list[NDArray[np.float32]]:
        popped = []
        while count > 0 and self._blocks:
            block = self._blocks.popleft()
            if len(block) > count:
                self._blocks.appendleft(block[count:])
            popped.append(block[:count])
            self._taken += len(popped[-1])
            count -= len(block)
        return popped
