"""Carries a source's chapters into an exported video."""

from fractions import Fraction
from typing import TYPE_CHECKING

from ...model.clip import Chapter, Clip

if TYPE_CHECKING:
    from av.container.core import Chapter as TimedChapter

_TICK = Fraction(1, 1000)  # seconds


def chapters_within(clip: Clip, indices: range) -> list["TimedChapter"]:
    """As PyAV takes them, timed from the first frame written."""
    part = clip[indices.start : indices.stop]
    chapters = list(part.chapters())
    if chapters and chapters[0].first:  # MP4 and MOV would move the first one to the start.
        chapters.insert(0, Chapter(0, "Start"))
    edges = [*(part.time(each.first) for each in chapters), part.time(len(part))]
    return [
        {
            "id": at + 1,
            "start": round(edges[at] / _TICK),
            "end": round(edges[at + 1] / _TICK),
            "time_base": _TICK,
            "metadata": {"title": each.title},
        }
        for at, each in enumerate(chapters)
    ]
