"""Blends overlays into a window. It needs no more of OpenGL than the panels do."""

from collections.abc import Sequence

import moderngl
import numpy as np

from ...base.arrays import Bytes, Size
from ..overlays import Overlay
from . import glsl

_CORNERS = np.array([0, 0, 1, 0, 0, 1, 1, 1], np.float32)
_GRAIN = 128  # pixels: sides are rounded up to it, so that a changing text can keep its texture
_MOST_SPARE = 8


class OverlayPainter:
    """The window's context must be current during every call."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._program = ctx.program(
            glsl.portable_text("overlay/quad.vert", ctx.version_code),
            glsl.portable_text("overlay/quad.frag", ctx.version_code),
        )
        self._corners = ctx.buffer(_CORNERS.tobytes())
        self._quad = ctx.vertex_array(self._program, [(self._corners, "2f", "corner")])
        self._uploaded: list[tuple[Bytes, moderngl.Texture]] = []  # those last drawn
        self._spare: list[moderngl.Texture] = []

    def paint(self, overlays: Sequence[Overlay], window: moderngl.Framebuffer, size: Size) -> None:
        before, self._uploaded = self._uploaded, []
        window.viewport = (0, 0, *size)
        window.use()
        self._ctx.enable_only(moderngl.BLEND)
        self._ctx.blend_func = moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA
        wanted = {id(each.pixels) for each in overlays}
        kept = {id(pixels): texture for pixels, texture in before if id(pixels) in wanted}
        self._spare += {texture for _, texture in before}.difference(kept.values())
        for overlay in overlays:
            height, width = overlay.pixels.shape[:2]
            if overlay.is_black:
                bottom = size[1] - overlay.top - height
                window.clear(alpha=1, viewport=(overlay.left, bottom, width, height))
                continue
            if id(overlay.pixels) not in kept:
                kept[id(overlay.pixels)] = self._upload(overlay.pixels)
            texture = kept[id(overlay.pixels)]
            self._uploaded.append((overlay.pixels, texture))
            box = np.divide((overlay.left, overlay.top, width, height), size * 2)
            self._program["box"] = tuple(box)
            self._program["filled"] = width / texture.width, height / texture.height
            texture.use(0)
            self._quad.render(moderngl.TRIANGLE_STRIP)
        self._ctx.enable_only(moderngl.NOTHING)
        while len(self._spare) > _MOST_SPARE:
            self._spare.pop(0).release()

    def close(self) -> None:
        for texture in {*self._spare, *(texture for _, texture in self._uploaded)}:
            texture.release()
        self._quad.release()
        self._corners.release()
        self._program.release()

    def _upload(self, pixels: Bytes) -> moderngl.Texture:
        height, width = pixels.shape[:2]
        fitting = [each for each in self._spare if each.width >= width and each.height >= height]
        if fitting:
            self._spare.remove(texture := min(fitting, key=lambda each: each.width * each.height))
        else:
            texture = self._ctx.texture((width + -width % _GRAIN, height + -height % _GRAIN), 4)
            texture.filter = moderngl.NEAREST, moderngl.NEAREST
        texture.write(np.ascontiguousarray(pixels), viewport=(0, 0, width, height))
        return texture
