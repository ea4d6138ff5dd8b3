"""Fireflies: specks that last one frame, and are far stronger than the shot's own noise."""

import functools
from collections.abc import Callable, Iterator, Sequence
from statistics import median

import numpy as np

from ..base.arrays import Floats
from .findings import Finding, of_pixels
from .pops import is_cut
from .records import Record, around

# Strengths: a speck's brightness over the most that there is near it, in space and in time.
_FIREFLY = 5
_GLARING = 100  # A few of these are fireflies even if every frame has them.
_FEW = 4
_ABOVE_NOISE = 5  # times the strongest speck of a usual frame
_REACH = 8  # frames each way that show what is usual
_FASTEST = 0.15  # of the frame's width, that a point of light moves in a frame


def fireflies(records: Sequence[Record]) -> Iterator[Finding]:
    @functools.lru_cache(maxsize=4 * _REACH)
    def strays(at: int) -> list[Floats]:
        """The specks that belong to no moving point of light."""
        kept = records[at].specks.kept
        return [] if kept is None else [s for s in kept if not _is_on_a_track(records, at, s)]

    def noise(at: int) -> float:
        specks = records[at].specks
        if specks.kept is None or len(specks.kept) > _FEW:
            return specks.strongest
        return float(strays(at)[0][0]) if strays(at) else 1.0

    for at, record in enumerate(records):
        specks = record.specks
        if specks.kept is None or specks.strongest < _FIREFLY:
            continue
        least = max(_FIREFLY, _ABOVE_NOISE * _usual(records, at, noise))
        if max(each.specks.strong for each in [record, *around(records, at, _REACH)]) <= _FEW:
            least = min(least, _GLARING)
        if specks.strongest < least:
            continue
        beyond_all = _ABOVE_NOISE * _usual(records, at, lambda n: records[n].specks.strongest)
        sparkle = _usual(records, at, lambda n: records[n].specks.sparkle)  # as of sun on water
        found = [
            speck
            for speck in strays(at)
            if speck[0] >= least
            and speck[1] > _ABOVE_NOISE * sparkle
            and (speck[0] >= beyond_all or _is_apart(records, at, speck))
            and (speck[0] >= _GLARING or not _has_twin(records, at, speck))
        ]
        if found and _has_company(records, at):
            count = max(len(found), specks.strong if len(found) == len(specks.kept) else 0)
            yield of_pixels(record.index, "firefly", count, (int(found[0][2]), int(found[0][3])))


def _usual(records: Sequence[Record], at: int, strength: Callable[[int], float]) -> float:
    """In the frames on the noisier side, since a noisy shot may follow a clean one."""
    sides = range(max(at - _REACH, 0), at), range(at + 1, min(at + 1 + _REACH, len(records)))
    before, after = ([strength(each) for each in side if records[each].light] for side in sides)
    usual = [median(each) for each in (before, after) if len(each) > _REACH // 2]
    return max([*usual, median([*before, *after] or [0.0])])


def _has_company(records: Sequence[Record], at: int) -> bool:
    """Whether an adjoining frame shows the same picture."""
    after = next((each for each in range(at + 1, len(records)) if records[each].light), None)
    return not is_cut(records, at) or (after is not None and not is_cut(records, after))


def _is_apart(records: Sequence[Record], at: int, speck: Floats) -> bool:
    """From the specks on both sides. A glint that moves unevenly is on no track, but is near."""
    if not 0 < at < len(records) - 1:
        return False
    reach = _FASTEST * max(records[at].size or (0,))
    others = [each.specks.kept for each in around(records, at, 2) if each.specks.kept is not None]
    return not any(
        np.hypot(*(other[2:] - speck[2:])) <= reach and other[1] > speck[1] / 8
        for kept in others
        for other in kept
    )


def _has_twin(records: Sequence[Record], at: int, speck: Floats) -> bool:
    """Whether an adjoining frame has its like close by."""
    reach = _FASTEST / 3 * max(records[at].size or (0,))
    moves = (move for frames in (-1, 1) for move in _moves(records, at, speck, frames))
    return any(np.hypot(*move) <= reach for move in moves)


def _is_on_a_track(records: Sequence[Record], at: int, speck: Floats) -> bool:
    """Whether it is one of three in a row that move steadily, as a fast spark or star does."""
    moves = {frames: _moves(records, at, speck, frames) for frames in (-2, -1, 1, 2)}
    return any(
        np.hypot(*(one - other)) <= 2 + np.hypot(*one) / 4
        for first, second in ((-1, 1), (1, 2), (-1, -2))
        for one in moves[first]
        for other in moves[second]
    )


def _moves(records: Sequence[Record], at: int, speck: Floats, frames: int) -> Floats:
    """One frame's share of the way to each speck, that many frames on, that is about as bright."""
    other = records[at + frames] if 0 <= at + frames < len(records) else None
    if other is None or other.size is None or (kept := other.specks.kept) is None:
        return np.zeros((0, 2))
    ways: Floats = (kept[np.abs(np.log2(kept[:, 1] / speck[1])) < 2, 2:] - speck[2:]) / frames
    near: Floats = ways[np.hypot(*ways.T) <= _FASTEST * max(other.size)]
    return near
