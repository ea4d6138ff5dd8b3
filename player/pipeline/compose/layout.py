"""Where the sides go on a target."""

from dataclasses import replace
from typing import NamedTuple

from ...base.arrays import Size
from ...base.rectangle import Rectangle
from ...model.frame import Frame
from ...renderers.composition import Placement
from ..track import Tracks
from .review import Review
from .sides import Side, Sides


class Framing(NamedTuple):
    """The target, and how a window frames the picture in it. By default it is fitted."""

    size: Size
    viewport: Size | None = None  # the part for the picture, from the top left
    placement: Placement | None = None  # A's, in a room of `pane_size`
    clear: Rectangle[int] | None = None  # the part that no panel covers
    false_colour: bool = False


class PlacedSide(NamedTuple):
    side: Side
    reference: Placement  # where A is, or would be, in these columns
    columns: tuple[int, int]

    def placement(self, first: Frame) -> Placement:
        """`first` is A's frame. One of another shape is fitted into its place."""
        frame, at = self.side.frame, self.reference
        if (frame.size, frame.pixel_aspect) == (first.size, first.pixel_aspect):
            return at
        inner = Placement.fitted(frame, (at.width, at.height))
        return replace(inner, left=at.left + inner.left, top=at.top + inner.top, crisp=at.crisp)


def mode_of(tracks: Tracks, review: Review) -> str | None:
    """How A and B share the target, or None if there is no B."""
    return None if tracks.b is None else "wipe" if tracks.compares_looks else review.mode


def pane_size(viewport: Size, mode: str | None) -> Size:
    """The room that one picture has."""
    return (max(viewport[0] // 2, 1), viewport[1]) if mode == "side" else viewport


def natural_size(pane: Size, mode: str | None) -> Size:
    """Of a target that shows pictures of this size unscaled."""
    return (2 * pane[0], pane[1]) if mode == "side" else pane


def lay_out(sides: Sides, review: Review, framing: Framing) -> list[PlacedSide]:
    """From left to right."""
    a, b, mode = sides.a, sides.b, mode_of(sides.tracks, review)
    viewport, end = framing.viewport or framing.size, framing.size[0]
    at = framing.placement or Placement.fitted(a.frame, pane_size(viewport, mode))
    if b is None:
        return [PlacedSide(a, at, (0, end))]
    if mode == "flip":
        return [PlacedSide(b if review.flipped else a, at, (0, end))]
    if mode == "difference":
        return [PlacedSide(sides.difference or a, at, (0, end))]
    if sides.tracks.compares_looks:  # Before is on the left, and after on the right.
        a, b = b, a
    split = viewport[0] // 2 if mode == "side" else round(review.wipe * viewport[0])
    right = replace(at, left=at.left + split) if mode == "side" else at
    return [PlacedSide(a, at, (0, split)), PlacedSide(b, right, (split, end))]


def picture_area(placed: list[PlacedSide]) -> Rectangle[int]:
    first, last = placed[0].reference, placed[-1].reference
    return last.area._replace(left=first.left, top=first.top)
