"""Where the fetched parts of a film are kept, by number. The caller holds a lock."""

import tempfile
import weakref
from collections import OrderedDict

from ...base.machine import cache_folder

BLOCK = 2**16  # bytes
MOST_IN_MEMORY = 2048  # blocks: 128 MB


class RecentBlocks:
    """In memory. The least recently read go first."""

    def __init__(self) -> None:
        self._blocks: OrderedDict[int, bytes] = OrderedDict()

    def __contains__(self, number: int) -> bool:
        return number in self._blocks

    def get(self, number: int) -> bytes:
        self._blocks.move_to_end(number)
        return self._blocks[number]

    def put(self, number: int, data: bytes) -> None:
        self._blocks[number] = data
        if len(self._blocks) > MOST_IN_MEMORY:
            self._blocks.popitem(last=False)


class SpooledBlocks:
    """For a large file that comes only in order. They go in a file with no name."""

    def __init__(self) -> None:
        cache_folder().mkdir(parents=True, exist_ok=True)
        self._file = tempfile.TemporaryFile(dir=cache_folder(), buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._count = 0

    def __contains__(self, number: int) -> bool:
        return number < self._count

    def get(self, number: int) -> bytes:
        self._file.seek(number * BLOCK)
        return self._file.read(BLOCK)

    def put(self, number: int, data: bytes) -> None:
        self._file.seek(number * BLOCK)
        while data:
            data = data[self._file.write(data) :]
        self._count = max(self._count, number + 1)
