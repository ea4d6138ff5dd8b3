"""A buffer pool: large arrays reuse the memory of freed ones.

The OS zeroes each new page on first touch, which costs a tenth of decoding a frame.
"""

import contextlib
import math
import mmap
import os
import sys
import weakref
from collections import deque
from typing import BinaryIO

import numpy as np
from numpy.typing import DTypeLike

from ..base.arrays import Array, Bytes

# In bytes. Below this the allocator is fast, and above it too much memory would stay pooled.
_REUSED = range(2**20, 2**27)
_GRAIN = 2**18  # bytes: sizes round up to this, so that files of similar size share a buffer
_spare: deque[Bytes] = deque(maxlen=8)  # Its methods are atomic, and safe to call in a finaliser.


def empty(shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    """Like `np.empty`. The memory returns to the pool once the array and its views are freed."""
    count = math.prod(shape)
    nbytes = count * np.dtype(dtype).itemsize
    if nbytes not in _REUSED:
        return np.empty(shape, dtype)
    memory = _take(-(-nbytes // _GRAIN) * _GRAIN)
    array = np.frombuffer(memory.data, dtype, count)  # Every view of it keeps this one alive.
    weakref.finalize(array, _spare.append, memory).atexit = False
    return array.reshape(shape)


def contents(file: BinaryIO, start: int = 0, stop: int = sys.maxsize) -> memoryview:
    """Read a file, or a stretch of it, into a pooled buffer. It ends where the file now does."""
    buffer = empty((max(min(os.fstat(file.fileno()).st_size, stop) - start, 0),), np.uint8).data
    file.seek(start)
    filled = 0
    while count := file.readinto(buffer[filled:]):  # type: ignore[attr-defined]
        filled += count
    return buffer[:filled].toreadonly()


def _take(nbytes: int) -> Bytes:
    for _ in range(len(_spare)):
        try:
            memory = _spare.pop()
        except IndexError:  # Another thread emptied the pool.
            break
        if memory.size == nbytes:
            return memory
        _spare.appendleft(memory)
    return _allocate(nbytes)


def _allocate(nbytes: int) -> Bytes:
    """Uses mmap on Linux, where malloc would retain the memory in per-thread arenas."""
    if sys.platform != "linux":
        return np.empty(nbytes, np.uint8)
    pages = mmap.mmap(-1, nbytes, mmap.MAP_PRIVATE)
    with contextlib.suppress(OSError, AttributeError):  # The kernel may have no huge pages.
        pages.madvise(mmap.MADV_HUGEPAGE)
    return np.frombuffer(pages, np.uint8)
