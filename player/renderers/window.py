"""Draws into a window, with either back end."""

import contextlib
import threading
from collections.abc import Callable

import moderngl

from ..base import notices
from ..base.arrays import Array, Floats
from ..base.errors import Error, Pending, log
from ..kernels import background
from ..model.frame import Frame
from .choose import uses_gl
from .composition import Composition
from .gl.renderer import GlRenderer
from .gl.surface import Surface
from .grabber import Grabber
from .interface import Depth, Renderer

_SHADERS_NEED = 330  # OpenGL 3.3. An older one can still show the CPU back end's pixels.


class WindowRenderer(Renderer):
    """The window's context must be current during every call.

    On the CPU back end, OpenGL stands in while the kernels compile. Both draw the CPU's tone maps.
    """

    def __init__(self, ctx: moderngl.Context, backend: str, *, needs_shader: bool = False) -> None:
        self.depth: Depth = 8  # 16 for a window that has more than 8 bits, and uses them
        self._window = ctx.screen or ctx.fbo
        self._gl = GlRenderer(ctx)
        self.grabber = Grabber(self._gl.gpu)
        self._has_shaders = ctx.version_code >= _SHADERS_NEED
        self._was_false_colour = False
        is_fast = self._has_shaders and not self._gl.gpu.software
        on_gl = uses_gl(backend, needs_shader=needs_shader, hardware=is_fast)
        if on_gl and not self._has_shaders:
            raise Error(f"{self._lacking('the gl back end')}; use --backend cpu")
        self._chosen: Renderer = self._gl if on_gl else self._gl.fallback
        self.backend, self.device = self._chosen.backend, self._chosen.device
        self.auto_scaler = "sharp" if on_gl and is_fast else "smooth"
        self._loader = threading.Thread(target=self._load_kernels, name="hdrplay-loader")
        if not on_gl:
            self._loader.start()
        log.debug("back end %s on %s", self.backend, self.device)

    @property
    def is_warm(self) -> bool:
        """Whether the chosen back end draws, and no stand-in."""
        return not self._loader.is_alive()

    def is_ready(self, timeout: float = 0) -> bool:
        """Kernels that only need loading are worth the wait, which shaders would make longer."""
        if not (self.is_warm or self._has_stand_in):
            self._loader.join(timeout)
        return self.is_warm or self._has_stand_in

    def accepts(self, frame: Frame) -> bool:
        return self._chosen.accepts(frame)

    def hold(self, frame: Frame, read_again: Callable[[], Frame]) -> Frame | None:
        has_own_memory = self._chosen is self._gl and not self._gl.gpu.software
        return self._gl.hold(frame, read_again) if has_own_memory else None

    def draw(self, composition: Composition, target: Array | None = None) -> None:
        if target is not None:
            self._active.draw(composition, target)
            return
        is_false_colour = composition.false_colour is not None
        if is_false_colour and not (self._has_shaders or self._was_false_colour):
            notices.warn(f"{self._lacking('this view')}, so the picture stays as it is")
        self._was_false_colour = is_false_colour
        on_gl = self._has_shaders and (is_false_colour or self._active is self._gl)
        self._gl.gpu.ctx.enable_only(moderngl.NOTHING)
        self._window.scissor = None  # type: ignore[assignment]  # The stubs forget None.
        self._window.use()
        surface = Surface(self._window, composition.size, self.depth, bottom_up=True)
        panes = composition._replace(overlays=())
        self._gl.draw_on(surface, panes, lambda frame: on_gl and self._gl.accepts(frame))
        if self.grabber.wants(panes):
            self.grabber.grab(surface, panes)
        self._gl.draw_on(surface, composition._replace(panes=()), self._gl.accepts)
        self._window.viewport = (0, 0, *composition.size)

    def sample(self, frame: Frame, regions: Array) -> Callable[[], Floats]:
        return self._active.sample(frame, regions)

    def close(self) -> None:
        if not (self.is_warm or background.is_compiling()):  # Else it ends with the compiler.
            self._loader.join()
        self._gl.close()

    @property
    def _has_stand_in(self) -> bool:
        return self._has_shaders and background.is_compiling()

    @property
    def _active(self) -> Renderer:
        return self._chosen if self.is_warm else self._gl

    def _load_kernels(self) -> None:
        with contextlib.suppress(Pending):
            self._gl.fallback.load_kernels()

    def _lacking(self, feature: str) -> str:
        version = str(self._gl.gpu.ctx.info["GL_VERSION"]).split()[0]  # `version_code` may be 0.
        return f"{feature} needs OpenGL 3.3, and {self._gl.device} has {version}"
