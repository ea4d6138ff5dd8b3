"""Cues that may overlap, found by time at a cost that does not grow with the film's length."""

from ...model.subtitles import Cue

_BUCKET = 10  # seconds
_MOST_BUCKETS = 60  # A longer cue is kept apart, and looked at every time.


class CueList:
    """One thread may add while others look."""

    def __init__(self) -> None:
        self._buckets: dict[int, list[Cue]] = {}
        self._long: list[Cue] = []

    def add(self, cue: Cue) -> None:
        numbers = _bucket_numbers(cue.start, cue.end)
        if len(numbers) > _MOST_BUCKETS:
            self._long.append(cue)
            return
        for number in numbers:
            self._buckets.setdefault(number, []).append(cue)

    def between(self, start: float, end: float) -> list[Cue]:
        groups = [self._long, *(self._buckets.get(n, []) for n in _bucket_numbers(start, end))]
        found = (cue for group in groups for cue in group if cue.start <= end and start < cue.end)
        return sorted(dict.fromkeys(found), key=lambda cue: cue.start)


def _bucket_numbers(start: float, end: float) -> range:
    return range(int(start // _BUCKET), int(end // _BUCKET) + 1)
