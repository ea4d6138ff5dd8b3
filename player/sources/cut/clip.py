"""A cut: stretches of other clips, end to end. Its own frames count from 0."""

import bisect
import itertools
from collections.abc import Callable, Container, Hashable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...base.text import counted
from ...model.clip import Clip
from ...model.clip_info import ClipInfo
from ...model.frame import Frame, Half
from ...model.shots import Chapter, Shot, SoundPiece
from ...model.stats import Stats

SOUND_LABEL = "the cut's sound"
_RELISTED = 8  # sources at a time, in turn, since each lists a folder
_ROUNDING = 1e-6  # seconds


def _all_of(clip: Clip) -> Sequence[int]:
    return range(len(clip))


class Segment(NamedTuple):
    name: str
    clip: Clip
    pick: Callable[[Clip], Sequence[int]] = _all_of  # the clip's index for each frame
    fps: float | None = None  # None keeps the clip's own times.
    sound: Sequence[SoundPiece] | None = None  # timed from the segment. None is the clip's own.
    outside: Callable[[Clip], Container[int]] = lambda _: ()  # its frames past the clip's ends


class Gap(Clip):
    """Black, where a timeline has nothing to show."""

    def __init__(self, like: ClipInfo, length: int, lack: str | None = None) -> None:
        """`lack` says why, if the timeline meant to show something."""
        self.name, self._length, self._lack = "gap", length, lack
        self.info = ClipInfo(like.size, "gap", "black", like.eotf, pixel_aspect=like.pixel_aspect)

    def __len__(self) -> int:
        return self._length

    def lack(self, index: int) -> str | None:
        return self._lack

    def read(self, index: int) -> Frame:
        width, height = self.info.size
        black = Half(np.zeros((height, width, 4), np.float16))
        return Frame(black, pixel_aspect=self.info.pixel_aspect)


class CutClip(Clip):
    """It has its first source's shape and rate. Each shot keeps its own colour and timing."""

    def __init__(self, name: str, segments: Sequence[Segment], start_time: float = 0.0) -> None:
        """It takes over closing their clips. `start_time` is its first timecode, in seconds."""
        self.name, self.segments = name, segments
        self._clips = [*{id(each.clip): each.clip for each in segments}.values()]
        self.sequential = any(each.sequential for each in self._clips)
        self._picked = [each.pick(each.clip) for each in segments]
        self._outside = [each.outside(each.clip) for each in segments]
        self._firsts = [0, *itertools.accumulate(map(len, self._picked))]
        durations = (self._time_in(at, len(own)) for at, own in enumerate(self._picked))
        self._starts = [0.0, *itertools.accumulate(durations)]
        runs = itertools.starmap(range, itertools.pairwise(self._firsts))
        self._shots = [Shot(run, each.name) for run, each in zip(runs, segments, strict=True)]
        self._held: dict[int, int] = {}
        self._missing = [*self._note_held()]
        self._sound = [*self._placed_sound()]
        self._turn = 0
        self.info = self._describe(start_time)

    def __len__(self) -> int:
        return self._firsts[-1]

    def close(self) -> None:
        for clip in self._clips:
            clip.close()

    def shots(self) -> Sequence[Shot]:
        return self._shots

    def chapters(self) -> Sequence[Chapter]:
        return [Chapter(each.indices.start, each.name) for each in self._shots]

    def sound_pieces(self) -> Sequence[SoundPiece]:
        return self._sound

    def origin(self, index: int) -> tuple[Clip, int]:
        at = self._place(index)
        return self.segments[at].clip, self._picked[at][index - self._firsts[at]]

    def lack(self, index: int) -> str | None:
        at, (clip, own) = self._place(index), self.origin(index)
        if index - self._firsts[at] in self._outside[at]:
            return "the edit reaches past the frames that there are"
        return "the frame is missing" if clip.held(own) != own else clip.lack(own)

    def read(self, index: int) -> Frame:
        return self.read_for(index, "program")

    def read_for(self, index: int, reader: Hashable) -> Frame:
        clip, own = self.origin(index)
        return clip.read_for(own, reader)

    def read_alpha(self, index: int) -> Frame | None:
        clip, own = self.origin(index)
        return clip.read_alpha(own) if clip.info.alpha else None

    def identity(self, index: int) -> str | None:
        clip, own = self.origin(index)
        return clip.identity(own)

    def stored_stats(self, index: int) -> Stats | None:
        clip, own = self.origin(index)
        return clip.stored_stats(clip.held(own))

    def time(self, index: int) -> float:
        if not 0 <= index < len(self):
            return (self._starts[-1] + (index - len(self)) / self.fps) if index > 0 else 0.0
        at = self._place(index)
        return self._starts[at] + self._time_in(at, index - self._firsts[at])

    def index_at(self, seconds: float) -> int:
        return max(bisect.bisect_right(range(len(self)), seconds + _ROUNDING, key=self.time) - 1, 0)

    def missing(self) -> Sequence[int]:
        return self._missing

    def held(self, index: int) -> int:
        """A frame that a shot repeats, as a still's, is held too. None is held across a cut."""
        return self._held.get(index, index)

    def keyframe_before(self, index: int) -> int:
        if not self.has(index):
            return index
        at, (clip, own) = self._place(index), self.origin(index)
        picked = self._picked[at]
        if picked[0] > picked[-1] or not clip.sequential:
            return index
        return self._firsts[at] + bisect.bisect_left(picked, clip.keyframe_before(own))

    def files(self) -> Sequence[Path]:
        return [path for clip in self._clips for path in clip.files()]

    def relisted(self) -> Clip | None:
        turn = self._turn if self._turn < len(self._clips) else 0
        self._turn = turn + _RELISTED
        asked = ((id(clip), clip.relisted()) for clip in self._clips[turn : self._turn])
        if not (newer := {key: clip for key, clip in asked if clip is not None}):
            return None
        segments = [
            each._replace(clip=newer.get(id(each.clip), each.clip)) for each in self.segments
        ]
        return CutClip(self.name, segments, self.info.start_time)

    def _place(self, index: int) -> int:
        return min(max(bisect.bisect_right(self._firsts, index) - 1, 0), len(self.segments) - 1)

    def _time_in(self, at: int, offset: int) -> float:
        segment = self.segments[at]
        return offset / segment.fps if segment.fps else segment.clip.time(offset)

    def _note_held(self) -> Iterator[int]:
        """Yields the indices that have no file."""
        for (_, clip, *_), picked, first in zip(
            self.segments, self._picked, self._firsts, strict=False
        ):
            if isinstance(picked, range) and not clip.missing():
                continue
            shown, since = None, first
            for index, own in enumerate(picked, first):
                if (held := clip.held(own)) != shown:
                    shown, since = held, index
                    continue
                self._held[index] = since
                if held != own:
                    yield index

    def _placed_sound(self) -> Iterator[SoundPiece]:
        spans = itertools.pairwise(self._starts)
        for segment, picked, (start, end) in zip(self.segments, self._picked, spans, strict=True):
            if segment.sound is not None:
                yield from (each._replace(at=start + each.at) for each in segment.sound)
            elif path := segment.clip.audio_file():
                yield SoundPiece(path, segment.clip.source_time(picked[0]), start, end - start)

    def _describe(self, start_time: float) -> ClipInfo:
        clips = [each for each in self._clips if not isinstance(each, Gap)] or self._clips
        first, moving = clips[0].info, (each for each in self.segments if len(each.clip) > 1)
        timed = next(moving, self.segments[0])
        return replace(
            first,
            format="cut",
            encoding=counted(len(self.segments), "shot"),
            fps=timed.fps or timed.clip.fps,
            audio_tracks=(SOUND_LABEL,) if self._sound else (),
            alpha=next(filter(None, (each.info.alpha for each in clips)), None),
            metadata={},
            interlaced=False,
            start_time=start_time,
        )
