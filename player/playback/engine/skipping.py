"""Chooses the frames of a video to give up, when decoding cannot keep up with the clock.

First go those that nothing refers to, which cost no decoding. Then late ones are decoded but not
converted or drawn. If it still loses ground, the picture waits for the next keyframe.
"""

from collections.abc import Sequence

from ...base import notices
from ...pipeline.prefetch.prefetcher import Prefetcher
from .clock import Clock
from .transport import Transport

_LIP_SYNC = 0.15  # seconds by which a picture may trail its sound
_IN_FLIGHT = 12  # frames after the one being read, which the decoder may have started on
_GOOD_LEAD = 12  # frames. Each that is lacking of these makes it skip a little more.
_HOP = 6  # While late, one frame in this many is read.
_TRIAL = 1.0  # seconds in which a late decoder must gain on the clock
_FURTHEST_KEYFRAME = 12.0  # seconds


class Skipper:
    """For one run of the clock, since the decoder acts on a choice before the frame is due."""

    def __init__(self, prefetcher: Prefetcher, transport: Transport, clock: Clock) -> None:
        self._prefetcher, self._transport, self._clock = prefetcher, transport, clock
        self._skipped: set[int] = set()
        self._wraps = transport.wraps
        self._decided = 0  # Frames before this one are either skipped or wanted, for good.
        self._owed = 0.0  # the part of a frame that is still to be skipped
        self._has_been_late = self._has_warned = False
        self._trial: tuple[int, int] | None = None  # the playhead and the lateness at its start

    def trails_sound(self, frames: int) -> bool:
        """Whether a frame that is so many behind the playhead is too late to show."""
        return self._prefetcher.clip.sequential and self._clock.has_sound and self._is_late(frames)

    def skipped(self, overdue: Sequence[int]) -> frozenset[int]:
        """`overdue` holds the frames that the playhead has entered since the last one read."""
        prefetcher, transport = self._prefetcher, self._transport
        if not prefetcher.clip.sequential or transport.direction < 0:
            return frozenset()
        if transport.wraps != self._wraps:  # A short loop fills the cache in the end.
            self._skipped, self._wraps, self._trial, self._decided = set(), transport.wraps, None, 0
        self._skipped = {each for each in self._skipped if each >= transport.index - len(overdue)}
        late = [each for each in overdue if each not in self._skipped]
        self._has_been_late |= len(late) > 1
        self._thin(late)
        if late and self._is_late(len(overdue)):
            self._catch_up(overdue)
        elif not overdue:
            self._trial = None
        passed = {each for each in overdue[:-1] if each % _HOP}
        # Play stops on the last frame. One that is being read must stay, or another read starts.
        return frozenset((self._skipped | passed) - {transport.last} - prefetcher.busy())

    def _is_late(self, frames: int) -> bool:
        return frames > max(_LIP_SYNC * self._prefetcher.clip.fps, 2)

    def _thin(self, late: Sequence[int]) -> None:
        """Decide on the frames that the decoder is about to start on."""
        prefetcher, playhead = self._prefetcher, self._transport.index
        near = (*late, *range(playhead + 1, playhead + _GOOD_LEAD))
        unread = (each for each in near if not (each in self._skipped or prefetcher.frame(each)))
        reading = next(unread, playhead + _GOOD_LEAD)
        share = min(1 - (reading - playhead) / _GOOD_LEAD, 1) * self._has_been_late
        end = min(max(reading, playhead) + _IN_FLIGHT + 2, self._transport.last)
        for index in range(max(self._decided, reading + 1), end):
            if self._is_spare(index) and not prefetcher.frame(index):
                self._owed += share
                if self._owed >= 1:
                    self._owed -= 1
                    self._skipped.add(index)
        self._decided = max(self._decided, end)

    def _is_spare(self, index: int) -> bool:
        """Where all are referred to, every other frame at least saves converting and drawing."""
        clip = self._prefetcher.clip
        if any(map(clip.is_disposable, range(index - 4, index + 5))):
            return clip.is_disposable(index)
        return index % 2 == 1 and clip.keyframe_before(index) != index

    def _catch_up(self, overdue: Sequence[int]) -> None:
        """With no sound, late frames are better than a still one."""
        clip, index = self._prefetcher.clip, self._transport.index
        began, lateness = self._trial = self._trial or (index, len(overdue))
        if not self._clock.has_sound or index - began < _TRIAL * clip.fps:
            return
        self._trial, gained = None, lateness - len(overdue)
        is_stalled = -gained >= index - began  # It is the disk, then, and will pass.
        ahead = range(
            index + 1, min(index + int(_FURTHEST_KEYFRAME * clip.fps), self._transport.last)
        )
        keyframe = next((each for each in ahead if clip.keyframe_before(each) == each), None)
        if (
            keyframe is None
            or is_stalled
            or gained * (keyframe - index) > len(overdue) * (index - began)
        ):
            return
        self._skipped.update(overdue, range(index, keyframe))
        if not self._has_warned:
            self._has_warned = True
            notices.warn(
                "this machine cannot decode it in time, so the picture waits for each keyframe; "
                "a smaller copy from hdrplay export would play smoothly",
                clip.name,
            )
