"""Blits finished pixels to and from a window, such as the CPU back end's or the panels'."""

from collections.abc import Iterable

import moderngl

from ...base.arrays import Array, Size
from .gpu import Gpu, Viewport, texture_of
from .raw import DRAW_FRAMEBUFFER, READ_FRAMEBUFFER, TEXTURE_2D

_RGBA, _BGRA, _UNSIGNED_BYTE, _COLOUR_BUFFER = 0x1908, 0x80E1, 0x1401, 0x4000
_RGB, _RGBA16, _UNSIGNED_SHORT, _UNPACK_ALIGNMENT = 0x1907, 0x805B, 0x1403, 0x0CF5


class Canvas:
    """A framebuffer stored as a window is: BGRA, with the top row first.

    A blit between like formats is a plain copy, and a sixth of a triangle's cost in software.
    """

    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._gl = gpu.raw
        self._store: moderngl.Framebuffer | None = None

    def show(
        self, pixels: Array, window: moderngl.Framebuffer, viewports: Iterable[Viewport]
    ) -> None:
        """Fill parts of the window from the same places in pixels that have the top row first.

        They are (H, W, 4) uint8 or (H, W, 3) uint16.
        """
        size = pixels.shape[1], pixels.shape[0]
        if pixels.itemsize == 1:
            store = self.sized(size)
            self._gpu.upload("canvas", pixels, "f1")
        else:  # Not every driver can blit from three channels.
            store = self._gpu.target("deep canvas", size, 4, "nu2")
            texture_of(store).use()
            self._gl.PixelStorei(_UNPACK_ALIGNMENT, 1)
            self._gl.TexImage2D(
                TEXTURE_2D, 0, _RGBA16, *size, 0, _RGB, _UNSIGNED_SHORT, pixels.ctypes.data
            )
        self.blit(store, window, viewports, to_window=True)

    def blit(
        self,
        store: moderngl.Framebuffer,
        window: moderngl.Framebuffer,
        viewports: Iterable[Viewport],
        *,
        to_window: bool,
    ) -> None:
        """Copy viewports between a store and a window of its size, and leave the window bound."""
        top = store.height
        source, target = (store, window) if to_window else (window, store)
        self._gl.BindFramebuffer(READ_FRAMEBUFFER, source.glo)
        self._gl.BindFramebuffer(DRAW_FRAMEBUFFER, target.glo)
        for x, y, width, height in viewports:
            shown = x, y + height, x + width, y
            stored = x, top - y - height, x + width, top - y
            corners = (*stored, *shown) if to_window else (*shown, *stored)
            self._gl.BlitFramebuffer(*corners, _COLOUR_BUFFER, moderngl.NEAREST)
        window.use()

    def sized(self, size: Size) -> moderngl.Framebuffer:
        store = self._gpu.target("canvas", size, 4, "f1")
        if store is not self._store:
            self._store = store
            texture_of(store).use()
            # Given an unsized internal format, a driver takes the channel order of the data.
            self._gl.TexImage2D(TEXTURE_2D, 0, _RGBA, *size, 0, _BGRA, _UNSIGNED_BYTE, None)
        return store
