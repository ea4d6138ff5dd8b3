"""Asks the renderer about single values, for the pixel probe and the plotted tone curve."""

import functools
import weakref
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats, Size
from ...base.rectangle import Rectangle
from ...colour import gamuts
from ...model.frame import Float, Frame, Planar
from ...renderers.composition import Placement
from ...renderers.interface import Renderer
from ...tonemapping.tone_map import GainGrid, GainMap, LocalCurve, ToneMap

_BAND = 64  # rows at a time
# The last one of each frame, since the panels ask at every layout.
_regions: "weakref.WeakKeyDictionary[Frame, tuple[Rectangle[int], ProbedRegion]]"
_regions = weakref.WeakKeyDictionary()


@dataclass(frozen=True)
class ProbedPixel:
    x: int
    y: int
    source: Floats  # linear Rec.709, as the file has it
    nits: float
    display: Floats  # 0 to 1, after the transfer function
    stored: Floats  # the file's own values or codes, before any conversion


@dataclass(frozen=True)
class ProbedRegion:
    size: Size
    rows: Floats  # minimum, mean and maximum; the columns are red, green, blue and cd/m²
    faulty: int  # pixels with NaN or Inf, which are left out


def probe(renderer: Renderer, frame: Frame, tone_map: ToneMap, x: int, y: int) -> ProbedPixel:
    source = frame.region(slice(y, y + 1), slice(x, x + 1))[0, 0].astype(np.float64)
    display = renderer.render(frame, tone_map, (1, 1), 32, Placement(-x, -y, *frame.size))
    nits = float(gamuts.luminance(source)) * frame.nits
    return ProbedPixel(x, y, source, nits, display[0, 0], _stored(frame, x, y))


def _stored(frame: Frame, x: int, y: int) -> Floats:
    pixels = frame.pixels
    if not isinstance(pixels, Planar):
        return np.asarray(pixels.linear(slice(y, y + 1), slice(x, x + 1))[0, 0], np.float64)
    (across, down), (luma, *chroma) = pixels.subsampling, pixels.planes
    return np.array([luma[y, x], *(plane[y // down, x // across] for plane in chroma)], np.float64)


def probe_region(frame: Frame, box: Rectangle[int]) -> ProbedRegion:
    """`box` is in the frame's pixels, and holds at least one."""
    known = _regions.get(frame)
    if known is None or known[0] != box:
        known = _regions[frame] = box, _summed_up(frame, box)
    return known[1]


def _summed_up(frame: Frame, box: Rectangle[int]) -> ProbedRegion:
    least, total, most, count = np.full(4, np.inf), np.zeros(4), np.full(4, -np.inf), 0
    for top in range(box.top, box.bottom, _BAND):
        rows = slice(top, min(top + _BAND, box.bottom))
        rgb = frame.region(rows, slice(box.left, box.right)).reshape(-1, 3)
        if not (finite := np.isfinite(rgb)).all():
            rgb = rgb[finite.all(axis=1)]
        if len(rgb):
            values = np.array([*rgb.T, gamuts.luminance(rgb)], np.float64)
            values[3] *= frame.nits
            least, most = np.minimum(least, values.min(1)), np.maximum(most, values.max(1))
            total, count = total + values.sum(1), count + len(rgb)
    figures = np.array([least, total / count, most]) if count else np.full((3, 4), np.nan)
    return ProbedRegion((box.width, box.height), figures, box.width * box.height - count)


def grey_response(renderer: Renderer, tone_map: ToneMap, luminance: Floats) -> Floats | None:
    """The display values of greys, or None for a gain map, which has no one curve."""
    if isinstance(tone_map.curve, GainMap | LocalCurve):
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
