"""A render target, addressed in pixels from the top left whichever way its rows run."""

from dataclasses import dataclass
from typing import NamedTuple

import moderngl

from ...base.arrays import Size
from ..interface import Depth
from .gpu import Box, Inputs


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @property
    def empty(self) -> bool:
        return self.right <= self.left or self.bottom <= self.top

    def within(self, other: "Area") -> "Area":
        return Area(
            max(self.left, other.left),
            max(self.top, other.top),
            min(self.right, other.right),
            min(self.bottom, other.bottom),
        )

    def without(self, hole: "Area") -> list["Area"]:
        """What is left around a hole that lies within this area."""
        if hole.empty:
            return [] if self.empty else [self]
        bars = (
            self._replace(bottom=hole.top),
            self._replace(top=hole.bottom),
            hole._replace(left=self.left, right=hole.left),
            hole._replace(left=hole.right, right=self.right),
        )
        return [bar for bar in bars if not bar.empty]


@dataclass(frozen=True)
class Surface:
    framebuffer: moderngl.Framebuffer
    size: Size
    depth: Depth = 8
    # A window's first row is its lowest. Off screen the top comes first, as in an array.
    bottom_up: bool = False
    scissor: Area | None = None  # Nothing is drawn outside it.

    @property
    def area(self) -> Area:
        whole = Area(0, 0, *self.size)
        return whole.within(self.scissor or whole)

    def box(self, area: Area) -> Box:
        y = self.size[1] - area.bottom if self.bottom_up else area.top
        return area.left, y, area.right - area.left, area.bottom - area.top

    def placing(self, left: int, top: int) -> Inputs:
        """The inputs of placement.glsl, for a frame whose top left pixel lands here."""
        x, y, _, _ = self.box(Area(left, top, left + 1, top + 1))
        return Inputs(uniforms={"origin": (x, y), "downward": -1 if self.bottom_up else 1})
