"""Between a clip's frames and points, and those of the sources that notes are kept under."""

import bisect
import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ..base.errors import UsageError
from ..base.rectangle import Rectangle
from ..model.clip import TIME_ROUNDING, Clip
from ..sources.discovery.numbering import split_suffix
from ..sources.discovery.patterns import Pattern
from ..sources.discovery.remote import download_of
from ..sources.framing import FramedClip
from ..sources.network.location import address_of
from ..sources.wrapped import layers, unsliced
from .note import Note, Pin

_DIGITS = re.compile("[0-9]+")
_MOVIES = ("video", "hdrm")


class Stretch(NamedTuple):
    """Frames of a clip that come from one source: a cut's shot, or else all of them."""

    indices: range
    name: str
    clip: Clip  # the source's own
    source: str  # empty for a gap


class PlacedNote(NamedTuple):
    note: Note
    pin: Pin | None  # in the picture as it is shown. A crop may leave it outside.


def source_of(clip: Clip) -> str:
    """The same, however the source was named and however many frames it has by now.

    It is a real path, with one # for a sequence's frame number. It accesses the disk.
    """
    if not (files := clip.files()):
        return clip.name
    if address := address_of(files[0]):
        download = download_of(clip)
        return address.note_opened((download and download.size) or 0)
    if clip.info.format in _MOVIES:
        return os.path.normcase(os.path.realpath(files[0]))
    pattern = pattern_of(clip)
    name = str(pattern._replace(padding=1)) if pattern else files[0].name
    return os.path.normcase(Path(os.path.realpath(files[0].parent), name))


def pattern_of(clip: Clip) -> Pattern | None:
    """That of its files' names, if they are numbered frames."""
    if clip.info.format in _MOVIES or not (files := clip.files()):
        return None
    clip = unsliced(clip)
    first, last, number = files[0].name, files[-1].name, clip.number(0)
    patterns = []
    for found in _DIGITS.finditer(split_suffix(first)[0]):
        if int(found[0]) == abs(number):
            start = found.start() - (number < 0)
            patterns.append(Pattern(first[:start], found.end() - start, first[found.end() :]))
    fitting = [each for each in patterns if each.numbers_in([last])]
    return (fitting or patterns)[-1] if patterns else None


def stretches_of(clip: Clip) -> list[Stretch]:
    """It accesses the disk."""
    if not clip.shots():
        return [Stretch(range(clip.known_length()), clip.name, clip, source_of(clip))]
    stretches = []
    for shot in clip.shots():
        own = clip.origin(shot.indices.start)[0]
        source = "" if own.info.is_gap else source_of(own)
        stretches.append(Stretch(shot.indices, shot.name, own, source))
    return stretches


def check_takes_notes(clip: Clip, index: int) -> None:
    if clip.info.format == "none":
        raise UsageError("there is no picture to make a note on; wait for one")
    if clip.origin(index)[0].info.is_gap:
        raise UsageError("a gap in a cut takes no notes; go to a shot")


def new_note(clip: Clip, index: int, text: str, pin: Pin | None) -> Note:
    """`pin` is in the picture as it is shown. It accesses the disk."""
    own, at = clip.origin(index)
    time = round(own.source_time(at), 6) if own.info.has_timestamps else None
    return Note(source_of(own), own.number(at), text, pin and stored_pin(clip, index, pin), time)


def placed(
    clip: Clip, stretches: Sequence[Stretch], notes: Mapping[str, Sequence[Note]]
) -> dict[int, list[PlacedNote]]:
    """By index, in order. `notes` are by source. A frame that shows twice has its notes twice."""
    found = defaultdict(list)
    for stretch in stretches:
        for note in notes.get(stretch.source, ()):
            for index in indices_of(note, clip, stretch):
                found[index].append(PlacedNote(note, note.pin and shown_pin(clip, index, note.pin)))
    return dict(sorted(found.items()))


def indices_of(note: Note, clip: Clip, stretch: Stretch) -> range:
    """Where the stretch shows the note's frame. A video's is known by its time."""
    own, indices = stretch.clip, stretch.indices
    is_timed = note.time is not None and own.info.has_timestamps

    def position(index: int) -> float:
        at = clip.origin(index)[1]
        return own.source_time(at) if is_timed else own.number(at)

    wanted = (note.time or 0) if is_timed else note.frame
    if position(indices[0]) > position(indices[-1]):
        indices = indices[::-1]
    if is_timed:  # An estimate is a frame period, which is near the frame's own time but not it.
        after = bisect.bisect_left(indices, wanted, key=position)
        near = map(position, indices[max(after - 1, 0) : after + 1])
        nearest = min(near, key=lambda each: abs(each - wanted))
        is_inside = 0 < after < len(indices) and not clip.shots()
        if is_inside or abs(nearest - wanted) <= 0.5 / own.fps + TIME_ROUNDING:
            wanted = nearest
    first = bisect.bisect_left(indices, wanted, key=position)
    return indices[first : bisect.bisect_right(indices, wanted, key=position)]


def stored_pin(clip: Clip, index: int, shown: Pin) -> Pin:
    x, y = shown
    for kept in _crops(clip, index):
        x, y = kept.left + x * kept.width, kept.top + y * kept.height
    return round(min(max(x, 0.0), 1.0), 6), round(min(max(y, 0.0), 1.0), 6)


def shown_pin(clip: Clip, index: int, stored: Pin) -> Pin:
    x, y = stored
    for kept in reversed(_crops(clip, index)):
        x, y = (x - kept.left) / kept.width, (y - kept.top) / kept.height
    return x, y


def is_in_picture(pin: Pin) -> bool:
    return all(0 <= at <= 1 for at in pin)


def _crops(clip: Clip, index: int) -> list[Rectangle[float]]:
    """The part of its picture that each crop keeps, from the last crop to the first."""
    crops = []
    for layer in layers(clip.origin(index)[0]):
        if isinstance(layer, FramedClip):
            (left, top, right, bottom), (width, height) = layer.margins, layer.stored.info.size
            crops.append(
                Rectangle(left / width, top / height, 1 - right / width, 1 - bottom / height)
            )
    return crops
