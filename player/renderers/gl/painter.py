"""The render passes: tone inputs at the frame's size, then scaling if the size differs."""

import math

import moderngl
import numpy as np

from ...base.arrays import Size
from ...tonemapping.tone_map import ToneMap
from .. import dither
from ..interface import Placement
from .gpu import Gpu, Inputs, texture_of
from .surface import Area, Surface
from .tone_maps import ToneMapInputs
from .views import View, Views

# A tent with more fetches than this is run as two separable passes. Drivers cut off long loops.
MOST_FETCHES = 1024


class Painter:
    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._tone_maps = ToneMapInputs(gpu)
        self._views = Views(gpu)

    def paint(
        self, rgb: Inputs, size: Size, tone_map: ToneMap, at: Placement, onto: Surface, view: View
    ) -> None:
        """Draw a frame of this size with black around it, touching each pixel once."""
        left, top = at.left, at.top
        area = onto.area
        covered = area.within(Area(left, top, left + at.width, top + at.height))
        for bar in area.without(covered):
            onto.framebuffer.clear(alpha=1.0, viewport=onto.box(bar))
        if covered.empty:
            return

        shader = "tonemap.frag"
        inputs = rgb | self._tone_maps.inputs(tone_map, size, onto.depth) | self._views.inputs(view)
        if (at.width, at.height) != size:
            shader, inputs = "scale.frag", self._tone_mapped(inputs, size, at, covered)
        inputs |= onto.placing(left, top) | _quantising(onto, dithered=bool(tone_map.dither))
        self._gpu.draw(shader, inputs, onto.framebuffer, onto.box(covered))

    def _tone_mapped(
        self, inputs: Inputs, size: Size, placement: Placement, covered: Area
    ) -> Inputs:
        """Tone map what is in view, and return the inputs of the scaling pass.

        Filtering linear light instead would let one bright pixel swamp its neighbours, and shimmer.
        """
        stride = np.divide(size, (placement.width, placement.height))
        first = np.subtract(covered[:2], (placement.left, placement.top))
        end = np.subtract(covered[2:], (placement.left, placement.top))
        reach = np.maximum(stride, 1) + 1
        needed = Area(
            *map(math.floor, first * stride - reach), *map(math.ceil, end * stride + reach)
        )
        source = self._intermediate("mapped", "tonemap.frag", inputs, size, needed)

        if _pairs(stride[0]) * _pairs(stride[1]) > MOST_FETCHES:
            across = _scaling(source, (stride[0], 1.0), (0, 0), crisp=False)
            narrow = Area(0, 0, placement.width, size[1])
            source = self._intermediate("narrowed", "scale.frag", across, narrow[2:], narrow)
            stride[0] = 1
        return _scaling(source, tuple(stride), tuple(first), crisp=placement.crisp)

    def _intermediate(
        self, name: str, shader: str, inputs: Inputs, size: Size, needed: Area
    ) -> moderngl.Texture:
        surface = Surface(self._gpu.target(name, size, 4, "nu2", smooth=True), size)
        box = surface.box(needed.within(surface.area))
        inputs |= surface.placing(0, 0) | _quantising(surface, dithered=False)
        self._gpu.draw(shader, inputs, surface.framebuffer, box)
        return texture_of(surface.framebuffer)


def _quantising(surface: Surface, *, dithered: bool) -> Inputs:
    uniforms = {
        "top_code": 2**surface.depth - 1,
        "dither_margin": dither.MARGIN,
        "dither_tile": dither.TILE,
    }
    return Inputs({"DITHER": dithered and surface.depth != 32}, uniforms)


def _scaling(
    source: moderngl.Texture, stride: tuple[float, ...], anchor: tuple[int, ...], *, crisp: bool
) -> Inputs:
    uniforms = {
        "anchor": anchor,
        "anchor_at": np.add(anchor, 0.5) * stride,
        "stride": stride,
        "crisp": tuple(int(crisp and each < 1) for each in stride),
        "pairs": tuple(map(_pairs, stride)),
    }
    widest = float(max(stride))
    defines = {"SHRINK": widest > 1, "SLIGHTLY": 1 < widest <= 2}
    return Inputs(defines, uniforms) | Inputs.of_textures(source=source)


def _pairs(stride: float) -> int:
    """A tent of radius r touches at most ceil(2r) pixels, so ceil(r) pairs."""
    return math.ceil(stride)
