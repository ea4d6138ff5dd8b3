"""Tells of damaged frames that are passed over: the first of a run, and then the run."""

from ..base import notices
from ..base.errors import log
from ..base.notices import Kind, Notice


class DamageRuns:
    """Told of every frame in order. Closing it sums up the last run."""

    def __init__(self, name: str, fate: str) -> None:
        """`fate` is what becomes of such frames, such as "held"."""
        self._name, self._fate = name, fate
        self._numbers: list[int] = []

    def note(self, number: int, notice: str | None) -> None:
        """A good frame has no notice."""
        if not notice:
            self.close()
            return
        if self._numbers:
            log.debug("%s", notice)
        else:
            notices.post(Notice(Kind.WARNING, notice, self._name, number))
        self._numbers.append(number)

    def close(self) -> None:
        numbers, self._numbers = self._numbers, []
        if len(numbers) > 1:
            notices.warn(
                f"{len(numbers):,} frames in a row, {numbers[0]}-{numbers[-1]}, cannot be read "
                f"and are {self._fate}",
                self._name,
            )
