"""Shows the CPU back end's finished pixels in a window."""

import moderngl

from ...base.arrays import Bytes
from .gpu import Gpu, texture_of
from .raw import DRAW_FRAMEBUFFER, READ_FRAMEBUFFER, TEXTURE_2D, RawGl
from .surface import Area, Surface

_RGBA, _BGRA, _UNSIGNED_BYTE, _COLOUR_BUFFER = 0x1908, 0x80E1, 0x1401, 0x4000


class Canvas:
    """A blit between like formats is a plain copy, and a sixth of a triangle's cost in software."""

    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._gl = RawGl(gpu.ctx)
        self._source: moderngl.Framebuffer | None = None

    def show(self, pixels: Bytes, window: Surface, area: Area) -> None:
        """Copy an area of (H, W, 4) pixels, top row first, to the same place in the window."""
        source = self._gpu.target("canvas", window.size, 4, "f1")
        if source is not self._source:
            self._store_as_bgra(texture_of(source))
            self._source = source
        self._gpu.upload("canvas", pixels, "f1")

        x, y, width, height = window.box(area)
        self._gl.BindFramebuffer(READ_FRAMEBUFFER, source.glo)
        self._gl.BindFramebuffer(DRAW_FRAMEBUFFER, window.framebuffer.glo)
        upside_down = x, y + height, x + width, y
        self._gl.BlitFramebuffer(*area, *upside_down, _COLOUR_BUFFER, moderngl.NEAREST)
        self._gl.BindFramebuffer(READ_FRAMEBUFFER, window.framebuffer.glo)

    def _store_as_bgra(self, texture: moderngl.Texture) -> None:
        """Windows are BGRA. Given no sized format, a driver takes the order that it is shown."""
        texture.use()
        self._gl.TexImage2D(TEXTURE_2D, 0, _RGBA, *texture.size, 0, _BGRA, _UNSIGNED_BYTE, None)
