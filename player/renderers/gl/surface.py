"""A render target, addressed in pixels from the top left whichever way its rows run."""

from dataclasses import dataclass

import moderngl

from ...base.arrays import Size
from ...base.rectangle import Rectangle
from ..interface import Depth
from .gpu import Inputs, Viewport


@dataclass(frozen=True)
class Surface:
    framebuffer: moderngl.Framebuffer
    size: Size
    depth: Depth = 8
    # A window's first row is its lowest. Off screen the top comes first, as in an array.
    bottom_up: bool = False
    origin: tuple[int, int] = (0, 0)  # in the framebuffer's own coordinates

    @property
    def area(self) -> Rectangle[int]:
        return Rectangle(0, 0, *self.size)

    def columns(self, first: int, end: int) -> Rectangle[int]:
        return self.area.within(Rectangle(first, 0, end, self.size[1]))

    def viewport(self, area: Rectangle[int]) -> Viewport:
        y = self.size[1] - area.bottom if self.bottom_up else area.top
        return self.origin[0] + area.left, self.origin[1] + y, area.width, area.height

    def placing(self, left: int, top: int) -> Inputs:
        """The inputs of placement.glsl, for a frame whose top left pixel lands here."""
        x, y, _, _ = self.viewport(Rectangle(left, top, left + 1, top + 1))
        return Inputs(uniforms={"origin": (x, y), "downward": -1 if self.bottom_up else 1})
