"""Carries a source's chapters into an exported video."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from av.container import OutputContainer

from ...model.clip import Chapter, Clip

_TICK = Fraction(1, 1000)  # seconds


class TimedChapter(NamedTuple):
    """In seconds from the first frame written."""

    start: float
    end: float
    title: str


def chapters_within(clip: Clip, indices: range) -> list[TimedChapter]:
    part = clip[indices.start : indices.stop]
    chapters = list(part.chapters())
    if chapters and chapters[0].first:  # MP4 and MOV would move the first one to the start.
        chapters.insert(0, Chapter(0, "Start"))
    edges = [*(part.time(each.first) for each in chapters), part.time(len(part))]
    return [TimedChapter(edges[at], edges[at + 1], each.title) for at, each in enumerate(chapters)]


def write_chapters(output: OutputContainer, chapters: Sequence[TimedChapter]) -> None:
    """Before the first packet."""
    output.set_chapters([
        {
            "id": number,
            "start": round(start / _TICK),
            "end": round(end / _TICK),
            "time_base": _TICK,
            "metadata": {"title": title},
        }
        for number, (start, end, title) in enumerate(chapters, 1)
    ])  # fmt: skip
