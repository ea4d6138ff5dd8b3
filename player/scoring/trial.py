"""Draws a clip's chosen frames under one look, and measures the pictures."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Array, Floats, Size
from ..colour import eotfs
from ..model.frame import Frame
from ..model.stats import DARKEST_LIT
from ..pipeline.compose.compositor import Compositor
from ..pipeline.compose.layout import Framing
from ..pipeline.compose.review import Review
from ..pipeline.prefetch.prefetcher import Prefetcher
from ..pipeline.preparing import FramePreparer, PreparedFrame
from ..pipeline.settled import settled_frames
from ..pipeline.track import Track, Tracks
from ..renderers.composition import Placement
from ..renderers.interface import Renderer
from ..tonemapping.look import CurvePath, Look
from ..tonemapping.operators import EXPOSURE
from ..tonemapping.scene import Scene
from ..tonemapping.tone_map import ToneMap
from . import measures
from .flicker import Shown, as_if_later
from .measures import Figures
from .survey import Survey

_TIMED_FRAMES = 4  # enough that a large one has left the CPU's cache when it returns


@dataclass(frozen=True)
class Trial:
    figures: Figures
    frames: list[Frame]  # the first few, to time
    tile: Array | None  # the middle picture, for the sheet


def run(
    track: Track,
    survey: Survey,
    renderer: Renderer,
    cache_bytes: int,
    tile_size: Size | None,
    progress: Callable[[], None],
) -> Trial:
    figures, timed, tile = list[Figures](), list[Frame](), None
    wanted = set(survey.pictures)
    last: tuple[PreparedFrame, Floats] | None = None
    with contextlib.closing(Prefetcher(track.clip, cache_bytes, keep_shown=False)) as prefetcher:
        preparer = FramePreparer(prefetcher)
        meter = _Meter(track, preparer, renderer)
        frames = settled_frames(preparer, track, survey.frames, renderer, hold_errors=False)
        with contextlib.closing(frames):
            for index, prepared in zip(survey.frames, frames, strict=True):
                picture = meter.picture(prepared)
                if index in wanted:
                    figures.append(meter.quality(prepared, picture))
                if last and index in survey.steps:
                    figures.append({"flicker": meter.flicker(*last, prepared, picture)})
                if tile_size and index == survey.middle:
                    tile = meter.tile(prepared, tile_size)
                if len(timed) < _TIMED_FRAMES:
                    timed.append(prepared.frame)
                last = prepared, picture
                progress()
    return Trial(measures.means(figures), timed, tile)


def is_sampled(look: Look) -> bool:
    """A user's function of colours is sampled too, at the knots of a cube."""
    return look.needs.samples or (look.path is CurvePath.CUBE and look.operator.black_box)


def on_every_pixel(look: Look) -> Look:
    """What a sampled look stands in for. As there, a curve gets only what is lit."""
    operator = look.operator

    def curve(luminance: Floats, scene: Scene, /, **keywords: Any) -> Floats:
        is_lit, display = (
            (luminance >= DARKEST_LIT) & (luminance < np.inf),
            np.zeros_like(luminance),
        )
        if is_lit.any():
            display[is_lit] = operator.curve(luminance[is_lit], scene, **keywords)
        return display

    return look.with_operator(
        replace(operator, curve=operator.curve if operator.rgb else curve, local=True)
    )


class _Meter:
    def __init__(self, track: Track, preparer: FramePreparer, renderer: Renderer) -> None:
        self._tracks, self._preparer, self._renderer = Tracks(track), preparer, renderer
        self._compositor = Compositor(preparer, None)

    def picture(self, prepared: PreparedFrame, tone_map: ToneMap | None = None) -> Floats:
        """Undithered, with a pixel for each of the frame's that lies between its black bars."""
        drawn = replace(prepared, tone_map=tone_map) if tone_map else prepared
        size = prepared.frame.size
        framing = Framing(size, placement=Placement(0, 0, *size))
        composition = self._compositor.compose(
            drawn, self._tracks, Review(), framing, self._renderer
        )
        return measures.between_bars(self._renderer.to_array(composition, 32), prepared.stats.bars)

    def tile(self, prepared: PreparedFrame, size: Size) -> Array:
        composition = self._compositor.compose(
            prepared, self._tracks, Review(), Framing(size), self._renderer
        )
        return self._renderer.to_array(composition)

    def quality(self, prepared: PreparedFrame, picture: Floats) -> Figures:
        frame = prepared.frame
        nits = frame.nits if prepared.look.eotf in eotfs.GRADED_HDR else None
        figures = measures.of_picture(_light(prepared), picture, nits)
        if is_sampled(prepared.look):
            figures["sampling_error"] = self._sampling_error(prepared)
        return figures

    def flicker(
        self, prepared: PreparedFrame, picture: Floats, later: PreparedFrame, later_picture: Floats
    ) -> float:
        """The mean change, in codes, when a frame is drawn with the later one's tone map."""
        if tone_map := later.reusable_tone_map:
            return _codes_apart(self.picture(prepared, tone_map), picture)
        tone_map = self._preparer.tone_map_beside(later, prepared.a, later.look, self._renderer)
        redrawn = Shown(_light(prepared), self.picture(prepared, tone_map))
        return _codes_apart(as_if_later(redrawn, Shown(_light(later), later_picture)), picture)

    def _sampling_error(self, prepared: PreparedFrame) -> float:
        """RMS, in codes. A function that meters its own input would undo exposure on one side."""
        look = (
            prepared.look.without(EXPOSURE) if prepared.look.operator.black_box else prepared.look
        )
        fitted, exact = (
            self.picture(
                prepared, self._preparer.tone_map_beside(prepared, prepared.a, each, self._renderer)
            )
            for each in (look, on_every_pixel(look))
        )
        return 255 * math.sqrt(np.mean((fitted - exact) ** 2, dtype=float))


def _light(prepared: PreparedFrame) -> Floats:
    """Linear Rec.709. An infinite channel counts as the brightest finite one."""
    from ..kernels.unpack.whole import unpacked  # numba takes a while to import

    light = measures.between_bars(unpacked(prepared.frame), prepared.stats.bars)
    if (is_finite := np.isfinite(light)).all():
        return light
    return np.nan_to_num(light, posinf=light.max(where=is_finite, initial=0), neginf=0)


def _codes_apart(first: Floats, second: Floats) -> float:
    return 255 * float(np.abs(first - second).mean(dtype=float))
