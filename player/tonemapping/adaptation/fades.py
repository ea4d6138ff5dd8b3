"""Fade detection: light that falls steadily to black. A fade-in is that with time reversed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from .cuts import SUDDEN, change
from .method import LitFrames

OUT, IN = 1, -1  # the direction in time that leads to black

LONGEST = 4.0  # seconds
LONGEST_FRAMES = 240  # at any frame rate
STALL = 3  # frames; the light must fall again within this many, as frames may be repeated

# What a run of falling light needs, to be a fade. Falls and depths are in stops.
LEAST_DEPTH = 1.5  # when a black frame follows
LEAST_STEPS = 6  # when none does; a lamp goes out more quickly
NEAR_BLACK = 3.0  # when the clip ends there, or the light turns back or cuts away
FLOOR = 9.0  # when the light stays there; anything less may be a dark room
PLUNGE = 0.3  # a last fall that heads for zero within a few frames
STEEP = 6.0  # stops a second, for a fade that is even in stops


@dataclass(frozen=True)
class Fade:
    full: int  # the nearest frame in full light, which is not part of the fade
    darkest: int  # the last frame that is
    rests: bool  # The light stays at its lowest instead of reaching zero.

    @property
    def direction(self) -> int:
        return OUT if self.darkest > self.full else IN

    def depth_of(self, index: int) -> int:
        """How many frames into the fade an index is. Up to 0 is before it."""
        return (index - self.full) * self.direction

    def covers(self, index: int) -> bool:
        return 0 < self.depth_of(index) <= self.depth_of(self.darkest)


def fades_near(frames: LitFrames, first: int, last: int) -> list[Fade]:
    """The fades that touch these frames. It looks further only while the light keeps falling."""
    return [
        *_Search(frames, OUT).fades(first - 1, last),
        *_Search(frames, IN).fades(last + 1, first),
    ]


class _Search:
    """Finds the fades of one direction. "Forward" is toward black."""

    def __init__(self, frames: LitFrames, direction: int) -> None:
        self.frames = frames
        self.forward = direction
        self.longest = max(min(round(LONGEST * frames.history.fps), LONGEST_FRAMES), LEAST_STEPS)
        # A fade that is even in light first falls by 1/length; one that eases in, by less.
        self.least_fall = 1 / self.longest

    def fades(self, start: int, stop: int) -> Iterator[Fade]:
        index, forward, stops = start, self.forward, self.frames.stops
        while (stop - index) * forward > 0:
            here, following = stops(index), stops(index + forward)
            if here is not None and following is not None and here - following > self.least_fall:
                *_, index = self._run(index, forward, abs(stop - index) + self.longest)
                if fade := self._ending_at(index):
                    yield fade
            else:
                index += forward

    def _ending_at(self, darkest: int) -> Fade | None:
        """Judged from the dark end, so that every frame near a fade finds the same one."""
        ahead = [darkest + self.forward * distance for distance in range(1, STALL + 1)]
        black = [each for each in ahead if self.frames.is_black(each)]
        back = self._run(darkest, -self.forward, self.longest)
        run = list(islice(back, LEAST_STEPS + 1))
        if not black and self._fall(run[-1], darkest) < 2 * PLUNGE:
            return None  # The light levels off gently, as it does when the camera moves.

        run = self._without_cuts([*run, *back])
        steps, depth = len(run) - 1, self._fall(run[-1], darkest)
        if depth < LEAST_DEPTH or steps < 2:
            return None
        last_fall = self._fall(run[1], darkest)
        # A black frame amid slowly changing light is only a drop-out.
        if black and (last_fall > PLUNGE or not any(map(self.frames.lit, ahead))):
            return Fade(run[-1], black[0] - self.forward, rests=False)

        rests = self._rests(darkest)
        deep = depth > (FLOOR if rests else NEAR_BLACK)
        plunges = last_fall > max(PLUNGE, 2 * depth / steps)
        steep = depth > max(FLOOR, STEEP * abs(darkest - run[-1]) / self.frames.history.fps)
        if steps >= LEAST_STEPS and deep and (plunges or steep):
            return Fade(run[-1], darkest, rests)
        return None

    def _run(self, index: int, direction: int, limit: int) -> Iterator[int]:
        """This frame, then each next one in that direction that continues the fall or the rise."""
        start, distance = index, 1
        yield index
        while distance <= STALL and abs(index - start) + distance <= limit:
            other = index + direction * distance
            if self._fall(index, other) * direction * self.forward > self.least_fall * distance:
                index, distance = other, 1
                yield index
            else:
                distance += 1

    def _without_cuts(self, run: list[int]) -> list[int]:
        """A run from its dark end, as far as the first change that the fade does not explain."""
        falls = [self._fall(brighter, darker) for darker, brighter in pairwise(run)]
        for place, fall in enumerate(falls):
            around = max([0, *falls[max(place - 1, 0) : place], *falls[place + 1 : place + 2]])
            # Once a fade is plunging, its very last step may be of any size.
            is_spike = fall > SUDDEN * around and (place > 0 or around < PLUNGE)
            if is_spike or (place > 0 and fall < PLUNGE):
                first, second = map(self.frames.lit, sorted(run[place : place + 2]))
                if first and second and change(first, second).is_large:
                    return run[: place + 1]
        return run

    def _rests(self, darkest: int) -> bool:
        following = darkest + self.forward
        return self.frames.lit(following) is not None and -self._fall(darkest, following) < PLUNGE

    def _fall(self, first: int, second: int) -> float:
        """Stops by which the light falls from one frame to another; 0 unless both are lit."""
        one, other = self.frames.stops(first), self.frames.stops(second)
        return 0.0 if one is None or other is None else one - other
