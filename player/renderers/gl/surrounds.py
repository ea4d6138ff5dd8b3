"""The passes of a local operator, from a frame to the display luminance of each of its pixels."""

import math
import weakref
from dataclasses import dataclass, replace
from functools import partial

import moderngl
import numpy as np

from ...base.arrays import Size
from ...model.bars import Margins
from ...model.frame import Frame
from ...model.stats import DARKEST_LIT
from ...tonemapping.surrounds import Bilateral, LargestEvenArea, Median
from ...tonemapping.tone_map import LocalCurve, Lut
from .gpu import Gpu, Inputs, texture_of
from .tone_maps import formula_inputs, knots_inputs

_SIZES = 2  # of frame that have targets of their own: A's and B's
_TILES = math.isqrt(Bilateral.LEVELS)
_NO_FITTING = Lut(0, 1, np.ones(2, np.float32))


class LocalPasses:
    """Keeps its last result, which a paused window and the probe ask for again and again."""

    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._slots: dict[Size, int] = {}  # least recently used first
        self._last: tuple[weakref.ref[Frame], LocalCurve, Inputs] | None = None

    def gain_map(self, frame: Frame, light: Inputs, curve: LocalCurve) -> Inputs:
        """The inputs of luminances/gain_map.glsl."""
        if self._last and self._last[0]() is frame and self._last[1] is curve:
            return self._last[2]
        size = frame.size
        passes = _Passes(self._gpu, self._slot(size), size, curve.bars.margins(size))
        light |= Inputs(uniforms={"peak": curve.peak})
        luminance = passes.draw("luminance.frag", light, "luminance", size, size)
        inputs = _picture(luminance, passes.margins[:2], passes.picture)
        match curve.surround:
            case LargestEvenArea() as area:
                inputs |= passes.pyramid(area, inputs)
            case Bilateral() as bilateral:
                inputs |= passes.grid(bilateral, inputs)
            case Median():
                inputs |= Inputs({"SURROUND": "surrounds/median.glsl"})
        fitting = knots_inputs(self._gpu, "fitting", curve.fitting or _NO_FITTING)
        inputs |= formula_inputs(curve.formula) | fitting
        inputs |= Inputs({"FITTED": bool(curve.fitting)}, {"display_gain": curve.gain})
        result = Inputs.of_textures(gain_map=passes.draw("local.frag", inputs, "map", size, size))
        self._last = weakref.ref(frame), curve, result
        return result

    def _slot(self, size: Size) -> int:
        slots = self._slots
        is_full = size not in slots and len(slots) == _SIZES
        slots[size] = slots.pop(next(iter(slots)) if is_full else size, len(slots))
        return slots[size]


@dataclass(frozen=True)
class _Passes:
    """Targets have room for the whole frame, so that bars which come and go remake none."""

    gpu: Gpu
    slot: int
    size: Size
    margins: Margins
    components: int = 1

    @property
    def picture(self) -> Size:
        left, top, right, bottom = self.margins
        return self.size[0] - left - right, self.size[1] - top - bottom

    def draw(
        self, shader: str, inputs: Inputs, name: str, room: Size, used: Size, smooth: bool = False
    ) -> moderngl.Texture:
        name = f"local {name} {self.slot}"
        target = self.gpu.target(name, room, self.components, "f4", smooth=smooth)
        self.gpu.draw(shader, inputs, target, (0, 0, *used))
        return texture_of(target)

    def pyramid(self, area: LargestEvenArea, level: Inputs) -> Inputs:
        floors, room, used = area.safe_floors, self.size, self.picture
        uniforms = {"first_floors": floors[:4], "last_floors": floors[4:], "ramp": area.ramp}
        for step in range(area.STEPS):
            name, room, used = f"level{step + 1}", _halved(room), _halved(used)
            uniforms[name] = texture = self.draw("surrounds/halve.frag", level, name, room, used)
            level = _picture(texture, (0, 0), used)
        return Inputs({"SURROUND": "surrounds/even_area.glsl"}, uniforms)

    def grid(self, bilateral: Bilateral, picture: Inputs) -> Inputs:
        cells = bilateral.cells(self.picture)
        room, used = ((_TILES * x, _TILES * y) for x, y in (bilateral.cells(self.size), cells))
        uniforms = {
            "cells": cells,
            "stride": bilateral.stride,
            "sigma_r": bilateral.sigma_r,
            "first_level": bilateral.first_level,
            "darkest_lit": DARKEST_LIT,
            "weights": bilateral.blur,
            "prior": bilateral.PRIOR,
        }
        draw = partial(replace(self, components=2).draw, room=room, used=used, smooth=True)
        sums = draw("surrounds/splat.frag", picture | Inputs({}, uniforms), "sums")
        for name, axis in ("rows", (1, 0)), ("sums", (0, 1)):
            along = Inputs({}, {**uniforms, "sums": sums, "axis": axis})
            sums = draw("surrounds/blur.frag", along, name)
        slicing = Inputs({"SURROUND": "surrounds/bilateral.glsl"}, uniforms)
        return slicing | Inputs.of_textures(sums=sums)


def _picture(texture: moderngl.Texture, corner: tuple[int, int], size: Size) -> Inputs:
    return Inputs(uniforms={"luminances": texture, "picture": (*corner, *size)})


def _halved(size: Size) -> Size:
    return (size[0] + 1) // 2, (size[1] + 1) // 2
