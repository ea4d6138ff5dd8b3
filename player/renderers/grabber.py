"""Samples what a window shows, for the scopes. It reads the window, so either back end will do."""

import time
from collections import deque
from typing import NamedTuple

import moderngl

from ..base.arrays import Bytes
from ..base.rectangle import Rectangle
from .composition import Composition
from .gl.gpu import Gpu
from .gl.raw import DRAW_FRAMEBUFFER, READ_FRAMEBUFFER
from .gl.readback import Readback, Readbacks
from .gl.surface import Surface

SIZE = 384, 216  # samples across and down, whatever the picture's size
_IN_FLIGHT = 3  # frames
_ARRIVAL = 0.04  # seconds, by when the GPU has finished a frame that no other followed
_COLOUR_BUFFER = 0x4000


class _Grab(NamedTuple):
    started: float
    readback: Readback


class Grabber:
    """It does nothing, and holds nothing on the GPU, until it is given areas to watch."""

    def __init__(self, gpu: Gpu) -> None:
        self._gpu, self._readbacks = gpu, Readbacks(gpu, "grab", _IN_FLIGHT + 1)
        self._areas: tuple[Rectangle[int], ...] = ()
        self._grabs: deque[_Grab] = deque(maxlen=_IN_FLIGHT)
        self._last: Composition | None = None

    def watch(self, areas: tuple[Rectangle[int], ...]) -> None:
        """In the window's pixels, from left to right. They are grabbed side by side."""
        if areas != self._areas:
            self._areas, self._last = areas, None
        if not areas:
            self._grabs.clear()

    @property
    def is_pending(self) -> bool:
        return bool(self._grabs)

    def wants(self, composition: Composition) -> bool:
        return bool(self._areas) and composition != self._last

    def grab(self, window: Surface, composition: Composition) -> None:
        """Call it once the panes are drawn. It takes single pixels: a mean would hide extremes."""
        gl, target = self._gpu.raw, self._gpu.target("grab", SIZE, 4, "f1")
        gl.BindFramebuffer(READ_FRAMEBUFFER, window.framebuffer.glo)
        gl.BindFramebuffer(DRAW_FRAMEBUFFER, target.glo)
        step, left = SIZE[0] / sum(area.width for area in self._areas), 0.0
        for area in self._areas:
            x, y, width, height = window.viewport(area)
            corners = round(left), 0, round(left := left + width * step), SIZE[1]
            gl.BlitFramebuffer(
                x, y, x + width, y + height, *corners, _COLOUR_BUFFER, moderngl.NEAREST
            )
        self._grabs.append(_Grab(time.monotonic(), self._readbacks.start(target)))
        self._last = composition
        window.framebuffer.use()

    def collect(self) -> Bytes | None:
        """Never waits. The latest that has arrived, once: (H, W, 3) codes, bottom row first."""
        grabs, latest, long_ago = self._grabs, None, time.monotonic() - _ARRIVAL
        while len(grabs) == _IN_FLIGHT or (grabs and grabs[0].started < long_ago):
            latest = grabs.popleft()
        return latest.readback.collect()[..., :3] if latest else None
