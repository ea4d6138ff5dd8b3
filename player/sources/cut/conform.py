"""Finds the frames of a source that a timeline's edit asks for."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...model.clip import TIME_ROUNDING, Clip
from .otio import Edit

_SAME_RATE = 0.002  # A timeline often says 24 for 23.976.
_ROUNDING = 1e-3  # frames


class Conform(NamedTuple):
    edit: Edit
    frames: range  # of the timeline
    fps: float

    def indices(self, clip: Clip) -> Sequence[int]:
        """One for each frame. Past the source's ends, its nearest frame is held."""
        last = len(clip) - 1
        found = [min(max(index, 0), last) for index in self._wanted(clip)]
        plain = range(found[0], found[-1] + 1)
        return plain if len(plain) == len(found) and found == [*plain] else found

    def outside(self, clip: Clip) -> set[int]:
        """The frames, counted from 0, that lie past its ends. A still lasts for any time."""
        length = len(clip)
        is_still = length == 1 and not self.edit.media.names
        wanted = [] if is_still else self._wanted(clip)
        return {at for at, index in enumerate(wanted) if not 0 <= index < length}

    def _wanted(self, clip: Clip) -> list[int]:
        _, media, at, _, start, speed = self.edit
        first = round(at * self.fps)
        times = [start + (frame - first) / self.fps * speed for frame in self.frames]
        if clip.info.has_timestamps:
            return [self._in_video(clip, each - (media.start or 0.0)) for each in times]
        shift = self._to_numbers(clip)
        numbers = (math.floor(each * media.rate + _ROUNDING) + shift for each in times)
        low = clip.number(0)
        is_dense = clip.number(len(clip) - 1) - low == len(clip) - 1
        return [each - low if is_dense or each < low else clip.index_of(each) for each in numbers]

    def _in_video(self, clip: Clip, seconds: float) -> int:
        rate = self.edit.media.rate
        if rate != clip.fps and math.isclose(rate, clip.fps, rel_tol=_SAME_RATE):
            seconds *= rate / clip.fps
        if (seconds := seconds + 2 * TIME_ROUNDING) < 0:
            return -1
        return clip.index_at(seconds) if seconds < clip.time(len(clip)) else len(clip)

    def _to_numbers(self, clip: Clip) -> int:
        """What to add to a frame of the media's clock, to get the file's number."""
        media, low, high = self.edit.media, clip.number(0), clip.number(len(clip) - 1)
        if media.start is None or media.end is None:
            is_numbered = round(self.edit.start * media.rate) >= low
            return 0 if is_numbered else low if media.first_number is None else media.first_number
        start, end = round(media.start * media.rate), round(media.end * media.rate)
        if media.first_number is not None:
            return media.first_number - start
        return 0 if start and start <= high and low < end else low - start
