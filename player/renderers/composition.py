"""A target's whole picture: panes side by side, and overlays on top."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Size
from ..model.frame import Frame
from ..tonemapping.tone_map import ToneMap
from .interface import Depth, Placement, Renderer
from .overlays import Overlay


class Rectangle(NamedTuple):
    """In whole pixels from the top left. The right and bottom edges are left out."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return max(self.right - self.left, 0)

    @property
    def height(self) -> int:
        return max(self.bottom - self.top, 0)

    def within(self, other: "Rectangle") -> "Rectangle":
        return Rectangle(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))


class Pane(NamedTuple):
    """A frame with black around it, in some of the target's columns."""

    frame: Frame
    tone_map: ToneMap
    placement: Placement
    columns: tuple[int, int]  # the first, and the one after the last


class Composition(NamedTuple):
    panes: tuple[Pane, ...]  # from left to right, with no gaps
    overlays: tuple[Overlay, ...] = ()


def render_panes(renderer: Renderer, panes: Sequence[Pane], size: Size, depth: Depth) -> Array:
    """A new (H, W, 3) array of display values."""
    strips = [
        renderer.render(
            frame, tone_map, (right - left, size[1]), depth, replace(at, left=at.left - left)
        )
        for frame, tone_map, at, (left, right) in panes
        if right > left
    ]
    return strips[0] if len(strips) == 1 else np.concatenate(strips, axis=1)
