"""A session's notes. One thread saves them, and looks out for those of other players."""

import threading
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...base import notices
from ...base.errors import Error, log
from ...model.clip import Clip
from ...notes import places
from ...notes.note import Note, Pin, cleaned
from ...notes.places import PlacedNote, Stretch
from ...notes.store import Store, Stores
from . import closing

_PERIOD = 0.5  # seconds between looks at the files

ByIndex = Mapping[int, Sequence[PlacedNote]]


@dataclass(eq=False)
class Draft:
    """A note that is being written. It keeps to its frame, wherever the playhead goes."""

    clip: Clip
    index: int
    text: str = ""
    pin: Pin | None = None  # in the picture as it is shown
    original: PlacedNote | None = None  # if it is an edit

    @property
    def is_changed(self) -> bool:
        if not self.original:
            return bool(cleaned(self.text))
        return (cleaned(self.text), self.pin) != (self.original.note.text, self.original.pin)

    def note(self) -> Note:
        """It accesses the disk."""
        text, original = cleaned(self.text), self.original
        if not original:
            return places.new_note(self.clip, self.index, text, self.pin)
        if self.pin == original.pin:
            return original.note.revised(text, original.note.pin)
        pin = self.pin and places.stored_pin(self.clip, self.index, self.pin)
        return original.note.revised(text, pin)


@dataclass
class _Followed:
    clip: Clip
    length: int = 0  # when the stretches were made
    stretches: Sequence[Stretch] = ()
    notes: Mapping[str, Sequence[Note]] = field(default_factory=dict)
    by_index: ByIndex = field(default_factory=dict)


class Notebook:
    """No method but `close` waits. The thread starts only once notes are asked for."""

    def __init__(self, path: Path | None, wake: Callable[[], None]) -> None:
        self.draft: Draft | None = None
        self.discarded: list[Note | Draft] = []  # Each note here undoes a deletion.
        self.revision = 0  # It grows with each change to draw.
        self.problem = ""  # why the notes are not in their file
        self._stores, self._wake = Stores(path), wake
        self._followed: _Followed | None = None
        self._waiting: deque[Note | Draft] = deque()  # Each leaves once it has been dealt with.
        self._failures: dict[Store, str] = {}
        self._once, self._has_work = notices.Once(), threading.Event()
        self._is_closing = False
        self._thread = threading.Thread(target=self._run, name="hdrplay-notes", daemon=True)

    @property
    def is_saving(self) -> bool:
        return bool(self._waiting)

    def on(self, clip: Clip) -> ByIndex:
        """The clip's notes, as far as they are known. From now on that clip is followed."""
        if not self._followed or self._followed.clip is not clip:
            self._followed = _Followed(clip)
            self._start()
        return self._followed.by_index

    def is_reading(self, clip: Clip) -> bool:
        """Whether `on` has yet to catch up with the clip, or with the notes just made."""
        self.on(clip)
        return self.is_saving or not (self._followed and self._followed.length)

    def save(self, note: Note | Draft) -> None:
        self._waiting.append(note)
        self._start()

    def close(self) -> None:
        """A draft is saved too. What no disk would take is told, so that its text is not lost."""
        if self.draft and self.draft.is_changed and cleaned(self.draft.text):
            self.save(self.draft)
        self.draft, self._is_closing = None, True
        if not self._thread.ident:
            return
        self._has_work.set()
        self._thread.join(closing.PATIENCE)
        lost = [note for store in self._stores.opened() for note in store.only_in_memory()]
        for each in (*lost, *self._waiting.copy()):
            if isinstance(each, Draft):
                own, at = each.clip.origin(each.index)
                source, frame = own.name, own.number(at)
            else:
                source, frame = each.source, each.frame
            notices.warn(f"this note on frame {frame} is not saved; copy it: {each.text}", source)

    def _start(self) -> None:
        self._has_work.set()
        if not self._thread.ident:
            self._thread.start()

    def _run(self) -> None:
        while not self._is_closing or self._waiting:
            self._has_work.wait(_PERIOD)
            self._has_work.clear()
            before, taken = self._shown(), self._waiting.copy()
            self._save(taken)
            if (followed := self._followed) and not self._is_closing:
                self._read(followed)
            for _ in taken:
                self._waiting.popleft()
            if taken or self._shown() != before:
                self.revision += 1
                self._wake()

    def _shown(self) -> object:
        followed = self._followed
        return self.problem, followed and (followed.by_index, bool(followed.length))

    def _save(self, taken: Sequence[Note | Draft]) -> None:
        for each in taken:
            with notices.reporting_errors():
                note = each.note() if isinstance(each, Draft) else each
                self._stores.of(note.source).add(note)
        for store in self._stores.opened():
            try:
                store.save()
            except Error as error:
                if taken or self._failures.get(store) != str(error):
                    notices.warn(error.reason, error.source)
                self._failures[store] = str(error)
            else:
                if self._failures.pop(store, None):
                    notices.inform("the notes are saved now", store.file.path)
                elif store.file.problem:
                    self._once.warn(store.file.problem, store.file.path)
        self.problem = next(iter(self._failures.values()), "")

    def _read(self, followed: _Followed) -> None:
        clip, length = followed.clip, followed.clip.known_length()
        try:
            if has_grown := length != followed.length:
                followed.stretches = places.stretches_of(clip)
            notes = self._stores.on(each.source for each in followed.stretches if each.source)
            if has_grown or notes != followed.notes:
                followed.by_index = places.placed(clip, followed.stretches, notes)
                followed.notes = notes
        except Exception:  # The clip may have been closed meanwhile.
            log.debug("%s: its notes cannot be placed", clip.name, exc_info=True)
        followed.length = length
