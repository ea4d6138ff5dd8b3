"""The parts of a clip's timeline: a film's chapters, and a cut's shots and sound."""

import bisect
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class Chapter(NamedTuple):
    first: int  # its first frame's index
    title: str


class Shot(NamedTuple):
    """A run of a cut's frames that come from one source. Nothing adapts from one to the next."""

    indices: range  # in the cut
    name: str


class SoundPiece(NamedTuple):
    """A stretch of a file's sound in a cut. Times are in seconds."""

    path: Path
    start: float  # in the file
    at: float  # in the cut
    duration: float


def chapter_title(chapters: Sequence[Chapter], index: int) -> str:
    """Of the one that the frame is in. It is empty before the first."""
    return next((title for first, title in reversed(chapters) if first <= index), "")


def shots_within(shots: Sequence[Shot], indices: range) -> list[Shot]:
    """Those of a slice of a cut, which may skip frames or run backwards."""
    sign = 1 if indices.step > 0 else -1
    found = []
    for own, name in shots[::sign]:
        first, last = (own[0], own[-1])[::sign]
        start = bisect.bisect_left(indices, sign * first, key=lambda index: sign * index)
        stop = bisect.bisect_right(indices, sign * last, key=lambda index: sign * index)
        if start < stop:
            found.append(Shot(range(start, stop), name))
    return found
