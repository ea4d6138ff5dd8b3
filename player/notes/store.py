"""Where notes are kept, and where they wait while that file cannot take them."""

import contextlib
import hashlib
import os
import re
from collections.abc import Iterable
from pathlib import Path

from ..base.errors import Error
from ..base.machine import data_folder, expanded
from .note import Note, current
from .note_file import NoteFile


class Store:
    """One file, and its spare in the user's data folder. It accesses the disk."""

    def __init__(self, path: Path) -> None:
        self.file = NoteFile(path)
        self._spare = NoteFile(data_folder() / "notes" / "unsaved" / _name_for(_real(path)))
        self._own: dict[str, Note] = {}  # Those that go missing from the file are added again.

    def notes(self) -> list[Note]:
        return current(self._every().values())

    def add(self, note: Note) -> None:
        self._own[note.id] = note

    def refresh(self) -> None:
        self.file.refresh()
        self._spare.refresh()

    def save(self) -> None:
        """Bring the file up to date. The error tells where the notes are in the meantime."""
        self.refresh()
        self._own |= self._spare.contents.notes
        try:
            if lacking := self._lacking(self.file):
                self.file.append(lacking)
        except Error as error:
            raise Error(f"{error.reason}. {self._set_aside()}", source=error.source) from error
        if self._spare.contents.notes and not self._spare.problem:
            with contextlib.suppress(OSError):
                self._spare.path.unlink()

    def only_in_memory(self) -> list[Note]:
        return current(self._lacking(self.file, self._spare))

    def _set_aside(self) -> str:
        try:
            if lacking := self._lacking(self.file, self._spare):
                self._spare.append(lacking)
        except Error:
            return "New notes are kept only while the player is open"
        return f"Until then, new notes are kept in {self._spare.path}"

    def _lacking(self, *files: NoteFile) -> list[Note]:
        notes = self._own.values()
        return [each for each in notes if not any(each.id in f.contents.notes for f in files)]

    def _every(self) -> dict[str, Note]:
        return self.file.contents.notes | self._spare.contents.notes | self._own


class Stores:
    """The one that the user has named, or else one for each source."""

    def __init__(self, named: Path | None) -> None:
        self._named = named and expanded(named)
        self._open: dict[Path, Store] = {}

    def opened(self) -> list[Store]:
        return list(self._open.values())

    def of(self, source: str) -> Store:
        path = self._named or data_folder() / "notes" / _name_for(source)
        if path not in self._open:
            self._open[path] = Store(path)
        return self._open[path]

    def on(self, sources: Iterable[str]) -> dict[str, list[Note]]:
        """Each source's notes, as the disk has them now."""
        found: dict[str, list[Note]] = {source: [] for source in sources}
        for store in dict.fromkeys(map(self.of, found)):
            store.refresh()
            for note in store.notes():
                if note.source in found:
                    found[note.source].append(note)
        return found


def _real(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def _name_for(source: str) -> str:
    """The start is for people, and the hash tells sources apart."""
    words = re.findall(r"[A-Za-z0-9]+", " ".join(re.split(r"[/\\]", source)[-3:]))
    digest = hashlib.sha256(source.encode(errors="backslashreplace")).hexdigest()
    return f"{'-'.join(words)[-60:]}-{digest[:16]}.jsonl"
