"""A file of notes, one JSON object a line. It is only ever added to."""

import contextlib
import json
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ..base.errors import Error, cause
from ..base.files import note_read, stamp, write_error
from ..base.text import counted
from .note import VERSION, VERSION_KEY, Note, from_fields

_LARGEST = 64 << 20  # bytes
_START = f'{{"{VERSION_KEY}"'.encode()
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"


@dataclass
class Contents:
    notes: dict[str, Note] = field(default_factory=dict)  # by id
    damaged: int = 0  # lines
    refusal: str = ""  # why nothing may be added


class NoteFile:
    def __init__(self, path: Path) -> None:
        self.path, self.contents = path, Contents()
        self._stamp: tuple[int, int, int] | None = None

    @property
    def problem(self) -> str:
        """What was wrong when it was last read."""
        if damaged := not self.contents.refusal and self.contents.damaged:
            lines = counted(damaged, "damaged line")
            return f"passed over {lines} and read the rest; mend or delete that in a text editor"
        return self.contents.refusal

    def refresh(self) -> None:
        """Read it, if it has changed. One that is not there is empty."""
        if (now := stamp(self.path)) != self._stamp:
            self._stamp = now  # first, since a read that fails takes it back
            self.contents = self._read() if now else Contents()

    def append(self, notes: Iterable[Note]) -> None:
        """All are on the disk when it returns. If it raises, the file is as it was."""
        self.refresh()
        if self.contents.refusal:
            raise Error(self.contents.refusal, source=self.path)
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._append(b"".join(each.line() for each in notes))
        except OSError as error:
            raise write_error(self.path, error) from error
        self.refresh()

    def _append(self, data: bytes) -> None:
        with self.path.open("ab+", buffering=0) as file:
            is_locked = _lock(file.fileno(), to_write=True)
            if size := file.seek(0, os.SEEK_END):
                file.seek(size - 1)
                data = data if file.read(1) == b"\n" else b"\n" + data  # after a torn line
            try:
                while data:
                    data = data[file.write(data) :]
                os.fsync(file.fileno())
            except OSError:
                if is_locked:  # Otherwise another player's line may have come since.
                    with contextlib.suppress(OSError):
                        file.truncate(size)
                raise

    def _read(self) -> Contents:
        if not self.path.is_file():
            return Contents(refusal="it is not an ordinary file; give --notes a file's name")
        note_read(self.path)
        try:
            with self.path.open("rb") as file:
                _lock(file.fileno(), to_write=False)
                data = file.read(_LARGEST + 1)
        except OSError as error:
            self._stamp = (-1, 0, 0)  # so that it is tried again
            problem = f"cannot read it: {cause(error)}; check its disk and who may read it"
            return Contents(self.contents.notes, refusal=problem)
        contents = _parsed(data.removeprefix(_BYTE_ORDER_MARK))
        if len(data) > _LARGEST and not contents.refusal:
            contents.refusal = f"it is past the limit of {_LARGEST >> 20} MiB; start another file"
        return contents


def _parsed(data: bytes) -> Contents:
    contents = Contents()
    for line in filter(bytes.strip, data.split(b"\n")):
        try:
            fields = json.loads(line)
        except (ValueError, RecursionError):
            fields = None
        version = fields.get(VERSION_KEY) if isinstance(fields, dict) else None
        if type(version) is int and version > VERSION:
            contents.refusal = "a newer hdrplay has written to it; upgrade to see and add to it all"
        if type(version) is int and (note := from_fields(fields)):
            contents.notes[note.id] = note
        else:
            contents.damaged += 1
    is_ours = contents.notes or contents.refusal or _START.startswith(data.strip()[: len(_START)])
    if not is_ours:
        contents.refusal = "it is not a file of notes, or is past mending; give --notes another"
    return contents


def _lock(descriptor: int, *, to_write: bool) -> bool:
    """Until it is closed. Appending is not atomic on a network disk. Not every disk has locks."""
    if sys.platform != "win32":
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_EX if to_write else fcntl.LOCK_SH)
            return True
    return False
