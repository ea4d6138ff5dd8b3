"""The CPU back end for a window, with OpenGL standing in while its kernels compile."""

import threading
import time
from collections.abc import Callable

from ..base.arrays import Array, Floats, Size
from ..model.frame import Frame
from ..tonemapping.tone_map import ToneMap
from .gl.renderer import GlRenderer
from .interface import Depth, Placement, Renderer

_LOADING = 1.0  # seconds: compiled kernels load sooner than this, and then need no stand-in


class WarmingRenderer:
    """It asks for the CPU's kind of tone map throughout, since both back ends draw that."""

    backend = "cpu"

    def __init__(self, gl: GlRenderer, *, has_shaders: bool) -> None:
        self._gl, self._cpu = gl, gl.fallback
        self.device = self._cpu.device
        self._stand_in_from = time.monotonic() + _LOADING if has_shaders else float("inf")
        self._loader = threading.Thread(target=self._cpu.load_kernels, name="hdrplay-compiler")
        self._loader.start()

    @property
    def is_warm(self) -> bool:
        return not self._loader.is_alive()

    def is_ready(self, patience: float) -> bool:
        if time.monotonic() < self._stand_in_from:
            self._loader.join(patience)
        return self.is_warm or time.monotonic() >= self._stand_in_from

    def accepts(self, frame: Frame) -> bool:
        return True

    def render(
        self,
        frame: Frame,
        tone_map: ToneMap,
        size: Size,
        depth: Depth = 8,
        at: Placement | None = None,
    ) -> Array:
        return self._current.render(frame, tone_map, size, depth, at)

    def present(self, frame: Frame, tone_map: ToneMap, size: Size) -> None:
        self._current.present(frame, tone_map, size)

    def sample(self, frame: Frame, regions: Array) -> Callable[[], Floats]:
        return self._current.sample(frame, regions)

    def close(self) -> None:
        self._loader.join()

    @property
    def _current(self) -> Renderer:
        return self._cpu if self.is_warm else self._gl
