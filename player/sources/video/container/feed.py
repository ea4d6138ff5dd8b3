"""Gives FFmpeg the bytes of a film on a server."""

import os
from pathlib import Path


class Feed:
    """An exception cannot pass through FFmpeg, which takes a failed read for the file's end.

    So it is kept, Ctrl-C included, and the caller must `check` whatever FFmpeg returns.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, path.name  # FFmpeg takes a hint from the name's extension.
        self._file = path.open("rb")
        self._failure: BaseException | None = None

    def read(self, count: int) -> bytes:
        try:
            return b"" if self._failure else self._file.read(count)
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
