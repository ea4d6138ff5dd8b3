"""Where a film's groups of pictures start, for planning. Each is an estimated index."""

import bisect
import threading
from collections.abc import Iterable


class Groups:
    """Any thread may call any method."""

    def __init__(self, keyframes: Iterable[int], length: int | None = None) -> None:
        """With no index to list them all, others are expected after every `length` frames."""
        self._keys, self._length = sorted({0, *keyframes}), length
        self._is_measured = False
        self._lock = threading.Lock()

    def start_of(self, index: int, earlier: int = 0) -> int:
        """Of the group with this frame, or of that many before it."""
        for _ in range(earlier + 1):
            key = self._keys[max(bisect.bisect_right(self._keys, index) - 1, 0)]
            if length := self._length:
                key += max(index - key, 0) // length * length
            if not key:
                break
            index = key - 1
        return key

    def learn(self, keyframe: int, previous: int | None) -> None:
        """A reader has passed it, and the `previous` one."""
        with self._lock:
            if self._length is None:
                return
            if self._keys[(at := bisect.bisect_right(self._keys, keyframe)) - 1] != keyframe:
                self._keys.insert(at, keyframe)
            if previous is not None and previous < keyframe:
                self._length = max(keyframe - previous, self._length if self._is_measured else 0)
                self._is_measured = True
