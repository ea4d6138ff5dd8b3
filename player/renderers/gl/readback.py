"""Asynchronous read-backs of small results from the GPU."""

import itertools
import math

import moderngl
import numpy as np

from ...base.arrays import Floats
from .gpu import Gpu, texture_of

RING = 8  # read-backs that can be in flight at once


class Readback:
    """A float32 target's pixels, in flight to a pixel buffer."""

    def __init__(self, buffer: moderngl.Buffer, shape: tuple[int, ...]) -> None:
        self._buffer: moderngl.Buffer | None = buffer
        self._values = np.empty(shape, np.float32)

    @property
    def collected(self) -> bool:
        return self._buffer is None

    def collect(self) -> Floats:
        """(H, W, C). The first call needs the context, and waits if the GPU is behind."""
        if self._buffer is not None:
            self._buffer.read_into(self._values, self._values.nbytes)
            self._buffer = None
        return self._values


class Readbacks:
    """A ring of pixel buffers. Each is collected before it is reused, so no result is lost."""

    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._slots = itertools.cycle(range(RING))
        self._started: dict[int, Readback] = {}

    def start(self, source: moderngl.Framebuffer, attachment: int = 0) -> Readback:
        slot = next(self._slots)
        if slot in self._started:
            self._started[slot].collect()
        shape = source.height, source.width, texture_of(source).components
        buffer = self._gpu.buffer(("readback", slot), 4 * math.prod(shape))
        source.read_into(buffer, components=shape[2], attachment=attachment, dtype="f4")
        self._started[slot] = Readback(buffer, shape)
        return self._started[slot]

    def collect_all(self) -> None:
        while self._started:
            self._started.popitem()[1].collect()
