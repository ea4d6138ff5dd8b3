"""A held tuning key moves its value by the clock, in parts of a step."""

import math

from ...playback.commands.look import StepParameter

INTERVAL = 1 / 40  # seconds between moves, at most
_PARTS = 8  # of a step. A power of two, so that they add up exactly.
_FIRST_SPEED, _TOP_SPEED = 5.0, 25.0  # steps a second
_SECONDS_TO_TOP_SPEED = 4.0
_LONGEST_STRIDE = 0.25  # seconds. A stall must not throw the value past what the user was after.


class Glide:
    """It starts slowly, for fine work, and gathers speed, to cross a wide range."""

    def __init__(self, step: StepParameter, now: float) -> None:
        self._step, self._moved_at = step, now
        self._seconds = 0.0
        self._due = 1.0  # in parts. The first is due at once.
        self._taken = 0

    def advance(self, now: float) -> StepParameter | None:
        stride, self._moved_at = min(now - self._moved_at, _LONGEST_STRIDE), now
        self._seconds += stride
        gathered = min(self._seconds / _SECONDS_TO_TOP_SPEED, 1)
        self._due += stride * _PARTS * (_FIRST_SPEED + gathered * (_TOP_SPEED - _FIRST_SPEED))
        return self._move_to(math.floor(self._due))

    def land(self) -> StepParameter | None:
        """On to a whole step, from where single presses can reach the default again."""
        return self._move_to(math.ceil(self._taken / _PARTS) * _PARTS)

    def _move_to(self, parts: int) -> StepParameter | None:
        more, self._taken = parts - self._taken, parts
        return StepParameter(self._step.name, self._step.by * more / _PARTS) if more else None
