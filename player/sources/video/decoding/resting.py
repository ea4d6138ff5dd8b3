"""Closes the decoders of videos that lie unread, as most of a long cut's do.

Each has threads, a descriptor and several frames of memory.
"""

import os
import threading
import time
import weakref
from typing import Protocol

_KEPT = 16  # videos whose decoders stay open however long they wait
_IDLE = 2.0  # seconds. A program may read more videos than that by turns.


class Pool(Protocol):
    last_read: float  # on the monotonic clock

    def rest(self) -> None: ...


# For each process, since a forked one must leave its parent's decoders and lock alone.
_awake: dict[int, tuple[threading.Lock, weakref.WeakSet[Pool]]] = {}


def make_room_for(pool: Pool) -> None:
    """For one that is opening a decoder."""
    lock, awake = _awake.setdefault(os.getpid(), (threading.Lock(), weakref.WeakSet()))
    with lock:
        others = sorted(awake - {pool}, key=lambda each: each.last_read)
        idle = [each for each in others[:-_KEPT] if time.monotonic() - each.last_read >= _IDLE]
        awake.difference_update(idle)
        awake.add(pool)
    for each in idle:
        each.rest()
