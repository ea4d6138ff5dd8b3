"""What is in a folder, and whether that has changed."""

import os
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from ...base.errors import Error, cause

_CLOCK_TICK = 2_000_000_000  # ns: the coarsest mtime resolution of a file system (FAT)
_QUICK_TO_LIST = 2000  # files


@dataclass(frozen=True)
class Listing:
    """The names of a folder's files at one moment."""

    folder: Path
    names: tuple[str, ...]
    changed: int | None  # the folder's mtime in ns, or None if too recent to reveal the next change

    @classmethod
    def of(cls, folder: Path) -> Self:
        try:
            changed = folder.stat().st_mtime_ns
            settled = abs(time.time_ns() - changed) > _CLOCK_TICK
            with os.scandir(folder) as entries:
                names = tuple(entry.name for entry in entries if _is_file(entry))
        except OSError as error:
            raise Error(f"{folder}: cannot list it: {cause(error)}; check the path") from error
        return cls(folder, names, changed if settled else None)

    def refreshed(self) -> Self:
        """The current listing, or this one if the folder cannot be read."""
        try:
            # Some network and memory-card file systems never update a folder's mtime, so it is
            # trusted only where listing is slow.
            large = len(self.names) > _QUICK_TO_LIST
            if large and self.folder.stat().st_mtime_ns == self.changed:
                return self
            return self.of(self.folder)
        except (OSError, Error):
            return self


def _is_file(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_file()
    except OSError:  # a symlink loop, or a target that we may not access
        return False
