"""The render passes: tone inputs at the frame's size, then scaling if the size differs."""

import math

import moderngl
import numpy as np

from ...base.arrays import Size
from ...base.rectangle import Rectangle
from ...model.frame import Planar
from ...tonemapping.tone_map import LocalCurve
from .. import dither
from ..composition import LOBES, Pane, Placement
from .false_colour import FAULT_UNIFORMS, RAMP, false_colour_inputs
from .gpu import Gpu, Inputs, texture_of
from .sharp import resampling, with_sharp_chroma
from .surface import Surface
from .surrounds import LocalPasses
from .tone_maps import ToneMapInputs

# A tent with more fetches than this is run as two separable passes. Drivers cut off long loops.
MOST_FETCHES = 1024
_RESAMPLE = "scaling/resample.frag"


class Painter:
    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._tone_maps = ToneMapInputs(gpu)
        self._local = LocalPasses(gpu)

    def paint(self, pane: Pane, rgb: Inputs, onto: Surface, false_colour: float | None) -> None:
        """Draw its frame, which is `rgb`, with black around it. Each pixel is touched once."""
        size, tone_map, at = pane.frame.size, pane.tone_map, pane.placement
        area = onto.columns(*pane.columns)
        covered = area.within(at.area)
        for bar in area.without(covered):
            onto.framebuffer.clear(alpha=1.0, viewport=onto.viewport(bar))
        if covered.is_empty:
            return

        if isinstance(tone_map.curve, LocalCurve):
            rgb |= self._local.gain_map(pane.frame, rgb, tone_map.curve)
        # Each side has its own targets, or frames of two sizes would remake them at every draw.
        side = "left" if pane.columns[0] == 0 else "right"
        if isinstance(pixels := pane.frame.pixels, Planar) and at.sharpens_chroma(pane.frame):
            rgb = with_sharp_chroma(self._gpu, pixels, rgb, f"{side} chroma")
        shader = "tonemap.frag"
        inputs = rgb | self._tone_maps.inputs(tone_map, size, onto.depth)
        if false_colour is not None:
            ramp = self._tone_maps.table("ramp", RAMP, RAMP.shape, smooth=True)
            inputs |= false_colour_inputs(pane.frame, false_colour, ramp)
        if (at.width, at.height) != size:
            shader, inputs, mapped = self._scaling_pass(side, inputs, size, at, covered)
        placing = onto.placing(at.left, at.top)
        inputs |= placing | _quantising(onto, dithered=bool(tone_map.dither))
        self._gpu.draw(shader, inputs, onto.framebuffer, onto.viewport(covered))
        if false_colour is not None and (at.width < size[0] or at.height < size[1]):
            stride = size[0] / at.width, size[1] / at.height
            marks = placing | Inputs({}, {"source": mapped, "stride": stride, **FAULT_UNIFORMS})
            self._gpu.draw("scaling/marks.frag", marks, onto.framebuffer, onto.viewport(covered))

    def _scaling_pass(
        self, side: str, inputs: Inputs, size: Size, placement: Placement, covered: Rectangle[int]
    ) -> tuple[str, Inputs, moderngl.Texture]:
        """Tone map what is in view. Return the last pass's shader and inputs, and that picture.

        Filtering linear light instead would let one bright pixel swamp its neighbours, and shimmer.
        """
        stride = np.divide(size, (placement.width, placement.height))
        first = np.subtract(covered[:2], (placement.left, placement.top))
        end = np.subtract(covered[2:], (placement.left, placement.top))
        reach = np.maximum(stride, 1) * (LOBES if placement.filter == "sharp" else 1) + 1
        needed = Rectangle(
            *map(math.floor, first * stride - reach), *map(math.ceil, end * stride + reach)
        )
        source = mapped = self._intermediate(f"{side} mapped", "tonemap.frag", inputs, size, needed)

        if (scaler := placement.filter) != "smooth":
            left, top = first.tolist()
            down = resampling(source, placement.height, top, scaler, across=False)
            rows, strip = (size[0], covered.height), needed._replace(top=0, bottom=covered.height)
            source = self._intermediate(f"{side} rows", _RESAMPLE, down, rows, strip, first_row=top)
            across = resampling(source, placement.width, left, scaler, across=True)
            return _RESAMPLE, across | Inputs(uniforms={"first_row": top}), mapped

        if _pairs(stride[0]) * _pairs(stride[1]) > MOST_FETCHES:
            across = _scaling(source, (stride[0], 1.0), (0, 0), crisp=False)
            narrow = Rectangle(0, 0, placement.width, size[1])
            source = self._intermediate("narrowed", "scale.frag", across, narrow[2:], narrow)
            stride[0] = 1
        last = _scaling(source, tuple(stride), tuple(first), crisp=placement.crisp)
        return "scale.frag", last, mapped

    def _intermediate(
        self,
        name: str,
        shader: str,
        inputs: Inputs,
        size: Size,
        needed: Rectangle[int],
        *,
        first_row: int = 0,
    ) -> moderngl.Texture:
        surface = Surface(self._gpu.target(name, size, 4, "nu2", smooth=True), size)
        viewport = surface.viewport(needed.within(surface.area))
        inputs |= surface.placing(0, -first_row) | _quantising(surface, dithered=False)
        self._gpu.draw(shader, inputs, surface.framebuffer, viewport)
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
