"""Chooses the frames of a video to give up, when decoding cannot keep up with the clock.

First go those that nothing refers to, which cost no decoding. Then late ones are decoded but not
converted or drawn. If it still loses ground, the picture waits for the next keyframe.
"""

import math
from collections.abc import Sequence

from ..base.errors import log
from ..pipeline.prefetcher import Prefetcher
from .transport import Transport

_LIP_SYNC = 0.15  # seconds by which a picture may trail its sound
_THINNED = 16  # frames at a time: more than the decoder has in flight
_LEAST_LEAD = 3  # frames
_HOP = 6  # While late, one frame in this many is read.
_TRIAL = 1.0  # seconds in which a late decoder must gain on the clock
_FURTHEST_KEYFRAME = 12.0  # seconds


class Skipper:
    """For one run of the clock, since the decoder acts on a choice before the frame is due."""

    def __init__(self, prefetcher: Prefetcher, transport: Transport) -> None:
        self._prefetcher, self._transport = prefetcher, transport
        self._skipped: set[int] = set()
        self._wraps = transport.wraps
        self._has_been_late = self._has_warned = False
        self._trial: tuple[int, int] | None = None  # the playhead and the lateness at its start

    @property
    def most_late(self) -> int:
        """In frames."""
        return max(math.floor(_LIP_SYNC * self._prefetcher.clip.fps), 2)

    def skipped(self, overdue: Sequence[int], *, has_sound: bool) -> frozenset[int]:
        """`overdue` holds the frames that the playhead has entered since the last one read."""
        prefetcher, transport = self._prefetcher, self._transport
        if not prefetcher.clip.sequential or transport.direction < 0:
            return frozenset()
        if transport.wraps != self._wraps:  # A short loop fills the cache in the end.
            self._skipped, self._wraps, self._trial = set(), transport.wraps, None
        self._skipped = {each for each in self._skipped if each >= transport.index - len(overdue)}
        late = [each for each in overdue if each not in self._skipped]
        self._has_been_late |= len(late) > 1
        soon = [each for each in transport.upcoming(_LEAST_LEAD) if each not in self._skipped]
        if self._has_been_late and not all(map(prefetcher.frame, [*late, *soon])):
            self._thin(overdue[0] if overdue else transport.index)
        if late and len(overdue) > self.most_late:
            self._catch_up(overdue, has_sound)
        elif not overdue:
            self._trial = None
        passed = {each for each in overdue[:-1] if each % _HOP}
        # Play stops on the last frame. One that is being read must stay, or another read starts.
        return frozenset((self._skipped | passed) - {transport.last} - prefetcher.busy())

    def _thin(self, first: int) -> None:
        clip, end = self._prefetcher.clip, max(first, self._transport.index) + _THINNED
        span = range(first, min(end, self._transport.last))
        unread = [each for each in span if not self._prefetcher.frame(each)]
        disposable = [each for each in unread if clip.is_disposable(each)]
        has_enough = 4 * len(disposable) >= len(unread)
        odd = (each for each in unread if each % 2 and clip.keyframe_before(each) != each)
        self._skipped.update(disposable, () if has_enough else odd)

    def _catch_up(self, overdue: Sequence[int], has_sound: bool) -> None:
        """With no sound, late frames are better than a still one."""
        clip, index = self._prefetcher.clip, self._transport.index
        began, lateness = self._trial = self._trial or (index, len(overdue))
        if not has_sound or index - began < _TRIAL * clip.fps:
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
            log.warning(
                f"{clip.name}: this machine cannot decode it in time, so the picture waits for "
                "each keyframe; a smaller copy from hdrplay export would play smoothly"
            )
