"""The playhead, speed, direction, marks and loop mode. The clock advances it."""

import bisect
from collections.abc import Callable

from ...model.clip import Clip
from ...model.matching import have_same_shots, same_in_cut

LOOP_MODES = ("loop", "once", "ping-pong")
SPEEDS = (0.125, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 4.0, 8.0)


class Transport:
    def __init__(self, clip: Clip, span: range | None = None) -> None:
        self.clip = clip
        self.playing = False
        self.speed = 1.0
        self.direction = 1
        self.loop = "loop"
        self.mark_in: int | None = None
        self.mark_out: int | None = None
        self.ended = False  # It played to the end and stopped.
        self.seeks = 0  # rises whenever the user moves the playhead
        self.wraps = 0  # rises whenever play starts over at the other end
        self._span = span
        self._spent = 0.0  # movie seconds since the current frame began
        self.index = self._within_span(clip.start_index)

    @property
    def span(self) -> range:
        """The indices that can be reached, whatever the marks."""
        return self._span or range(self.clip.known_length())

    @property
    def first(self) -> int:
        return self._within_span(self.mark_in or 0)

    @property
    def last(self) -> int:
        end = self.clip.known_length() if self.mark_out is None else self.mark_out
        return self._within_span(end)

    @property
    def is_marked(self) -> bool:
        return (self.mark_in, self.mark_out) != (None, None)

    @property
    def is_moving(self) -> bool:
        """A single picture has nowhere to go, unless it is to end."""
        is_still = self.first == self.last == self.index and self.clip.is_indexed()
        return self.playing and (self.loop == "once" or not is_still)

    @property
    def seconds(self) -> float:
        """The movie's time, when playing forwards."""
        return self.clip.time(self.index) + self._spent

    def seconds_to_next(self) -> float:
        return max(self._duration() - self._spent, 0) / self.speed

    def play(self) -> None:
        at_end = self.index == (self.last if self.direction > 0 else self.first)
        if self.loop == "once" and at_end:
            self.seek(self.first if self.direction > 0 else self.last)
        self.playing, self.ended = True, False

    def pause(self) -> None:
        self.playing = False

    def seek(self, index: int) -> None:
        self.index, self._spent, self.ended = self._within_span(index), 0.0, False
        self.seeks += 1

    def step(self, frames: int) -> None:
        self.pause()
        self.seek(self.index + frames)

    def jump(self, seconds: float) -> None:
        middle = self.clip.time(self.index) + self._duration() / 2
        self.seek(self.clip.index_at(middle + seconds))

    def change_speed(self, notches: int) -> None:
        """From a speed between two steps, the first notch is the nearest step that way."""
        if notches > 0:
            notch = bisect.bisect_right(SPEEDS, self.speed) - 1 + notches
        else:
            notch = bisect.bisect_left(SPEEDS, self.speed) + notches
        self.speed = SPEEDS[min(max(notch, 0), len(SPEEDS) - 1)]

    def reverse(self) -> None:
        self.direction = -self.direction

    def toggle_mark_in(self) -> None:
        self.mark_in = None if self.mark_in == self.index else self.index
        if self.mark_out is not None and self.mark_out < self.index:
            self.mark_out = None

    def toggle_mark_out(self) -> None:
        self.mark_out = None if self.mark_out == self.index else self.index
        if self.mark_in is not None and self.mark_in > self.index:
            self.mark_in = None

    def advance(self, seconds: float) -> list[int]:
        """Let time pass, and return each frame that the playhead entered."""
        entered: list[int] = []
        self._spent += seconds * self.speed
        while self.playing and self._spent >= (duration := self._duration()) - 1e-9:
            left_over = self._spent - duration
            if not self.advance_frame():
                break
            self._spent = left_over
            entered.append(self.index)
        return entered

    def advance_frame(self) -> bool:
        """Move to the next frame in play, if there is one."""
        self._spent = 0.0
        following = self._following(self.index, self.direction, self.first, self.last)
        if following is None:
            if self._is_end_known(self.direction):
                self.playing, self.ended = False, True
            return False
        self.wraps += following[0] != self.index + following[1]
        self.index, self.direction = following
        return True

    def upcoming(self, count: int) -> list[int]:
        """The frames that playing would show next."""
        indices: list[int] = []
        place: tuple[int, int] | None = self.index, self.direction
        first, last, step = self.first, self.last, self.direction
        if first <= self.index <= last and first <= (end := self.index + count * step) <= last:
            return list(range(self.index + step, end + step, step))
        while len(indices) < count and place and (place := self._following(*place, first, last)):
            indices.append(place[0])
        return indices

    def continue_from(self, other: "Transport", *, or_nearest: bool = False) -> None:
        """Take over another's playhead and marks, where this clip has their frame numbers."""

        def same(index: int | None) -> int | None:
            if index is not None and have_same_shots(other.clip, self.clip):
                return same_in_cut(other.clip, self.clip, index)
            if index is not None and self.clip.is_estimated != other.clip.is_estimated:
                return self.clip.index_at(other.clip.time(index) + 0.5 / self.clip.fps)
            if index is None or self.clip.sequential:  # Its numbers may not be known yet.
                return index
            found = self.clip.index_of(number := other.clip.number(index))
            if or_nearest:
                return min(found, len(self.clip) - 1)
            return found if found < len(self.clip) and self.clip.number(found) == number else None

        if (index := same(other.index)) is not None:
            self.seek(index)
        self.speed, self.direction = other.speed, other.direction
        self.mark_in, self.mark_out = same(other.mark_in), same(other.mark_out)

    def drop_span(self) -> None:
        """Let the playhead reach the whole clip."""
        self._span = None

    def switch(self, clip: Clip, span: range | None, new_index: Callable[[int], int]) -> None:
        """Carry on with a new listing of the same source."""
        self.clip, self._span = clip, span
        self.index = self._within_span(new_index(self.index))
        self.mark_in = None if self.mark_in is None else new_index(self.mark_in)
        self.mark_out = None if self.mark_out is None else new_index(self.mark_out)

    def _following(self, index: int, way: int, first: int, last: int) -> tuple[int, int] | None:
        """The next index and direction."""
        if first <= index + way <= last:
            return index + way, way
        start = first if way > 0 else last
        if not first <= index <= last:
            return start, way
        if self.loop == "once" or not self._is_end_known(way):
            return None
        if self.loop == "ping-pong" and first < last:
            return index - way, -way
        return start, way

    def _is_end_known(self, direction: int) -> bool:
        at_frontier = self.last == self.clip.known_length() - 1
        return direction < 0 or not at_frontier or self.clip.is_indexed()

    def _duration(self) -> float:
        return max(self.clip.time(self.index + 1) - self.clip.time(self.index), 1e-4)

    def _within_span(self, index: int) -> int:
        span = self.span
        return min(max(index, span[0]), span[-1])
