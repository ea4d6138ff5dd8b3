"""Gives FFmpeg the bytes of a film on a server, or of a file with a few of them replaced."""

import os
from pathlib import Path

Patch = tuple[int, bytes]  # a position, and what is read there in place of the file's own


class Feed:
    """An exception cannot pass through FFmpeg, which takes a failed read for the file's end.

    So it is kept, Ctrl-C included, and the caller must `check` whatever FFmpeg returns.
    """

    def __init__(self, path: Path, patch: Patch | None = None) -> None:
        self.path, self.name = path, path.name  # FFmpeg takes a hint from the name's extension.
        self._file, self._patch = path.open("rb"), patch
        self._failure: BaseException | None = None

    def read(self, count: int) -> bytes:
        try:
            return (
                b"" if self._failure else self._patched(self._file.tell(), self._file.read(count))
            )
        except BaseException as error:
            self._failure = error
            return b""

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def tell(self) -> int:
        return self._file.tell()

    def check(self) -> None:
        if self._failure:
            raise self._failure.with_traceback(None)

    def _patched(self, position: int, data: bytes) -> bytes:
        at, new = self._patch or (0, b"")
        start, stop = max(at - position, 0), min(at + len(new) - position, len(data))
        if start >= stop:
            return data
        return data[:start] + new[position + start - at : position + stop - at] + data[stop:]
