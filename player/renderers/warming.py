"""The CPU back end for a window, with OpenGL standing in while its kernels compile."""

import contextlib
import threading
from collections.abc import Callable

from ..base.arrays import Array, Floats, Size
from ..base.errors import Pending
from ..kernels import background
from ..model.frame import Frame
from ..tonemapping.tone_map import ToneMap
from .gl.renderer import GlRenderer
from .interface import Depth, Placement


class WarmingRenderer:
    """It asks for the CPU's kind of tone map throughout, since both back ends draw that."""

    backend = "cpu"

    def __init__(self, gl: GlRenderer, *, has_shaders: bool) -> None:
        self._gl, self._cpu = gl, gl.fallback
        self.device = self._cpu.device
        self._has_shaders = has_shaders
        self._loader = threading.Thread(target=self._load, name="hdrplay-loader")
        self._loader.start()

    @property
    def is_warm(self) -> bool:
        return not self._loader.is_alive()

    def is_ready(self, patience: float) -> bool:
        """Kernels that only need loading are worth the wait, which shaders would make longer."""
        if not self._needs_stand_in():
            self._loader.join(patience)
        return self.is_warm or self._needs_stand_in()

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
        return (self._cpu if self.is_warm else self._gl).render(frame, tone_map, size, depth, at)

    def present(self, frame: Frame, tone_map: ToneMap, size: Size) -> None:
        (self._cpu if self.is_warm else self._gl).present(frame, tone_map, size)

    def sample(self, frame: Frame, regions: Array) -> Callable[[], Floats]:
        return (self._cpu if self.is_warm else self._gl).sample(frame, regions)

    def close(self) -> None:
        if not background.is_compiling():  # Otherwise it ends when the compiler is stopped.
            self._loader.join()

    def _needs_stand_in(self) -> bool:
        return self._has_shaders and background.is_compiling()

    def _load(self) -> None:
        with contextlib.suppress(Pending):
            self._cpu.load_kernels()
