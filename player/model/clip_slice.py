"""Some of a clip's frames, as a clip: what `clip[10:20]` gives."""

import bisect
from collections.abc import Sequence
from pathlib import Path

from .clip import Chapter, Clip
from .frame import Frame
from .stats import Stats
from .subtitles import SubtitleTrack


class ClipSlice(Clip):
    """Its time starts at 0, and its frames keep their numbers, which must rise even in reverse.

    Only adjoining frames keep their timestamps and audio. Others follow at the clip's rate.
    """

    def __init__(self, whole: Clip, indices: range, *, owns: bool = False) -> None:
        """With `owns`, closing it closes the whole clip."""
        self.name, self.info, self.sequential = whole.name, whole.info, whole.sequential
        self.whole, self.indices, self._owns = whole, indices, owns
        self._rising = indices if indices.step > 0 else indices[::-1]
        self._adjoins = indices.step == 1

    def __len__(self) -> int:
        return len(self.indices)

    def read(self, index: int) -> Frame:
        return self.whole.read(self.indices[index])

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
