"""Subtitle tracks and their cues."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..base.arrays import Bytes, Size
from ..base.languages import language_name
from ..base.text import escaped


class TextRun(NamedTuple):
    text: str
    italic: bool = False


class CueText(NamedTuple):
    lines: tuple[tuple[TextRun, ...], ...]
    at_top: bool = False


class CueBitmap(NamedTuple):
    pixels: Bytes  # (H, W, 4) R'G'B' codes with straight alpha
    left: int
    top: int
    canvas: Size  # of the picture that it was made for


@dataclass(eq=False)
class Cue:
    """It shows from `start` until just before `end`, in seconds from the first frame."""

    start: float
    end: float
    read: Callable[[], CueText | Sequence[CueBitmap]]  # It may use the disk, and raise Error.


@dataclass(frozen=True)
class TrackInfo:
    path: Path  # the movie, or a file of its own
    format: str  # for display, such as "SRT"
    language: str | None = None  # an ISO 639 code
    title: str | None = None
    is_default: bool = False
    is_forced: bool = False
    is_external: bool = False

    @property
    def label(self) -> str:
        """Such as "French, Signs, forced, ASS"."""
        language, title = language_name(self.language), self.title or ""
        forced = "forced" if self.is_forced and "forced" not in title.lower() else None
        parts = (language if language != title else None), title, forced, self.format
        return escaped(", ".join(filter(None, parts)))


class SubtitleTrack(ABC):
    """Any thread may ask for its cues. One at a time may load it, or read them."""

    def __init__(self, info: TrackInfo) -> None:
        self.info = info

    @abstractmethod
    def load(self, until: float) -> None:
        """Wait until every cue that shows at that time is known. Raises Error if none can be."""

    @abstractmethod
    def cues(self, start: float, end: float) -> list[Cue]:
        """The known cues that show at any time from one to the other, in order. Never waits."""
