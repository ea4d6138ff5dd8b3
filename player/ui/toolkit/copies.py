"""Copies of finished parts of the window, which software puts back faster than it redraws them."""

from collections.abc import Sequence
from typing import Any

import moderngl

from ...base.arrays import Size
from ...renderers.gl.raw import DRAW_FRAMEBUFFER, READ_FRAMEBUFFER, TEXTURE_2D, RawGl

Area = tuple[int, int, int, int]  # x, y, width and height, in pixels from the bottom left

_RGBA, _BGRA, _UNSIGNED_BYTE, _COLOUR_BUFFER = 0x1908, 0x80E1, 0x1401, 0x4000


class Copies:
    """They are BGRA with the top row first, as the window is, so that a blit is a plain copy."""

    def __init__(self, context: moderngl.Context) -> None:
        self._context, self._gl = context, RawGl(context)
        self._store: Any = None
        self._areas: Sequence[Area] = ()

    def keep(self, areas: Sequence[Area], size: Size) -> None:
        if self._store is None or self._store.size != size:
            self.close()
            texture = self._context.texture(size, 4)
            texture.use()
            self._gl.TexImage2D(TEXTURE_2D, 0, _RGBA, *size, 0, _BGRA, _UNSIGNED_BYTE, None)
            self._store = self._context.framebuffer([texture])
        self._areas = areas
        self._blit(to_window=False)

    def put_back(self) -> None:
        self._blit(to_window=True)

    def close(self) -> None:
        if self._store:
            self._store.color_attachments[0].release()
            self._store.release()

    def _blit(self, *, to_window: bool) -> None:
        window, top = self._context.screen, self._store.height
        source, target = (self._store, window) if to_window else (window, self._store)
        self._gl.BindFramebuffer(READ_FRAMEBUFFER, source.glo)
        self._gl.BindFramebuffer(DRAW_FRAMEBUFFER, target.glo)
        for x, y, width, height in self._areas:
            shown = x, y, x + width, y + height
            stored = x, top - y, x + width, top - y - height
            corners = (*stored, *shown) if to_window else (*shown, *stored)
            self._gl.BlitFramebuffer(*corners, _COLOUR_BUFFER, moderngl.NEAREST)
        window.use()
