"""Where a review's pictures go on a target. The window and export both draw what this gives."""

from dataclasses import replace
from typing import NamedTuple

from ...base.arrays import Size
from ...model.frame import Frame
from ...renderers.composition import Pane
from ...renderers.interface import Placement
from .review import Review
from .sides import Side, Sides


class PlacedSide(NamedTuple):
    side: Side
    reference: Placement  # where A is, or would be, in these columns
    columns: tuple[int, int]

    def pane(self, first: Frame) -> Pane:
        """`first` is A's frame. One of another shape is fitted into its place."""
        frame, at = self.side.frame, self.reference
        if (frame.size, frame.pixel_aspect) != (first.size, first.pixel_aspect):
            inner = Placement.fitted(frame, (at.width, at.height))
            at = replace(inner, left=at.left + inner.left, top=at.top + inner.top, crisp=at.crisp)
        return Pane(frame, self.side.tone_map, at, self.columns)


def pane_size(target: Size, review: Review, *, is_comparing: bool) -> Size:
    """The room that one picture has."""
    is_halved = is_comparing and review.mode == "side"
    return max(target[0] // 2, 1) if is_halved else target[0], target[1]


def arranged(sides: Sides, review: Review, at: Placement, width: int) -> list[PlacedSide]:
    """From left to right. `at` is A's placement in a room of `pane_size`."""
    a, b, whole = sides.a, sides.b, (0, width)
    if b is None:
        return [PlacedSide(a, at, whole)]
    if review.mode == "flip":
        return [PlacedSide(b if review.flipped else a, at, whole)]
    if review.mode == "difference":
        return [PlacedSide(sides.difference or a, at, whole)]
    split = width // 2 if review.mode == "side" else round(review.wipe * width)
    right = replace(at, left=at.left + split) if review.mode == "side" else at
    return [PlacedSide(a, at, (0, split)), PlacedSide(b, right, (split, width))]
