"""Blends overlays into a window. It needs no more of OpenGL than the panels do."""

from collections.abc import Sequence

import moderngl
import numpy as np

from ...base.arrays import Bytes, Size
from ..overlays import Overlay
from . import glsl

_CORNERS = np.array([0, 0, 1, 0, 0, 1, 1, 1], np.float32)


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

    def paint(self, overlays: Sequence[Overlay], window: moderngl.Framebuffer, size: Size) -> None:
        before, self._uploaded = self._uploaded, []
        window.viewport = (0, 0, *size)
        window.use()
        self._ctx.enable_only(moderngl.BLEND)
        self._ctx.blend_func = moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA
        for overlay in overlays:
            height, width = overlay.pixels.shape[:2]
            known = [at for at, (pixels, _) in enumerate(before) if pixels is overlay.pixels]
            texture = before.pop(known[0])[1] if known else self._upload(overlay.pixels)
            self._uploaded.append((overlay.pixels, texture))
            box = np.divide((overlay.left, overlay.top, width, height), size * 2)
            self._program["box"] = tuple(box)
            texture.use(0)
            self._quad.render(moderngl.TRIANGLE_STRIP)
        self._ctx.enable_only(moderngl.NOTHING)
        for _, texture in before:
            texture.release()

    def close(self) -> None:
        for _, texture in self._uploaded:
            texture.release()
        self._quad.release()
        self._corners.release()
        self._program.release()

    def _upload(self, pixels: Bytes) -> moderngl.Texture:
        texture = self._ctx.texture(pixels.shape[1::-1], 4, np.ascontiguousarray(pixels))
        texture.filter = moderngl.NEAREST, moderngl.NEAREST
        return texture
