"""Pops: the same picture, suddenly brighter or darker. A cut, a fade or a flicker is none."""

import bisect
import itertools
from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from .findings import Finding
from .records import Record, around
from .steps import Step

# Stops.
_POP = 0.29  # a third, less the error of measuring it
_ROUGH_POP = 0.24  # the same, amid noise or movement
_EXACT = 0.02  # of spread, below which there is neither
_JUMP = 0.18  # One end of a pop may measure less than the other.
_FADING = 0.25  # a frame: a quick fade, whose steps may be very uneven

_REACH = 5  # frames each way that show what is usual
_WIDEST_GAP = 4  # frames that cannot be seen. Across more, the light may have drifted.
_STANDS_OUT = 4  # times the usual unevenness of the light
_BRIEF = 12  # frames


class _Jump(NamedTuple):
    at: int  # a position among the records
    stops: float
    is_doubtful: bool = False  # It may be where a fade starts or ends, unless it soon returns.
    follows_fade: bool = False  # Two of these are the bottom of a dip.


def pops(records: Sequence[Record]) -> Iterator[Finding]:
    cuts = [at for at, record in enumerate(records) if record.light and is_cut(records, at)]
    within = sorted(set(range(len(records))) - set(cuts))
    jumps = [jump for at in within if (jump := _jump(records, at))]
    edges = [0, *cuts, len(records)]
    for first, back in _paired(jumps, cuts):
        stops = (first.stops - back.stops) / 2 if back else first.stops
        step = records[first.at].step
        if abs(stops) < (_POP if step and step.spread < _EXACT else _ROUGH_POP):
            continue
        start, stop = edges[(shot := bisect.bisect(cuts, first.at))], edges[shot + 1]
        if back:
            yield _finding(records, first.at, back.at - 1, stops)
        elif first.at == start + 1 and stop - start > 3:  # The first frame is the odd one.
            yield _finding(records, start, start, -stops)
        else:
            yield _finding(records, first.at, stop - 1, stops)


def is_cut(records: Sequence[Record], at: int) -> bool:
    """Whether the picture changes far more than it does in the frames around, light aside."""
    if (step := records[at].step) is None:
        return True
    if step.likeness > 0.9 and step.spread < 0.05:
        return False
    others = [each.step for each in around(records, at, _REACH) if each.step and not each.is_copy]
    # Beside a lone cut, there may be only another cut to go by.
    others += [Step(1, 0, 0, 1, 0)] * (len(others) < 3)
    spread, likeness = median(s.spread for s in others), median(s.likeness for s in others)
    # A pop in one light of several is uneven, but leaves the detail as it was.
    uneven = min(abs(step.shift) / 4, 0.3) if step.likeness > 0.7 * likeness else -spread / 2
    allowed = 2 * step.span * spread + 0.05 + uneven
    is_unlike = step.likeness < 0.7 * max(likeness, 0) ** step.span - 0.15
    return step.spread > allowed or is_unlike or step.is_unrelated


def _jump(records: Sequence[Record], at: int) -> _Jump | None:
    """How this step departs from the trend, if it does so suddenly."""
    step = records[at].step
    if step is None or records[at].is_copy or step.span > _WIDEST_GAP + 1:
        return None
    rates = list(_rates(around(records, at, _REACH)))
    sign = 1 if step.shift > step.span * median([*rates, 0.0]) else -1
    rates = sorted(sign * rate for rate in rates)[1:] or [0.0]  # One may be the pop's other end.
    trend = median(rates)
    earlier = records[max(at - _BRIEF, 0) : at][::-1]
    held = len([*itertools.takewhile(lambda each: each.is_copy, earlier)])
    # After a repeat, a fade catches up.
    excess = sign * step.shift - trend * step.span - max(trend, 0) * held
    unevenness = median(abs(rate - trend) for rate in rates)
    if excess < max(_JUMP, _STANDS_OUT * unevenness * step.span):
        return None
    sides = records[max(at - _REACH, 0) : at][::-1], records[at + 1 : at + 1 + _REACH]
    beside = [
        sign * rate for side in sides for rate in itertools.islice(_rates(side, copies=False), 1)
    ]
    if any(rate - trend > excess / 3 for rate in beside):
        return None  # one step of a ramp
    follows_fade = max([trend, *beside]) >= _FADING
    is_doubtful = follows_fade or trend <= -_FADING or sign * step.shift < _JUMP / 3
    is_doubtful |= step.span > 2 and step.spread > excess / 2  # Much has moved, unseen.
    return _Jump(at, sign * excess, is_doubtful, follows_fade)


def _rates(records: Sequence[Record], *, copies: bool = True) -> Iterator[float]:
    """Stops a frame."""
    for record in records:
        if (step := record.step) and not step.is_unrelated and (copies or not record.is_copy):
            yield step.shift / step.span


def _paired(jumps: list[_Jump], cuts: list[int]) -> Iterator[tuple[_Jump, _Jump | None]]:
    """Each jump that is not a return, with its own return. The nearest are paired first."""
    left = list(jumps)
    while pairs := [pair for pair in itertools.pairwise(left) if _is_return(*pair, cuts)]:
        for first, back in sorted(pairs, key=lambda pair: pair[1].at - pair[0].at):
            if first in left and back in left:
                left.remove(first)
                left.remove(back)
                yield first, back
    left = [each for each in left if not each.is_doubtful]
    while left:
        three = left[:3]
        if len(three) == 3 and three[2].at - three[0].at <= _BRIEF and _cancel(*three):
            # Two pops that adjoin, and one return.
            yield three[0], _Jump(three[1].at, -three[0].stops)
            yield _Jump(three[1].at, -three[2].stops), three[2]
            del left[:3]
        else:
            yield left.pop(0), None


def _is_return(first: _Jump, back: _Jump, cuts: list[int]) -> bool:
    if first.follows_fade and back.follows_fade:
        return False
    is_soon = back.at - first.at <= _REACH
    in_one_shot = bisect.bisect(cuts, first.at) == bisect.bisect(cuts, back.at)
    is_sure = in_one_shot and not (first.is_doubtful or back.is_doubtful)
    return _cancel(first, back) and (is_soon or is_sure)


def _cancel(*jumps: _Jump) -> bool:
    return abs(sum(each.stops for each in jumps)) < 0.45 * max(abs(each.stops) for each in jumps)


def _finding(records: Sequence[Record], first: int, last: int, stops: float) -> Finding:
    text = f"the picture is {abs(stops):.2f} stops {'brighter' if stops > 0 else 'darker'}"
    return Finding(records[first].index, records[last].index, "pop", text, stops=round(stops, 2))
