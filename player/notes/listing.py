"""A clip's notes in the order of its frames, as records and as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..base.text import inert
from ..model.clip import Clip
from . import places
from .note import Note
from .places import Stretch
from .store import Stores

_COLUMNS = ("shot", "frame", "cut_frame", "text", "x", "y", "author", "created", "source")


class Entry(NamedTuple):
    note: Note
    stretch: Stretch
    clip_index: int | None  # the first in the clip that shows its frame
    own_index: int | None  # in the stretch's source. None if that no longer has the frame.

    @property
    def frame(self) -> int:
        """The note's own may have been an estimate."""
        return (
            self.note.frame if self.own_index is None else self.stretch.clip.number(self.own_index)
        )


class Listing(NamedTuple):
    clip: Clip
    stretches: Sequence[Stretch]
    entries: Sequence[Entry]

    def records(self) -> list[dict[str, object]]:
        is_cut, records = bool(self.clip.shots()), []
        for entry in self.entries:
            note, index = entry.note, entry.clip_index
            cut_frame = self.clip.number(index) if is_cut and index is not None else None
            x, y = note.pin or (None, None)
            values = entry.stretch.name, entry.frame, cut_frame, note.text, x, y
            every = *values, note.author, note.created, note.source
            records.append(dict[str, object](zip(_COLUMNS, every, strict=True)))
        return records


def listing_of(clip: Clip, stores: Stores, span: range | None = None) -> Listing:
    """Each note once. Without `span`, those on frames that the clip leaves out are listed too."""
    len(clip)  # A video is indexed to its end.
    stretches = places.stretches_of(clip)
    notes = stores.on(each.source for each in stretches if each.source)
    found: dict[str, tuple[int, Entry]] = {}  # each with its stretch's place
    for place, stretch in enumerate(stretches):
        own = stretch.clip
        whole = stretch._replace(indices=range(len(own)))
        for note in notes.get(stretch.source, ()):
            shown = (at for at in places.indices_of(note, clip, stretch) if not span or at in span)
            index, earlier = next(shown, None), found.get(note.id)
            if not earlier or (earlier[1].clip_index is None and index is not None):
                own_index = next(iter(places.indices_of(note, own, whole)), None)
                found[note.id] = place, Entry(note, stretch, index, own_index)
    ordered = sorted(found.values(), key=lambda each: (each[0], each[1].frame))
    entries = [entry for _, entry in ordered if not span or entry.clip_index is not None]
    return Listing(clip, stretches, entries)


def as_csv(listings: Iterable[Listing]) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    writer = csv.writer(text := io.StringIO())
    writer.writerow(_COLUMNS)
    for listing in listings:
        writer.writerows(map(inert, each.values()) for each in listing.records())
    return text.getvalue().encode("utf-8-sig", "backslashreplace")
