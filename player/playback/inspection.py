"""Asks the renderer about single values, for the pixel probe and the plotted tone curve."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..colour import gamuts
from ..model.frame import Float, Frame
from ..renderers.interface import Placement, Renderer
from ..tonemapping.tone_map import GainGrid, GainMap, ToneMap


@dataclass(frozen=True)
class ProbedPixel:
    x: int
    y: int
    source: Floats  # linear Rec.709, as the file has it
    nits: float
    display: Floats  # 0 to 1, after the transfer function


def probe(renderer: Renderer, frame: Frame, tone_map: ToneMap, x: int, y: int) -> ProbedPixel:
    source = frame.region(slice(y, y + 1), slice(x, x + 1))[0, 0].astype(np.float64)
    display = renderer.render(frame, tone_map, (1, 1), 32, Placement(-x, -y, *frame.size))
    return ProbedPixel(x, y, source, float(gamuts.luminance(source)) * frame.nits, display[0, 0])


def grey_response(renderer: Renderer, tone_map: ToneMap, luminance: Floats) -> Floats | None:
    """The display values of greys, or None for a gain map, which has no one curve."""
    if isinstance(tone_map.curve, GainMap):
        return None
    if isinstance(grid := tone_map.curve, GainGrid):
        flat_field = replace(grid, values=np.tile(grid.plain, (2, 2, 1)))
        tone_map = replace(tone_map, curve=flat_field)
    ramp = _grey_ramp(tuple(luminance.tolist()))
    return renderer.render(ramp, tone_map, ramp.size, 32)[0, :, 1]


@functools.lru_cache(maxsize=1)  # The same frame object is not uploaded again.
def _grey_ramp(luminance: tuple[float, ...]) -> Frame:
    greys = np.minimum(luminance, np.finfo(np.float32).max).astype(np.float32)
    return Frame(Float(np.repeat(greys, 3).reshape(1, -1, 3)))
