"""A clip: frames by index, with their numbers, times and colour description."""

import bisect
import contextlib
import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Hashable, Iterator, Sequence
from itertools import count, takewhile
from pathlib import Path
from typing import Self, SupportsIndex, overload

from ..base.errors import Error
from ..base.text import counted
from .clip_info import DEFAULT_FPS, ClipInfo, DataKind
from .frame import Frame
from .selection import Selection
from .shots import Chapter, Shot, SoundPiece, shots_within
from .stats import Stats
from .subtitles import SubtitleTrack

__all__ = ["DEFAULT_FPS", "Chapter", "ClipInfo", "DataKind"]  # re-exported

LONG_FILM = 120.0  # seconds. People watch such a video, where they scrub and loop a shorter one.
TIME_ROUNDING = 0.000501  # seconds: a time that is rounded to a millisecond still means its frame


class Clip(ABC):
    """A movie. Any thread may call any method.

    An index counts from 0. A number is what the source calls that frame, such as 1001.
    """

    name: str  # for titles and messages
    info: ClipInfo
    sequential = False  # Frames are cheap only in order, so one thread should read them.
    start_index = 0  # where the window opens
    is_estimated = False  # With `may_estimate`: its times hold, but its length and numbers may not.

    @abstractmethod
    def __len__(self) -> int:
        """The frame count, missing frames included. Blocks until a video is fully indexed."""

    @abstractmethod
    def read(self, index: int) -> Frame:
        """Decode a frame, or raise FrameError. A missing frame reads as its held frame."""

    def read_for(self, index: int, reader: Hashable) -> Frame:
        """`read`, for one of several readers. A video keeps a decoder where each left off."""
        return self.read(index)

    def previews(self) -> contextlib.AbstractContextManager[Callable[[int], Frame]]:
        """A cheap `read` for one thread, for thumbnails. A video gives a keyframe near by."""
        return contextlib.nullcontext(lambda index: self.read_for(index, "previews"))

    @property
    def fps(self) -> float:
        return self.info.fps

    @property
    def is_long_film(self) -> bool:
        """As far as it is indexed."""
        return self.info.is_video and self.time(self.known_length()) >= LONG_FILM

    def __repr__(self) -> str:
        info, length = self.info, len(self)
        numbers = f" ({self.number(0)} to {self.number(length - 1)})" if length > 1 else ""
        frames = counted(length, "frame") + numbers
        size = "{}×{}".format(*info.size)
        facts = frames, size, f"{self.fps:.5g} fps", info.format, info.eotf, info.primaries
        return f"<Clip {self.name!r}: {', '.join(facts)}>"

    @overload
    def __getitem__(self, index: SupportsIndex) -> Frame: ...
    @overload
    def __getitem__(self, index: slice) -> "Clip": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "Frame | Clip":
        if isinstance(index, slice):
            return ClipSlice(self, range(len(self))[index])
        if (position := operator.index(index)) < 0:
            position += len(self)
        if not self.has(position):
            raise IndexError(f"{self.name} has no frame at index {index}")
        return self.read(position)

    def __iter__(self) -> Iterator[Frame]:
        return map(self.read, takewhile(self.has, count()))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:  # noqa: B027
        """Release files and threads."""

    def known_length(self) -> int:
        """The count of frames indexed so far, at least 1. Never blocks."""
        return len(self)

    def is_indexed(self) -> bool:
        """Whether `known_length` has stopped growing."""
        return True

    def has(self, index: int) -> bool:
        """Whether the index is in the clip. Blocks only until indexing has reached it."""
        return 0 <= index < len(self)

    def number(self, index: int) -> int:
        """The source's frame number, which increases with the index."""
        return index

    def label(self, index: int) -> str:
        """Its number for a person to read, marked if that is an estimate."""
        return f"~{self.number(index)}" if self.is_estimated else str(self.number(index))

    def index_of(self, number: int) -> int:
        """The first index with at least that number, or the clip's length if there is none."""
        return bisect.bisect_left(range(len(self)), number, key=self.number)

    def span(self, selection: Selection | tuple[int, int] | None) -> range:
        """The indices of a selection, or of the frames from one number to another, inclusive."""
        if not selection:
            return range(len(self))
        if not isinstance(selection, Selection):
            selection = Selection(selection)
        if not (numbers := selection.frames):
            return self._span_in_time(selection.start or 0.0, selection.end or math.inf)
        indices = range(self.index_of(numbers[0]), self.index_of(numbers[1] + 1))
        if not indices:
            raise Error(
                f"{self.name}: it has no frames from {numbers[0]} to {numbers[1]}; "
                f"choose from {self.number(0)}-{self.number(len(self) - 1)}"
            )
        return indices

    def _span_in_time(self, start: float, end: float) -> range:
        every = range(len(self))
        first, stop = (
            bisect.bisect_left(every, seconds - TIME_ROUNDING, key=self.time)
            for seconds in (start, end)
        )
        if first >= stop:
            until = f" to {end:g} s" if end < math.inf else " on"
            raise Error(
                f"{self.name}: no frame starts from {start:g} s{until}; "
                f"choose within its {self.time(len(self)):.3f} s"
            )
        return range(first, stop)

    def time(self, index: int) -> float:
        """Seconds from the first frame. One past the last index gives the end of the clip."""
        return index / self.fps

    def index_at(self, seconds: float) -> int:
        """The frame shown at that time, clamped to the known frames."""
        return max(0, min(math.floor(seconds * self.fps + 1e-6), self.known_length() - 1))

    def missing(self) -> Sequence[int]:
        """The indices that have no file, in order."""
        return ()

    def held(self, index: int) -> int:
        """The index of the frame shown here: the same one, unless it is missing."""
        return index

    def original(self, index: int) -> int:
        """In an estimated clip, the index that this one only repeats, once it has been read."""
        return index

    def decoder(self) -> str | None:
        """What decodes a video now and, if that is software, why."""
        return None

    def keyframe_before(self, index: int) -> int:
        """The nearest index, this one included, that decodes without the frames before it."""
        return index

    def is_disposable(self, index: int) -> bool:
        """Whether the frames after this one decode without it, in a clip that is `sequential`."""
        return False

    def will_skip(self, indices: Container[int]) -> None:  # noqa: B027
        """A hint, in place of the last: these will not be read, so a decoder may pass them by."""

    def identity(self, index: int) -> str | None:
        """A cache key that changes whenever the pixels may have: the file and the options.

        It accesses the disk. None means that nothing about the frame may be cached.
        """
        return None

    def read_alpha(self, index: int) -> Frame | None:
        """Decode a frame's alpha as grey, or raise FrameError. None if the frame has none."""
        return None

    def stored_stats(self, index: int) -> Stats | None:
        """The frame's statistics, if the source stores them."""
        return None

    def relisted(self) -> "Clip | None":
        """A new clip if frames came or went on disk, or a scan was needed. This stays usable."""
        return None

    def files(self) -> Sequence[Path]:
        """Every file that the clip reads."""
        return ()

    def audio_file(self) -> Path | None:
        """The file that holds the audio tracks, if there are any. They keep `source_time`."""
        return None

    def source_time(self, index: int) -> float:
        """A frame's time on the file's own clock, which subtitles keep even if it is retimed."""
        return self.time(index)

    def subtitle_tracks(self) -> Sequence[SubtitleTrack]:
        """Its own, then the files beside it. It accesses the disk."""
        return ()

    def chapters(self) -> Sequence[Chapter]:
        """Those that start in the known frames, in order."""
        return ()

    def shots(self) -> Sequence[Shot]:
        """A cut's, in order and with no frame left out. Any other clip has none."""
        return ()

    def shot_at(self, index: int) -> Shot | None:
        shots = self.shots()
        place = bisect.bisect_right(shots, index, key=lambda shot: shot.indices.start)
        return shots[max(place - 1, 0)] if shots else None

    def origin(self, index: int) -> "tuple[Clip, int]":
        """The source that shows here, and the index in it. It is another clip only in a cut."""
        return self, index

    def lack(self, index: int) -> str | None:
        """Why a cut cannot show the frame that it asks for here, if it cannot."""
        return None

    def sound_pieces(self) -> Sequence[SoundPiece]:
        """What a cut has in place of an `audio_file`. They keep `source_time`."""
        return ()


class ClipSlice(Clip):
    """What `clip[10:20]` gives. Its time starts at 0, and its numbers rise even in reverse.

    Only adjoining frames keep their timestamps and audio. Others follow at the clip's rate.
    """

    def __init__(self, whole: Clip, indices: range, *, owns: bool = False) -> None:
        """With `owns`, closing it closes the whole clip."""
        self.name, self.info, self.sequential = whole.name, whole.info, whole.sequential
        self.whole, self.indices, self._owns = whole, indices, owns
        self._rising = indices if indices.step > 0 else indices[::-1]
        self._adjoins, self._shots = indices.step == 1, shots_within(whole.shots(), indices)

    def __len__(self) -> int:
        return len(self.indices)

    def read(self, index: int) -> Frame:
        return self.whole.read(self.indices[index])

    def read_for(self, index: int, reader: Hashable) -> Frame:
        return self.whole.read_for(self.indices[index], reader)

    def read_alpha(self, index: int) -> Frame | None:
        return self.whole.read_alpha(self.indices[index])

    def close(self) -> None:
        if self._owns:
            self.whole.close()

    def number(self, index: int) -> int:
        return self.whole.number(self._rising[index])

    def time(self, index: int) -> float:
        if not self._adjoins:
            return super().time(index)
        first = self.indices.start
        return self.whole.time(first + index) - self.whole.time(first)

    def index_at(self, seconds: float) -> int:
        if not self._adjoins:
            return super().index_at(seconds)
        first = self.indices.start
        index = self.whole.index_at(seconds + self.whole.time(first)) - first
        return max(0, min(index, len(self) - 1))

    def source_time(self, index: int) -> float:
        return self.whole.source_time(self.indices[index])

    def missing(self) -> Sequence[int]:
        inside = (self.indices.index(at) for at in self.whole.missing() if at in self.indices)
        return [index for index in inside if self.held(index) != index]

    def held(self, index: int) -> int:
        """A missing frame whose stand-in is left out of the slice counts as that frame."""
        if not (self._adjoins and self.has(index)):
            return index
        held = self.whole.held(self.indices[index])
        return self.indices.index(held) if held in self.indices else index

    def keyframe_before(self, index: int) -> int:
        if self.indices.step < 0 or not self.has(index):
            return index
        return bisect.bisect_left(self.indices, self.whole.keyframe_before(self.indices[index]))

    def identity(self, index: int) -> str | None:
        return self.whole.identity(self.indices[index])

    def stored_stats(self, index: int) -> Stats | None:
        return self.whole.stored_stats(self.whole.held(self.indices[index]))

    def files(self) -> Sequence[Path]:
        """All of the whole clip's, so that no output lands on a frame that was left out."""
        return self.whole.files()

    def audio_file(self) -> Path | None:
        return self.whole.audio_file() if self._adjoins else None

    def subtitle_tracks(self) -> Sequence[SubtitleTrack]:
        return self.whole.subtitle_tracks()

    def chapters(self) -> Sequence[Chapter]:
        """The one that it starts within begins at its first frame."""
        chapters = self.whole.chapters() if self.indices.step > 0 else ()
        titles = {bisect.bisect_left(self.indices, first): title for first, title in chapters}
        return [Chapter(first, title) for first, title in titles.items() if first < len(self)]

    def shots(self) -> Sequence[Shot]:
        return self._shots

    def origin(self, index: int) -> tuple[Clip, int]:
        return self.whole.origin(self.indices[index]) if self.whole.shots() else (self, index)

    def lack(self, index: int) -> str | None:
        return self.whole.lack(self.indices[index])

    def sound_pieces(self) -> Sequence[SoundPiece]:
        return self.whole.sound_pieces() if self._adjoins else ()


def video_file(clip: Clip) -> Path | None:
    """The sound's, where there is one, since that stays the version that was opened."""
    is_file = clip.info.is_video and clip.files()
    return (clip.audio_file() or clip.files()[0]) if is_file else None
