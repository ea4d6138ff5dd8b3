"""Has each frame drawn early, and swapped in time for the refresh nearest to when it is due.

Where the refreshes cannot be seen, the frame is still drawn early, and is swapped when it is due.
"""

import math
from collections import deque
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple, Protocol

from .refreshes import RefreshClock

# Seconds by which due times may stray from an even beat and leave the cadence alone. Matroska
# rounds them to a millisecond, and the sound's clock wavers.
_JITTER = 0.002
_LONGEST_CADENCE = 8  # frames in a pattern of holds, such as two in 3:2
_SPARE = 0.004  # seconds allowed beyond the slowest recent draw
_MOST_EARLY = 0.05  # seconds. Input waits while a drawn frame does.
_SWAP_AHEAD = 0.9  # refreshes: just after the one before, which must not take the frame
_AHEAD_STEP, _MOST_AHEAD = 0.25, 3.0  # refreshes, in search of a compositor's own deadline


class Screen(Protocol):
    @property
    def swap_period(self) -> float:
        """About the seconds between the refreshes that a swap may wait for, or 0 if unknown."""

    def hold(self, seconds: float) -> None:
        """Let the GPU get on with what has been drawn, and sleep."""

    def swap(self, on_shown: Callable[[float, float], None]) -> None:
        """A compositor may later tell when this was shown, and the period of its refreshes."""


class Slot(NamedTuple):
    """When the next frame is handled."""

    draw_at: float
    swap_at: float
    horizon: float  # Frames that are due by this time are for the same swap.
    refresh: int | None  # the one that it is for, if they are known
    beat: float  # its due time less the jitter: in refreshes if they are known, or else seconds
    step: float  # from one frame's beat to the next


class FrameScheduler:
    def __init__(self, screen: Screen, now: Callable[[], float]) -> None:
        # Frames held for the wrong number of refreshes. None until two have been timed.
        self.mistimed: int | None = None
        self._screen, self._now = screen, now
        self._refreshes = RefreshClock()
        self._draw_seconds: deque[float] = deque([0.01], maxlen=48)
        self._ahead = _SWAP_AHEAD
        self._taken = Slot(0, 0, 0, None, -math.inf, 0)  # that of the playhead's frame
        self._drawing: tuple[float, float, int | None] | None = None  # since, until, the refresh
        self._lateness: int | None = None  # of the last frame shown, in refreshes

    def slot(self, due: float, interval: float) -> Slot:
        """For the next frame, of a clip that usually has `interval` seconds between them."""
        now, refreshes, last = self._now(), self._refreshes, self._taken
        lead = min(max(self._draw_seconds) + _SPARE, _MOST_EARLY)
        if not refreshes.is_locked(now):
            beat = _steadied(due, last.beat + interval)
            return Slot(beat - lead, beat, max(now, due), None, beat, interval)
        period = refreshes.period
        cadence = Fraction(interval / period).limit_denominator(_LONGEST_CADENCE)
        beat = _in_cadence(refreshes.position(due), last.beat, cadence, _JITTER / period)
        refresh = max(round(beat), refreshes.latest(now) + 1)
        if last.refresh is not None:
            refresh = max(refresh, last.refresh + 1)
        swap_at = refreshes.time(refresh - self._ahead)
        horizon = due + (refresh + 0.5 - beat) * period
        return Slot(swap_at - lead, swap_at, horizon, refresh, beat, float(cadence))

    def take(self, slot: Slot, frames: int) -> None:
        """The playhead has entered so many frames, on its way to the slot's horizon."""
        self._taken = slot._replace(beat=slot.beat + (frames - 1) * slot.step)

    def expect(self, behind: int, since: float) -> None:
        """The next swap has the frame that is so far behind the playhead's."""
        slot = self._taken
        wanted = None if slot.refresh is None else round(slot.beat - behind * slot.step)
        self._drawing = since, -math.inf if behind else slot.swap_at, wanted

    def present(self) -> None:
        """Swap what has been drawn: a frame in play at its time, and anything else at once."""
        screen, wanted, aim = self._screen, None, None
        if self._drawing:
            (since, swap_at, wanted), self._drawing = self._drawing, None
            self._draw_seconds.append((now := self._now()) - since)
            if swap_at > now:
                screen.hold(swap_at - now)
                aim = self._taken.refresh
        began = self._now()
        screen.swap(partial(self._on_shown, wanted, aim, self._ahead))
        ended = self._now()
        if period := screen.swap_period:
            self._refreshes.infer(began, ended, period)
            self._count(wanted, ended)

    def _on_shown(
        self, wanted: int | None, aim: int | None, ahead: float, time: float, period: float
    ) -> None:
        """If the swap was in time, `aim` is the refresh that it was so far `ahead` of."""
        self._refreshes.report(time, period)
        self._count(wanted, time)
        if aim is not None and (missed_by := self._refreshes.latest(time) - aim):
            ahead += math.copysign(_AHEAD_STEP, missed_by)
            self._ahead = min(max(ahead, _SWAP_AHEAD), _MOST_AHEAD)

    def _count(self, wanted: int | None, shown_at: float) -> None:
        """A frame was held too long or too briefly if the next is not equally late."""
        if wanted is None or not self._refreshes.is_locked(shown_at):
            return
        before, self._lateness = self._lateness, self._refreshes.latest(shown_at) - wanted
        if before is not None:
            self.mistimed = (self.mistimed or 0) + (before != self._lateness)


def _steadied(measured: float, expected: float) -> float:
    """What was expected, moved no further than the measure demands. A jump starts afresh."""
    if abs(measured - expected) > 2 * _JITTER:
        return measured
    return min(max(expected, measured - _JITTER), measured + _JITTER)


def _in_cadence(measured: float, last: float, cadence: Fraction, jitter: float) -> float:
    """The next beat of a pattern, which slips by one place when it strays too far from the measure.

    In refreshes. No place is halfway between two, where noise would choose the refresh.
    """
    places = cadence.denominator  # to a refresh
    place, expected = ((each - 0.5) * places - 0.5 for each in (measured, last + cadence))
    if abs(error := place - expected) <= (reach := 0.5 + jitter * places) + 1:
        place = expected + (error > reach) - (error < -reach)
    return (round(place) + 0.5) / places + 0.5
