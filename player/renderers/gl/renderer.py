"""The OpenGL renderer."""

import functools
import itertools
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import moderngl
import numpy as np

from ...base.arrays import Array, Floats, Size
from ...model.frame import Frame, Planar
from ..composition import Composition, Pane
from ..interface import Depth, Renderer
from ..overlays import lay_on
from .canvas import Canvas
from .context import OffScreen, WindowContext
from .frames import FrameTextures
from .gpu import Gpu, Inputs, texture_of
from .meter import start_sampling
from .overlays import OverlayPainter
from .painter import Painter
from .readback import Readback, Readbacks
from .surface import Surface
from .timer import gpu_seconds

if TYPE_CHECKING:
    from ..cpu import CpuRenderer
    from ..reducing import Reducer

_TARGET_TYPES = {8: "f1", 16: "nu2", 32: "f4"}
_PICTURES_IN_FLIGHT = 2  # One is drawn while the one before comes back.
_LARGEST_TILE = 8192  # pixels each way, which is 1 GiB of floats


class GlRenderer(Renderer):
    """Draws in a window's context, or in an off-screen one, which it then owns."""

    backend = "gl"

    def __init__(self, context: moderngl.Context | OffScreen) -> None:
        self._context = context if isinstance(context, OffScreen) else WindowContext(context)
        with context.current() if isinstance(context, OffScreen) else nullcontext():
            self.gpu = Gpu(self._context.ctx)
        self.device = self.gpu.device
        self._frames = FrameTextures(self.gpu, self._context.current)
        self._painter = Painter(self.gpu)
        self._readbacks = Readbacks(self.gpu)
        self._pictures = Readbacks(self.gpu, "picture", _PICTURES_IN_FLIGHT)
        self._canvas: Canvas | None = None
        self._overlays: OverlayPainter | None = None  # Most pictures never need one.
        self._closed = False

    def accepts(self, frame: Frame) -> bool:
        return self._frames.fits(frame)

    def hold(self, frame: Frame, read_again: Callable[[], Frame]) -> Frame | None:
        with self._context.current():
            return self._frames.hold(frame, read_again)

    def draw(self, composition: Composition, target: Array | Surface | None = None) -> None:
        """The target may be a surface too, whose context must then be current."""
        if isinstance(target, Surface):
            self.draw_on(target, composition, self.accepts)
            return
        with self._context.current():
            if target is None:
                self.draw(composition, self._output(composition.size, 8, bottom_up=True))
                self.gpu.ctx.finish()
                return
            for pane in composition.panes:
                if self.accepts(pane.frame):
                    self._read_back(pane, target, composition.false_colour)
                else:
                    self.fallback.draw(Composition(composition.size, (pane,)), target)
        lay_on(target, composition.overlays)

    def time_draw(self, composition: Composition) -> float:
        """Draw off screen, and return the GPU's own seconds. It waits, so play never calls it."""
        with self._context.current():
            output = self._output(composition.size, 8, bottom_up=True)
            return gpu_seconds(self.gpu, lambda: self.draw(composition, output))

    def start_array(self, composition: Composition, depth: Depth = 8) -> Callable[[], Array]:
        (width, height), panes = composition.size, composition.panes
        is_one_tile = max(width, height) <= min(self.gpu.largest, _LARGEST_TILE)
        if not (is_one_tile and all(self.accepts(each.frame) for each in panes)):
            return super().start_array(composition, depth)
        with self._context.current():
            output, size = self._output(composition.size, depth), (-(-3 * width // 4), height)
            self.draw_on(output, composition._replace(overlays=()), self.accepts)
            packed = self.gpu.target("packed", size, 4, _TARGET_TYPES[depth])
            picture = Inputs(uniforms={"picture": texture_of(output.framebuffer)})
            self.gpu.draw("pack.frag", picture, packed, (0, 0, *size))
            readback = self._pictures.start(packed)

        def collect() -> Array:
            rows = self._collected(readback).reshape(height, -1)[:, : 3 * width]
            image = np.ascontiguousarray(rows).reshape(height, width, 3)
            lay_on(image, composition.overlays)
            return image

        return collect

    def draw_on(
        self, surface: Surface, composition: Composition, uses_shaders: Callable[[Frame], bool]
    ) -> None:
        """The CPU draws the panes of the frames that use no shaders."""
        for_cpu = []
        for pane in composition.panes:
            if uses_shaders(pane.frame):
                self._paint(pane, surface, composition.false_colour)
            elif not surface.columns(*pane.columns).is_empty:
                for_cpu.append(pane)
        if for_cpu:
            part, cpu = Composition(surface.size, tuple(for_cpu)), self.fallback
            pixels = cpu.canvas(part) if surface.depth == 8 else cpu.to_array(part, 16)
            strips = [surface.viewport(surface.columns(*each.columns)) for each in for_cpu]
            self._canvas = self._canvas or Canvas(self.gpu)
            self._canvas.show(pixels, surface.framebuffer, strips)
        if composition.overlays:
            self._overlays = self._overlays or OverlayPainter(self.gpu.ctx)
            self._overlays.paint(composition.overlays, surface.framebuffer, surface.size)

    def sample(self, frame: Frame, regions: Array) -> Callable[[], Floats]:
        if not self.accepts(frame):
            return self.fallback.sample(frame, regions)
        with self._context.current():
            means = start_sampling(self.gpu, self._readbacks, self._frames.inputs(frame), regions)
        return lambda: self._collected(means).ravel()[: len(regions)]

    def _collected(self, readback: Readback) -> Array:
        with nullcontext() if readback.collected else self._context.current():
            return readback.collect()

    @functools.cached_property
    def _reducer(self) -> "Reducer":
        from ..reducing import Reducer  # numba takes a while to import

        return Reducer()

    @functools.cached_property
    def fallback(self) -> "CpuRenderer":
        """For a window on the CPU back end, and for a frame beyond the largest texture."""
        from ..cpu import CpuRenderer

        return CpuRenderer()

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        self._frames.close()
        with self._context.current():
            self._readbacks.collect_all()
            self._pictures.collect_all()
            if self._overlays:
                self._overlays.close()
            self.gpu.release()
        self._context.close()
        if "fallback" in vars(self):
            self.fallback.close()

    def _paint(self, pane: Pane, onto: Surface, false_colour: float | None) -> None:
        frame, tone_map, at, _ = pane
        if isinstance(frame.pixels, Planar) and false_colour is None:
            pane = pane._replace(frame=self._reducer.frame_for(frame, tone_map, at))
        self._painter.paint(pane, self._frames.inputs(pane.frame), onto, false_colour)

    def _output(self, size: Size, depth: Depth, *, bottom_up: bool = False) -> Surface:
        """Off screen, and as much of this size as one tile can be."""
        width, height = (min(side, self.gpu.largest, _LARGEST_TILE) for side in size)
        target = self.gpu.target("output", (width, height), 4, _TARGET_TYPES[depth])
        return Surface(target, (width, height), depth, bottom_up)

    def _read_back(self, pane: Pane, image: Array, false_colour: float | None) -> None:
        """Only a huge image takes more than one tile."""
        depth = cast(Depth, 8 * image.itemsize)
        output, at = self._output((image.shape[1], image.shape[0]), depth), pane.placement
        (first, end), (width, height) = pane.columns, output.size
        for left, top in itertools.product(range(first, end, width), range(0, len(image), height)):
            tile = image[top : top + height, left : min(left + width, end)]
            size = tile.shape[1], tile.shape[0]
            moved = replace(at, left=at.left - left, top=at.top - top)
            part = pane._replace(placement=moved, columns=(0, size[0]))
            self._paint(part, replace(output, size=size), false_colour)
            rgba = np.empty((*tile.shape[:2], 4), image.dtype)  # GL reads four the fastest.
            output.framebuffer.read_into(rgba, (0, 0, *size), 4, dtype=_TARGET_TYPES[depth])
            for channel in range(3):  # NumPy copies long runs faster than triples.
                tile[..., channel] = rgba[..., channel]
