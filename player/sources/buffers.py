"""Large arrays that reuse the memory of those that have gone.

The system clears each fresh page on its first touch, which costs a tenth of decoding a frame.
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

_REUSED = range(
    2**20, 2**27
)  # bytes: the allocator is quick below, and too much would linger above
_GRAIN = 2**18  # bytes: files of nearly one size share a buffer
_spare: deque[Bytes] = deque(maxlen=4)  # Its methods are atomic, and safe to call in a finaliser.


def empty(shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    """As `np.empty`. The memory comes back here once the array and all its views have gone."""
    count = math.prod(shape)
    nbytes = count * np.dtype(dtype).itemsize
    if nbytes not in _REUSED:
        return np.empty(shape, dtype)
    memory = _take(-(-nbytes // _GRAIN) * _GRAIN)
    lent = np.frombuffer(memory.data, dtype, count)  # Every view of it keeps this one alive.
    weakref.finalize(lent, _spare.append, memory).atexit = False
    return lent.reshape(shape)


def contents(file: BinaryIO) -> memoryview:
    """All of a file on disk, as long as it was when asked."""
    room = empty((os.fstat(file.fileno()).st_size,), np.uint8).data
    file.seek(0)
    filled = 0
    while count := file.readinto(room[filled:]):  # type: ignore[attr-defined]
        filled += count
    return room[:filled].toreadonly()


def _take(nbytes: int) -> Bytes:
    for _ in range(len(_spare)):
        try:
            memory = _spare.pop()
        except IndexError:  # Another reader was quicker.
            break
        if memory.size == nbytes:
            return memory
        _spare.appendleft(memory)
    return _fresh(nbytes)


def _fresh(nbytes: int) -> Bytes:
    """On Linux, straight from the system: malloc would hoard it, in an arena for each thread."""
    if sys.platform != "linux":
        return np.empty(nbytes, np.uint8)
    pages = mmap.mmap(-1, nbytes, mmap.MAP_PRIVATE)
    with contextlib.suppress(OSError, AttributeError):  # The kernel may have no huge pages.
        pages.madvise(mmap.MADV_HUGEPAGE)
    return np.frombuffer(pages, np.uint8)
