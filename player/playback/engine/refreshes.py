"""When the screen refreshes: as a compositor reports it, or as a blocking swap betrays it."""

import math

_STALE = 1.0  # seconds after the last refresh seen, beyond which none is predicted
_TOLERANCE = 0.15  # of a period. A swap that waited for a refresh takes longer, and ends nearer.
_GAIN = 0.3  # the share of a swap's error that corrects the phase
_STREAK = 6  # swaps in a row that gain or lose the lock
_BASELINE = 16  # refreshes, over which the period is measured better than a mode states it


class RefreshClock:
    """Numbers the refreshes. Its predictions hold only while it is locked."""

    def __init__(self) -> None:
        self.period = 1.0  # seconds
        self._number, self._time = 0, 0.0  # of the latest refresh seen
        self._first = self._number, self._time  # of those seen with no break
        self._nominal = 0.0
        self._has_lock = False
        self._streak, self._streak_to_lock = 0, _STREAK

    def is_locked(self, now: float) -> bool:
        return self._has_lock and now - self._time < _STALE

    def position(self, time: float) -> float:
        """In refreshes."""
        return self._number + (time - self._time) / self.period

    def time(self, position: float) -> float:
        return self._time + (position - self._number) * self.period

    def latest(self, time: float) -> int:
        """The refresh that has just happened, or is too near to meet."""
        return math.floor(self.position(time) + _TOLERANCE)

    def report(self, time: float, period: float) -> None:
        """A refresh was at exactly this time. The period is 0 if the rate is variable."""
        self._has_lock, self.period = period > 0, period or self.period
        self._number, self._time = round(self.position(time)), time

    def infer(self, began: float, time: float, nominal: float) -> None:
        """A swap lasted until this time, in a mode of about this period."""
        if nominal != self._nominal:
            self._nominal = self.period = nominal
            self._has_lock, self._streak, self._streak_to_lock = False, 0, _STREAK
        number = round(self.position(time))
        error = time - self.time(number)
        has_waited = time - began > _TOLERANCE * self.period
        fits = abs(error) < _TOLERANCE * self.period
        if not self.is_locked(time):
            self._streak = self._streak + has_waited if fits else 0
            # After a pause, the screen is trusted as before, and only its phase is new.
            if self._streak >= self._streak_to_lock or self._has_lock:
                self._has_lock, self._streak = has_waited, 0
            self._first = self._number, self._time = number, time
        elif fits and has_waited:
            self._streak = 0
            self._number, self._time = number, time - (1 - _GAIN) * error
            if (span := number - self._first[0]) >= _BASELINE:
                self.period = (self._time - self._first[1]) / span
        elif (streak := self._streak + 1) < _STREAK:
            self._streak = streak
        else:
            # A swap that is merely slow fits too, until it is timed by the lock.
            self._streak_to_lock *= 2
            self._has_lock, self._streak, self.period = False, 0, nominal
