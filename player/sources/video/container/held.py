"""Holds a video's file open, so that all its readers get one version of it.

Decoders, the scan, sound and subtitles each open the file when they need it. By then its name may
lead to another file, or the file itself may have been written over.
"""

import hashlib
import io
import os
import weakref
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, BinaryIO, Self, cast

from ....base import notices
from ....base.errors import Error, cause
from ....base.files import note_read
from ...network.location import Location, address_of

if TYPE_CHECKING:
    from ...network.download import Download

_SAMPLES, _SAMPLE_SIZE = 8, 16_384  # spread over the file, to tell one video from another


class Version:
    """The file that a name led to when it was opened. Any thread may call any method."""

    def __init__(self, path: Path) -> None:
        self._path, self.real_path = path, path.resolve()
        note_read(path)
        self._file = path.open("rb", buffering=0)
        weakref.finalize(self, self._file.close)  # once its last reader has gone
        self._seen = first = self.stat()
        step = max((first.st_size - _SAMPLE_SIZE) // (_SAMPLES - 1), _SAMPLE_SIZE)
        self._places, self._size = range(0, first.st_size, step), first.st_size
        self._samples = self._sampled()
        self._is_rewritten = False
        self._once = notices.Once()
        # `cp -p` keeps the size and the time, and Windows has no time of change.
        content = hashlib.sha256(b"".join(self._samples)).hexdigest()
        self.identity = f"{self.real_path}|{first.st_ino}|{_stamp(first)}|{content}"

    def stat(self) -> os.stat_result:
        return os.fstat(self._file.fileno())

    def is_at(self, path: Path) -> bool:
        try:
            return os.path.samestat(path.stat(), self.stat())
        except OSError:
            return False

    def open(self) -> BinaryIO:
        """A reader with a position of its own."""
        if hasattr(os, "pread"):
            return cast(BinaryIO, _Reader(self, self._file.fileno(), self._path.name))
        return self.real_path.open("rb", buffering=0)  # Windows replaces no file that is open.

    def check(self) -> None:
        """Raise if it has been written over. A recording may grow, and finish its header."""
        try:
            seen, now = self._seen, self.stat()
            if not self._is_rewritten and _stamp(now) != _stamp(seen):
                self._compare(seen, now)
                self._seen = now
        except OSError as error:
            raise Error(f"{cause(error)}; open it again", source=self._path) from error
        if self._is_rewritten:
            raise Error("it changed on disk while it was open; open it again", source=self._path)

    def tell_of_changes(self) -> None:
        """For a player, which may have every frame in memory and so read none."""
        try:
            self.check()
        except Error as error:
            self._once.warn(error.reason, self._path)
        if self._path.exists() and not self.is_at(self._path):
            self._once.warn(
                "it changed on disk, and the version that was opened plays on; open it again to "
                "see the new one",
                self._path,
            )

    def _compare(self, seen: os.stat_result, now: os.stat_result) -> None:
        # A download fills in the zeros that it has reserved.
        pairs = zip(self._samples, self._sampled(), strict=True)
        differs = [old != new and any(old) for old, new in pairs]
        self._is_rewritten = now.st_size < self._size or any(differs[1:] or differs)
        is_patched = now.st_size == seen.st_size and now.st_mtime_ns != seen.st_mtime_ns
        if not self._is_rewritten and (is_patched or any(differs)):
            self._once.warn("it changed on disk; open it again if it looks wrong", self._path)

    def _sampled(self) -> list[bytes]:
        samples = []
        with self.open() as file:
            for place in self._places:
                file.seek(place)
                samples.append(file.read(min(_SAMPLE_SIZE, self._size - place)))
        return samples


class HeldPath(Location):
    """A path whose `open` and `stat` reach one version. Paths that are made from it are plain."""

    version: "Version | Download | None" = None

    @classmethod
    def to(cls, path: Path, version: "Version | Download") -> Self:
        held = cls(*path.parts)
        held.version, held.address = version, address_of(path)
        return held

    def open(self, mode: str = "r", *others: Any, **named: Any) -> IO[Any]:  # type: ignore[override]
        version = self.version
        return version.open() if version and mode == "rb" else super().open(mode, *others, **named)

    def stat(self, *, follow_symlinks: bool = True) -> os.stat_result:
        version = self.version
        if version and follow_symlinks:
            return version.stat()
        return super().stat(follow_symlinks=follow_symlinks)


def version_of(path: Path) -> "Version | Download":
    """The one that the path holds, or else the one that it leads to now."""
    if isinstance(path, HeldPath) and (version := path.version):
        return version
    if address := address_of(path):
        from ...network.download import Download

        return Download(address)
    if path.exists() and not path.is_file():  # Opening a pipe would block for ever.
        raise Error("it is not an ordinary file; save it as one first", source=path)
    try:
        return Version(Path(path))
    except OSError as error:
        raise Error(f"{cause(error)}; check the name and its permissions", source=path) from error


class _Reader(io.RawIOBase):
    """Readers share one descriptor, even across a fork, so none may use its position."""

    def __init__(self, version: Version, descriptor: int, name: str) -> None:
        self.name = name  # FFmpeg takes a hint from its extension.
        self._version, self._descriptor, self._position = version, descriptor, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = os.pread(self._descriptor, len(buffer), self._position)
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        start = self._version.stat().st_size if whence == os.SEEK_END else whence * self._position
        self._position = max(start + offset, 0)
        return self._position


def _stamp(status: os.stat_result) -> tuple[int, int, int]:
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns
