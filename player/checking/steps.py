"""How one frame's coarse grid differs from an earlier one's."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats

_FEWEST_CELLS = 4
_SPARSE = 0.25  # of the cells: with fewer lit, it is an element on black
_SAME_AREA = 0.85
_STILL = 0.08  # stops of spread, below which each cell still shows the same thing
_FAINTEST_DETAIL = 0.01  # stops from cell to cell


class Step(NamedTuple):
    span: int  # frames; more than 1 across any that are black or cannot be read
    shift: float  # stops, over the whole picture
    spread: float  # stops: how far the median cell is from doing the same
    likeness: float  # the correlation of their detail, up to 1
    change: float  # stops, in the mean cell

    @property
    def is_unrelated(self) -> bool:
        """Whether the two have nothing in common, by more than noise can do."""
        return self.likeness < 0.2 and self.spread > 0.7


def step_between(before: Floats, after: Floats, span: int, black: float) -> Step | None:
    """None if too little is lit in both. A cell no brighter than `black` is not."""
    if before.shape != after.shape:
        return None
    lit = (before > black) & (after > black)
    if (count := int(lit.sum())) < min(_FEWEST_CELLS, lit.size):
        return None
    old, new = (np.log2(np.maximum(cells, black)) for cells in (before, after))
    shifts = (new - old)[lit]
    shift = _median(shifts)
    spread = _median(np.abs(shifts - shift))
    if spread > _STILL:  # Things move, so cells are matched by rank and not by place.
        ranked = np.sort(np.sort(new[lit]) - np.sort(old[lit]))
        shift = float(ranked[count // 4 : count - count // 4].mean())
    if count < _SPARSE * lit.size:  # Its edges cross cells, but its whole light stays.
        shift = _median(np.array([0, shift, np.log2(after.sum() / before.sum())]))
        covers = before > black, after > black
        smaller, larger = sorted(int(each.sum()) for each in covers)
        is_at_edge = any(each[1:-1, 1:-1].sum() < each.sum() for each in covers)
        if smaller < _SAME_AREA * larger or (is_at_edge and spread > _STILL):
            shift = 0.0  # It may be leaving the frame, or coming in.
    change = float(np.abs(new - old).mean())
    return Step(span, shift, spread, _likeness(_detail(old), _detail(new)), change)


def _detail(stops: Floats) -> Floats:
    """Limited, so that no one edge, such as a black bar's, speaks for the picture."""
    slopes = (np.clip(np.diff(stops, axis=axis), -0.5, 0.5).ravel() for axis in (0, 1))
    return np.concatenate([each - each.mean() for each in slopes if each.size] or [np.zeros(1)])


def _likeness(one: Floats, other: Floats) -> float:
    """Two pictures with no detail are alike."""
    faint = one.size * _FAINTEST_DETAIL**2
    return float((one @ other + faint) / np.sqrt((one @ one + faint) * (other @ other + faint)))


def _median(values: Floats) -> float:
    ordered = np.sort(values)
    return float(ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2
