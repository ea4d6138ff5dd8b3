"""The renderer that needs no graphics library."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ...base.arrays import Array, Bytes, Floats, Size
from ...base.machine import core_count
from ...base.text import counted
from ...colour.inverse_eotfs import SRGB
from ...kernels.unpack.forms import pixels_of
from ...model.frame import Float, Frame
from ...tonemapping import metering
from ...tonemapping.tone_map import LUT_KNOTS, ColourMap, GainMap, LocalCurve, Lut, ToneMap
from ..composition import Composition, Pane, Placement
from ..interface import REGION_TAPS, Renderer
from ..overlays import lay_on
from ..reducing import Reducer
from . import bands, quantise, scale, shade, sharp, surrounds
from .chroma import chroma_taps

_PIXELS_PER_THREAD = 100_000  # Less than this is finished before another thread wakes.
_MOST_THREADS = 16  # Beyond this, memory bandwidth is the limit.
_OPAQUE_BLACK = np.array([0, 0, 0, 255], np.uint8).view(np.uint32)[0]


class CpuRenderer(Renderer):
    """A `Renderer` for every curve but a shader. By default it draws on every core."""

    backend = "cpu"

    def __init__(self, threads: int | None = None) -> None:
        self._threads = threads or min(core_count(), _MOST_THREADS)
        self.device = f"CPU, {counted(self._threads, 'thread')}"
        self._pool = ThreadPoolExecutor(max(self._threads - 1, 1), "hdrplay-draw")
        self._canvas: Bytes = np.zeros((0, 0, 4), np.uint8)
        self._placements: dict[tuple[int, int], Placement] = {}  # by the columns that have it
        self._reducer = Reducer()

    def draw(self, composition: Composition, target: Array | None = None) -> None:
        if target is None:
            target = self.canvas(composition)[..., :3]
            if composition.overlays:  # They may lie on the bars, which must then be cleared again.
                self._placements = {}
        else:
            for pane in composition.panes:
                self._draw(pane, target)
        lay_on(target, composition.overlays)

    def canvas(self, composition: Composition) -> Bytes:
        """Its panes, as (H, W, 4) RGBA with the top row first. The next call overwrites it."""
        width, height = composition.size
        if self._canvas.shape != (height, width, 4):
            self._canvas, self._placements = np.empty((height, width, 4), np.uint8), {}
        before, self._placements = self._placements, {}
        for pane in composition.panes:
            if pane.placement != before.get(pane.columns):
                self._canvas.view(np.uint32)[:, slice(*pane.columns)] = _OPAQUE_BLACK
            self._placements[pane.columns] = pane.placement
            self._draw(pane, self._canvas)
        return self._canvas

    def sample(self, frame: Frame, regions: Array) -> Callable[[], Floats]:
        means = metering.region_means(frame, regions, REGION_TAPS)
        return lambda: means

    def load_kernels(self) -> None:
        """Draw one pixel, so that the first frame need not wait. Any thread may call it."""
        frame = Frame(Float(np.ones((1, 1, 3), np.float32)))
        # One kernel compiles at a time, and no back end can draw a frame without these two.
        metering.meter(frame)
        metering.local_histograms(frame)
        self.render(frame, ToneMap(Lut(-1, 1, np.ones(LUT_KNOTS, np.float32)), SRGB), (1, 1))

    def close(self) -> None:
        self._pool.shutdown()

    def _draw(self, pane: Pane, image: Array) -> None:
        frame, tone_map, placement, (first, end) = pane
        if isinstance(tone_map.curve, LocalCurve):
            tone_map = replace(tone_map, curve=surrounds.gain_map(frame, tone_map.curve))
        elif isinstance(tone_map.curve, ColourMap):
            frame, tone_map = _as_mapped(frame, tone_map, tone_map.curve)
        frame = self._reducer.frame_for(frame, tone_map, placement)
        pixels = pixels_of(frame)
        left, top = int(placement.left), int(placement.top)
        columns = range(max(first - left, 0), min(placement.width, min(end, image.shape[1]) - left))
        rows = range(max(-top, 0), min(placement.height, image.shape[0] - top))
        if not (columns and rows):
            return
        across, down = _taps((pixels.width, pixels.height), placement, columns, rows)
        chroma = chroma_taps(pixels, across, is_sharp=placement.sharpens_chroma(frame))
        # Rows are read from even columns, so the filter also serves to shift them by one.
        scaled = (placement.width, placement.height) != frame.size or across.start != columns.start
        target = quantise.target_of(image, (left, top), columns, rows, tone_map.dither)
        shading = shade.shading_of(tone_map, frame.size, precise=image.itemsize > 1)
        next_band = np.zeros(1, np.int64)
        job = bands.Job(pixels, chroma, shading, scaled, across, down, target, next_band)
        read = (across.stop - across.start) * int(down.first[-1] - down.first[0])
        self._share(job, max(read, len(columns) * len(rows)) // _PIXELS_PER_THREAD)

    def _share(self, job: bands.Job, threads: int) -> None:
        helpers = min(threads, self._threads) - 1
        others = [self._pool.submit(bands.draw, job) for _ in range(helpers)]
        try:
            bands.draw(job)
        finally:
            for other in others:
                if not other.cancel():  # One that has not started would find no band left.
                    other.result()


def _as_mapped(frame: Frame, tone_map: ToneMap, colours: ColourMap) -> tuple[Frame, ToneMap]:
    """Its colours as a frame, with a gain map that leaves them as they are."""
    mapped = Frame(Float(colours.values), pixel_aspect=frame.pixel_aspect)
    return mapped, replace(tone_map, curve=GainMap(metering.luminance(mapped)))


def _taps(
    size: Size, at: Placement, columns: range, rows: range
) -> tuple[scale.HorizontalTaps, scale.VerticalTaps]:
    across, down = (size[0], at.width, columns), (size[1], at.height, rows)
    if at.filter == "sharp" and (at.width, at.height) != size:
        return sharp.horizontal_taps(*across), sharp.vertical_taps(*down)
    is_nearest = at.filter == "nearest"
    return (
        scale.horizontal_taps(*across, is_nearest or (at.crisp and at.width >= size[0])),
        scale.vertical_taps(*down, is_nearest or (at.crisp and at.height >= size[1])),
    )
