"""Subtitle tracks and their cues."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from ..base.arrays import Bytes, Size
from ..base.languages import language_name
from ..base.text import escaped

Colour = tuple[int, int, int]  # sRGB codes
WHITE: Colour = (255, 255, 255)


class TextRun(NamedTuple):
    text: str
    italic: bool = False
    bold: bool = False
    colour: Colour = WHITE


class Position(NamedTuple):
    """A point of the picture, in fractions of its sides, that text is pinned to."""

    x: float
    y: float
    down: float  # the text's own point: 0 is its top, and 1 its bottom
    size: float | None = None  # of a line, in the picture's heights


class CueText(NamedTuple):
    lines: tuple[tuple[TextRun, ...], ...]
    at_top: bool = False
    across: float = 0.5  # 0 is aligned left, and 1 right
    position: Position | None = None  # Without one, it is stacked along the top or the bottom.


class Font(NamedTuple):
    name: str  # of its file
    media_type: str
    data: bytes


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
    # An SRT cue's text, or an ASS event as Matroska has it: ReadOrder, Layer, Style, Name, three
    # margins, Effect, Text.
    markup: str | None = None
    is_sign: bool = False  # Its author has put it at one place in the picture.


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
    def kind(self) -> str:
        """Its format, wherever it is stored."""
        return self.format.removesuffix(" file")

    @property
    def is_text(self) -> bool:
        """In a format that can be read."""
        return self.kind in ("SRT", "WebVTT", "ASS", "SSA", "MP4 text", "text", "subtitle")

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
        self.script: str | None = None  # An ASS track's header, once it is loaded.
        self.is_beside_pq = False  # The colours of PGS depend on the video's.

    @abstractmethod
    def load(self, until: float) -> None:
        """Wait until every cue that shows at that time is known. Raises Error if none can be."""

    @abstractmethod
    def cues(self, start: float, end: float) -> list[Cue]:
        """The known cues that show at any time from one to the other, in order. Never waits."""

    def forced_cues(self, start: float, end: float) -> list[Cue]:
        """As `cues`, but those that a disc shows even with subtitles off."""
        return []


class ForcedCaptions(SubtitleTrack):
    """Those of a track, such as for a few lines in a foreign language."""

    def __init__(self, whole: SubtitleTrack) -> None:
        super().__init__(replace(whole.info, title="forced captions only", is_forced=True))
        self.whole = whole

    def load(self, until: float) -> None:
        self.whole.load(until)

    def cues(self, start: float, end: float) -> list[Cue]:
        return self.whole.forced_cues(start, end)
