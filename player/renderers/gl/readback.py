"""Read-backs from the GPU that nothing waits for until their results are wanted."""

import itertools

import moderngl
import numpy as np

from ...base.arrays import Array
from ...sources import buffers
from .gpu import Gpu, texture_of

RING = 8  # small read-backs that can be in flight at once
_DTYPES = {"f1": np.uint8, "nu2": np.uint16, "f4": np.float32}


class Readback:
    """A target's pixels, in flight to a pixel buffer."""

    def __init__(self, buffer: moderngl.Buffer, values: Array) -> None:
        self._buffer: moderngl.Buffer | None = buffer
        self._values = values

    @property
    def collected(self) -> bool:
        return self._buffer is None

    def collect(self) -> Array:
        """(H, W, C). The first call needs the context, and waits if the GPU is behind."""
        if self._buffer is not None:
            self._buffer.read_into(self._values, self._values.nbytes)
            self._buffer = None
        return self._values


class Readbacks:
    """A ring of pixel buffers. Each is collected before it is reused, so no result is lost."""

    def __init__(self, gpu: Gpu, name: str = "readback", ring: int = RING) -> None:
        self._gpu, self._name = gpu, name
        self._slots = itertools.cycle(range(ring))
        self._started: dict[int, Readback] = {}

    def start(self, source: moderngl.Framebuffer, attachment: int = 0) -> Readback:
        slot = next(self._slots)
        if slot in self._started:
            self._started[slot].collect()
        texture = texture_of(source)
        values = buffers.empty((*source.size[::-1], texture.components), _DTYPES[texture.dtype])
        buffer = self._gpu.buffer((self._name, slot), values.nbytes)
        source.read_into(buffer, None, texture.components, attachment, dtype=texture.dtype)
        self._started[slot] = Readback(buffer, values)
        return self._started[slot]

    def collect_all(self) -> None:
        while self._started:
            self._started.popitem()[1].collect()
