"""Draws frames into a window, with either back end."""

import moderngl

from ..base import notices
from ..base.arrays import Size
from ..base.errors import Error, log
from ..model.frame import Frame
from ..tonemapping.tone_map import ToneMap
from .choose import uses_gl
from .composition import Composition
from .gl.canvas import Canvas
from .gl.overlays import OverlayPainter
from .gl.renderer import GlRenderer
from .gl.surface import Area, Surface
from .gl.views import FALSE_COLOURS, MARKS, PICTURE, View
from .interface import Depth, Placement, Renderer
from .warming import WarmingRenderer

__all__ = ["FALSE_COLOURS", "MARKS", "Screen", "View"]

_SHADERS_NEED = 330  # OpenGL 3.3. An older one can still show the CPU back end's pixels.


class Screen:
    """The window's context must be current during every call."""

    def __init__(self, ctx: moderngl.Context, backend: str, *, needs_shader: bool = False) -> None:
        self._ctx = ctx
        self._window = ctx.screen or ctx.fbo
        self._gl = GlRenderer(ctx)
        self._canvas = Canvas(self._gl.gpu)
        self._overlays: OverlayPainter | None = None  # Most windows never need one.
        on_gl = uses_gl(backend, needs_shader=needs_shader, hardware=not self._gl.gpu.software)
        self._has_shaders = ctx.version_code >= _SHADERS_NEED
        self._last_view = PICTURE
        self.depth: Depth = 8  # 16 for a window that has more than 8 bits, and uses them
        if not self._has_shaders:
            if uses_gl(backend, needs_shader=needs_shader, hardware=False):
                raise Error(f"{self._lacking('the gl back end')}; use --backend cpu")
            on_gl = False
        self._cpu = None if on_gl else WarmingRenderer(self._gl, has_shaders=self._has_shaders)
        self.renderer: Renderer = self._cpu or self._gl
        log.debug("back end %s on %s", self.renderer.backend, self.renderer.device)

    def is_ready(self, patience: float = 0) -> bool:
        """False for a moment, while the CPU's kernels load."""
        return self._cpu is None or self._cpu.is_ready(patience)

    def show(self, composition: Composition, target_size: Size, view: View = PICTURE) -> None:
        for frame, tone_map, placement, columns in composition.panes:
            self.draw(frame, tone_map, placement, target_size, view=view, columns=columns)
        if composition.overlays:
            self._overlays = self._overlays or OverlayPainter(self._ctx)
            self._overlays.paint(composition.overlays, self._window, target_size)

    def draw(
        self,
        frame: Frame,
        tone_map: ToneMap,
        placement: Placement,
        target_size: Size,
        *,
        view: View = PICTURE,
        columns: tuple[int, int] | None = None,
    ) -> None:
        """Draw the frame with black around it, in these columns or else the whole window."""
        left, right = columns or (0, target_size[0])
        scissor = Area(left, 0, right, target_size[1])
        surface = Surface(self._window, target_size, self.depth, bottom_up=True, scissor=scissor)
        if surface.area.empty:
            return
        self._ctx.enable_only(moderngl.NOTHING)
        self._window.scissor = None  # type: ignore[assignment]  # The stubs forget None.
        self._window.use()
        if view.inspects and not (self._has_shaders or self._last_view.inspects):
            notices.warn(f"{self._lacking('this view')}, so the picture stays as it is")
        self._last_view = view
        wants_gl = not (self._cpu and self._cpu.is_warm) or view.inspects
        if wants_gl and self._has_shaders and self._gl.accepts(frame):
            self._gl.draw(frame, tone_map, placement, surface, view)
        elif self.depth > 8:
            deep = self._gl.fallback.render(frame, tone_map, target_size, self.depth, placement)
            self._canvas.show_deep(deep, self._window, surface.box(surface.area))
        else:
            pixels = self._gl.fallback.canvas(frame, tone_map, placement, target_size, columns)
            self._canvas.show(pixels, self._window, surface.box(surface.area))
        self._window.viewport = (0, 0, *target_size)

    def close(self) -> None:
        if self._cpu:
            self._cpu.close()
        if self._overlays:
            self._overlays.close()
        self._gl.close()

    def _lacking(self, feature: str) -> str:
        version = str(self._ctx.info["GL_VERSION"]).split()[0]  # `version_code` is 0 before 3.0.
        return f"{feature} needs OpenGL 3.3, and {self._gl.device} has {version}"
