"""The sample queue between decoder and device, and the audio clock that it gives."""

import math
import threading
from collections import deque
from dataclasses import dataclass
from typing import Self

from ...sources.video.audio_track import Samples

RATE = 48_000
LAYOUTS = {2: "stereo", 6: "5.1", 8: "7.1"}  # that a device may have, by its count of channels
# Seconds that a device holds. Filling it needs the GIL, which a GL call can keep for 50 ms.
BUFFER = 0.16
_SMOOTHING = 0.05  # the share of a callback's timing error that the clock takes on
_BREAK = 0.15  # seconds of timing error that mean the device stalled


@dataclass(frozen=True)
class Block:
    """Samples, and the same at the gain in force when they were decoded.

    NumPy gives up the GIL for arithmetic, and the device's callback would wait to get it back.
    So unless the gain has changed since, the callback only copies.
    """

    samples: Samples
    envelope: Samples
    gain: float
    amplified: Samples

    def __len__(self) -> int:
        return len(self.samples)

    def __getitem__(self, part: slice) -> Self:
        return type(self)(self.samples[part], self.envelope[part], self.gain, self.amplified[part])


class AudioQueue:
    """Unbroken audio from one start time. A decoder puts samples in, and the device takes them.

    Video does not wait for audio. So at the start, and after running dry, the samples whose
    time has passed are skipped. In between, the device sets the pace. `now` is any steady clock.
    """

    def __init__(self, start: float, now: float, speed: float = 1.0) -> None:
        self.start = start  # movie time of the first sample
        self.speed = speed  # movie seconds in a second of samples
        self._lock = threading.Lock()
        self._blocks: deque[Block] = deque()
        self._put = self._taken = 0  # samples
        self._began = now  # when the first sample is heard, by the device's pace
        self._flowing = False
        self._heard = -math.inf
        self._audible = (math.inf, -math.inf)  # the seconds of samples that the device was given

    @property
    def seconds_queued(self) -> float:
        return (self._put - self._taken) / RATE

    def put(self, block: Block) -> None:
        with self._lock:
            self._blocks.append(block)
            self._put += len(block)

    def take(self, count: int, heard_at: float) -> list[Block]:
        """The next `count` samples, or all that there are. The first will be heard then."""
        with self._lock:
            lead = self._taken / RATE - (heard_at - self._began)
            if self._flowing and lead > -_BREAK:
                self._began -= lead * _SMOOTHING
            else:
                self._pop(round(-lead * RATE))
            first, blocks = self._taken, self._pop(count)
            if blocks:
                self._audible = min(self._audible[0], first / RATE), self._taken / RATE
            self._flowing = self._taken - first == count
        return blocks

    def due(self, now: float) -> float:
        """The movie time that is being heard, or would be."""
        return self.start + (now - self._began) * self.speed

    def position(self, now: float) -> float | None:
        """The movie time being heard, which never goes back, or None if nothing is."""
        with self._lock:
            self._heard = heard = max(self._heard, now - self._began)
            is_audible = self._audible[0] <= heard <= self._audible[1]
            return self.start + heard * self.speed if is_audible else None

    def _pop(self, count: int) -> list[Block]:
        popped = []
        while count > 0 and self._blocks:
            block = self._blocks.popleft()
            if len(block) > count:
                self._blocks.appendleft(block[count:])
            popped.append(block[:count])
            self._taken += len(popped[-1])
            count -= len(block)
        return popped
