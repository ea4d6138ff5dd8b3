"""The OpenGL renderer."""

import functools
import itertools
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING

import moderngl
import numpy as np

from ...base.arrays import Array, Floats, Size
from ...model.frame import Frame, Planar
from ...tonemapping.tone_map import ToneMap
from ..interface import DTYPES, Depth, Placement
from .context import OffScreen, WindowContext
from .frames import FrameTextures
from .gpu import Gpu
from .painter import Painter
from .readback import Readbacks
from .sampler import start_sampling
from .surface import Surface
from .views import PICTURE, View

if TYPE_CHECKING:
    from ..cpu import CpuRenderer
    from ..reducing import Reducer

_TARGET_TYPES = {8: "f1", 16: "nu2", 32: "f4"}
_LARGEST_TILE = 8192  # pixels each way, which is 1 GiB of floats


class GlRenderer:
    """Draws in a window's context, or in an off-screen one, which it then owns."""

    backend = "gl"

    def __init__(self, context: moderngl.Context | OffScreen) -> None:
        self._context = context if isinstance(context, OffScreen) else WindowContext(context)
        with self._context.current():
            self.gpu = Gpu(self._context.ctx)
        self.device = self.gpu.device
        self._frames = FrameTextures(self.gpu)
        self._painter = Painter(self.gpu)
        self._readbacks = Readbacks(self.gpu)
        self._closed = False

    def accepts(self, frame: Frame) -> bool:
        return self._frames.fits(frame)

    def render(
        self,
        frame: Frame,
        tone_map: ToneMap,
        size: Size,
        depth: Depth = 8,
        at: Placement | None = None,
    ) -> Array:
        if not self.accepts(frame):
            return self.fallback.render(frame, tone_map, size, depth, at)
        image = np.empty((size[1], size[0], 3), DTYPES[depth])
        with self._context.current():
            for left, top, surface in self._tiles(frame, tone_map, size, depth, at):
                width, height = surface.size
                rgba = np.empty((height, width, 4), image.dtype)  # GL reads four the fastest.
                surface.framebuffer.read_into(
                    rgba, (0, 0, width, height), components=4, dtype=_TARGET_TYPES[depth]
                )
                for channel in range(3):  # NumPy copies long runs faster than triples.
                    image[top : top + height, left : left + width, channel] = rgba[..., channel]
        return image

    def present(self, frame: Frame, tone_map: ToneMap, size: Size) -> None:
        if not self.accepts(frame):
            self.fallback.present(frame, tone_map, size)
            return
        with self._context.current():
            for _ in self._tiles(frame, tone_map, size, 8):
                self.gpu.ctx.finish()

    def sample(self, frame: Frame, regions: Array) -> Callable[[], Floats]:
        if not self.accepts(frame):
            return self.fallback.sample(frame, regions)
        with self._context.current():
            means = start_sampling(self.gpu, self._readbacks, self._frames.inputs(frame), regions)

        def collect() -> Floats:
            with nullcontext() if means.collected else self._context.current():
                return means.collect().ravel()[: len(regions)]

        return collect

    def draw(
        self, frame: Frame, tone_map: ToneMap, at: Placement, onto: Surface, view: View = PICTURE
    ) -> None:
        """Draw a frame that it accepts. The context must be current."""
        if isinstance(frame.pixels, Planar) and not view.false_colour:
            frame = self._reducer.frame_for(frame, tone_map, at)
        self._painter.paint(self._frames.inputs(frame), frame.size, tone_map, at, onto, view)

    @functools.cached_property
    def _reducer(self) -> "Reducer":
        from ..reducing import Reducer  # numba takes a while to import

        return Reducer()

    @functools.cached_property
    def fallback(self) -> "CpuRenderer":
        """For a frame that is larger than the largest texture."""
        from ..cpu import CpuRenderer

        return CpuRenderer()

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        with self._context.current():
            self._readbacks.collect_all()
            self.gpu.release()
        self._context.close()
        if "fallback" in vars(self):
            self.fallback.close()

    def _tiles(
        self, frame: Frame, tone_map: ToneMap, size: Size, depth: Depth, at: Placement | None = None
    ) -> Iterator[tuple[int, int, Surface]]:
        """Draw the output, and yield each tile with its left and top. Only a huge one has two."""
        whole = at or Placement.fitted(frame, size)
        width, height = (min(side, self.gpu.largest, _LARGEST_TILE) for side in size)
        target = self.gpu.target("output", (width, height), 4, _TARGET_TYPES[depth])
        for left, top in itertools.product(range(0, size[0], width), range(0, size[1], height)):
            part = min(width, size[0] - left), min(height, size[1] - top)
            surface = Surface(target, part, depth)
            placement = replace(whole, left=whole.left - left, top=whole.top - top)
            self.draw(frame, tone_map, placement, surface)
            yield left, top, surface
