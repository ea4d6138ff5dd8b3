"""Repeats: a moving picture that stands still. A held pose or a cadence, such as twos, is none."""

import itertools
from collections.abc import Iterator, Sequence

from .findings import Finding
from .pops import is_cut
from .records import Record, runs

_BRIEF = 3  # frames. A longer stop is a hold, unless the picture then jumps to catch up.
_CATCHING_UP = 1.5  # times the change before the stop
_EASING = 0.7  # A change that is less than this share of the one before is coming to rest.
_REACH = 12  # frames each way in which most must move
# A codec leaves a copy a little different, and may leave a quiet picture the same.
_CODED_COPY = 0.1  # of the change in the frames around
_CODED_MOTION = 0.01  # stops in the mean cell


def repeats(records: Sequence[Record], *, is_video: bool) -> Iterator[Finding]:
    copies = {each.index for each in records if each.is_copy}
    if is_video:
        copies |= _coded_copies(records)
    stops = list(runs(records, lambda each: each.index in copies))
    for place, stop in enumerate(stops):
        near = [*records[max(stop.start - _REACH, 0) : stop.start]]
        near += records[stop.stop : stop.stop + _REACH]
        if 2 * sum(each.index in copies for each in near) >= len(near):
            continue
        before = _changes(records, (stop.start - 1, stop.start - 2), copies)
        after = _changes(records, (stop.stop, stop.stop + 1), copies)
        if before and not after and len(stop) <= _BRIEF and stop.stop < len(records):
            after = before[:1]  # What follows may be no cut, but a fast move catching up.
        least = _CODED_MOTION if is_video else 0.0
        is_moving = min([*before, *after], default=0) > least
        is_fault = is_moving and _is_abrupt(len(stop), before, after)
        is_fault |= not is_video and _stops_noise(records, stop)
        if is_fault and not _is_cadence(stops, place):
            first, last = records[stop[0]].index, records[stop[-1]].index
            yield Finding(first, last, "repeat", "the picture repeats the frame before")


def _coded_copies(records: Sequence[Record]) -> set[int]:
    changes = [each.step.change if each.step else 0.0 for each in records]
    found: set[int] = set()
    for start, length in itertools.product(range(2, len(records)), range(1, _BRIEF + 1)):
        end = start + length
        if end < len(records) and all(each.step for each in records[start:end]):
            usual = min(changes[start - 2 : start] + changes[end : end + 2])
            if max(changes[start:end]) < _CODED_COPY * usual:
                found.update(each.index for each in records[start:end])
    return found


def _changes(records: Sequence[Record], outward: Sequence[int], copies: set[int]) -> list[float]:
    """As far as the shot goes. One that is too small for the grid to show is still movement."""
    changes = []
    for at in outward:
        if 0 <= at < len(records) and (step := records[at].step):
            if step.is_unrelated and is_cut(records, at):
                break
            is_copy = records[at].index in copies
            changes.append(0.0 if is_copy else max(step.change / step.span, 1e-12))
    return changes


def _is_abrupt(length: int, before: list[float], after: list[float]) -> bool:
    sides = [side for side in (before, after) if len(side) == 2]
    easing = sum(side[0] < _EASING * side[1] for side in sides)
    if easing and easing == bool(before) + bool(after):
        return False
    if not (before and after):  # A shot may begin or end on a hold.
        return length == 1 and bool(sides)
    return length <= _BRIEF or after[0] > _CATCHING_UP * max(before[0], after[-1])


def _stops_noise(records: Sequence[Record], stop: range) -> bool:
    """A render's noise goes on through any hold."""
    sides = range(stop.start - 3, stop.start), range(stop.stop, stop.stop + 4)
    seen = [at for side in sides for at in side if 0 <= at < len(records)]
    is_noisy = sum(records[at].is_noisy for at in seen) >= 3
    return is_noisy and not any(records[at].step and is_cut(records, at) for at in seen)


def _is_cadence(stops: Sequence[range], place: int) -> bool:
    """Stops that recur evenly, as on twos or after a change of frame rate."""
    for count, longest in ((3, 3), (4, 6), (5, 60)):
        for first in range(max(place - count + 1, 0), min(place, len(stops) - count) + 1):
            starts = [each.start for each in stops[first : first + count]]
            gaps = [later - earlier for earlier, later in itertools.pairwise(starts)]
            if max(gaps) <= longest and max(gaps) - min(gaps) <= 1:
                return True
    return False
