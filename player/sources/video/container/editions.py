"""Matroska's editions: sets of chapters, which may be an order to play parts of the file in.

FFmpeg runs all editions' chapters together, and ignores their flags.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

from . import ebml

_INFO, _SEGMENT_ID = 0x1549A966, 0x73A4
_SEEK_HEAD, _SEEK, _SEEK_ID, _SEEK_POSITION = 0x114D9B74, 0x4DBB, 0x53AB, 0x53AC
_CLUSTER, _CHAPTERS = 0x1F43B675, 0x1043A770
_EDITION, _IS_DEFAULT, _IS_ORDERED = 0x45B9, 0x45DB, 0x45DD
_ATOM, _START, _END, _IS_HIDDEN, _IS_ENABLED, _LINK = 0xB6, 0x91, 0x92, 0x98, 0x4598, 0x6E67
_DISPLAY, _TITLE = 0x80, 0x85
_MOST_BYTES = 1 << 20  # of one element
_MOST_ELEMENTS = 64  # before the first cluster


class Part(NamedTuple):
    """A chapter. Its times are seconds on the stream's clock."""

    start: float
    end: float | None
    title: str
    is_hidden: bool = False  # It is played, but not listed.
    is_elsewhere: bool = False  # It is a part of another file.


class Edition(NamedTuple):
    parts: list[Part]
    is_ordered: bool
    is_default: bool

    def runs(self, end: float, slack: float) -> list[tuple[float, float]]:
        """The stretches of this file that it plays, where the file ends at `end`."""
        runs: list[tuple[float, float]] = []
        own = [part for part in self.parts if not part.is_elsewhere]
        for part in own:
            later = (other.start for other in own if other.start > part.start)
            stop = min(later, default=end) if part.end is None else part.end
            if runs and abs(part.start - runs[-1][1]) <= slack:
                runs[-1] = runs[-1][0], stop
            elif stop > part.start:
                runs.append((part.start, stop))
        return runs


def default_edition(path: Path) -> Edition | None:
    """The one flagged so, or else the first."""
    with path.open("rb") as file:
        found = _top_level(file, path.stat().st_size)
    own_id = dict(ebml.children(found.get(_INFO, b""))).get(_SEGMENT_ID)
    entries = _all(found.get(_CHAPTERS, b""), _EDITION)
    editions = (_edition(entry, own_id) for entry in entries)
    return max(editions, key=lambda edition: edition.is_default, default=None)


def _edition(entry: bytes, own_id: bytes | None) -> Edition:
    parts = []
    for atom in _all(entry, _ATOM):
        fields = dict(ebml.children(atom))
        if not any(fields.get(_IS_ENABLED) or b"\1"):
            continue
        titles = (title for each in _all(atom, _DISPLAY) for title in _all(each, _TITLE))
        start, end = (int.from_bytes(fields.get(name, b"")[:8]) / 1e9 for name in (_START, _END))
        title = next(titles, b"").rstrip(b"\0").decode(errors="replace")
        is_hidden, link = any(fields.get(_IS_HIDDEN, b"")), fields.get(_LINK, b"")
        parts.append(Part(start, end or None, title, is_hidden, any(link) and link != own_id))
    flags = dict(ebml.children(entry))
    return Edition(parts, any(flags.get(_IS_ORDERED, b"")), any(flags.get(_IS_DEFAULT, b"")))


def _top_level(file: BinaryIO, length: int) -> dict[int, bytes]:
    """The segment's information and chapters. An editor puts those that have grown at the end."""
    found: dict[int, bytes] = {}
    if (segment := ebml.segment_of(file)) is None:
        return found
    places = [segment.start]
    for count, place in enumerate(places):
        if count >= _MOST_ELEMENTS:
            break
        element = ebml.element_at(file, place) if place < length else None
        if element is None or element.size is None or element.name == _CLUSTER:
            continue
        further = [element.start + element.size]
        if element.name in (_INFO, _CHAPTERS, _SEEK_HEAD):
            file.seek(element.start)
            content = file.read(min(element.size, _MOST_BYTES))
            found.setdefault(element.name, content)
            if element.name == _SEEK_HEAD:
                further += (segment.start + offset for offset in _listed(content))
        places += (each for each in further[:_MOST_ELEMENTS] if each not in places)
    return found


def _listed(seek_head: bytes) -> Iterator[int]:
    for fields in (dict(ebml.children(seek)) for seek in _all(seek_head, _SEEK)):
        if int.from_bytes(fields.get(_SEEK_ID, b"")) in (_INFO, _CHAPTERS, _SEEK_HEAD):
            yield int.from_bytes(fields.get(_SEEK_POSITION, b""))


def _all(data: bytes, wanted: int) -> Iterator[bytes]:
    return (content for name, content in ebml.children(data) if name == wanted)
