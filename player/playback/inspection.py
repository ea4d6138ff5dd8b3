"""What a tone does to single values, for the probe and for the curve over the histogram."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..colour import gamuts
from ..pipeline.preparing import PreparedFrame
from ..tonemapping.look import Look
from ..tonemapping.tone_map import GainMap, Lut, ShaderCurve, ToneMap


@dataclass(frozen=True)
class Probed:
    """One pixel of a picture."""

    x: int
    y: int
    source: Floats  # linear Rec.709, as the file has it
    nits: float
    display: Floats  # 0 to 1, after the transfer function


def probe(prepared: PreparedFrame, look: Look, x: int, y: int) -> Probed:
    source = prepared.frame.region(slice(y, y + 1), slice(x, x + 1))[0, 0].astype(np.float64)
    luminance = float(gamuts.luminance(source))
    if not 0 < luminance < np.inf:
        display = np.full(3, float(luminance > 0))
    elif isinstance(prepared.tone_map.curve, GainMap):
        display = _shade(source, float(prepared.tone_map.curve.values[y, x]), prepared.tone_map)
    else:
        level = _display_luminance(prepared, look, np.array([luminance]))
        display = _shade(source, float(level[0]), prepared.tone_map)
    return Probed(x, y, source, luminance * prepared.frame.nits, display)


def grey_response(prepared: PreparedFrame, look: Look, luminance: Floats) -> Floats | None:
    """The display values of greys, or None for a local operator, which has no one curve."""
    if isinstance(prepared.tone_map.curve, GainMap):
        return None
    return prepared.tone_map.transfer(np.clip(_display_luminance(prepared, look, luminance), 0, 1))


def _display_luminance(prepared: PreparedFrame, look: Look, luminance: Floats) -> Floats:
    curve, operator = prepared.tone_map.curve, look.operator
    if isinstance(curve, Lut):
        return curve(luminance)
    if isinstance(curve, ShaderCurve) and curve.name == operator.name:
        return operator.apply(luminance, prepared.scene, look.values(operator.tunable))
    return np.zeros_like(luminance)  # The picture is about to be made anew for this look.


def _shade(source: Floats, level: float, tone_map: ToneMap) -> Floats:
    """The steps that `ToneMap` lists, for a lit pixel whose display luminance is `level`."""
    ratios = np.where(source > -np.inf, source, 0) / gamuts.luminance(source)
    if ratios.min() < 0:
        ratios = 1 + (ratios - 1) / (1 - ratios.min())
    light = np.maximum(ratios, 0) ** tone_map.saturation * level
    if tone_map.keep_hue:
        light = light / max(light.max(), 1)
    return tone_map.transfer(np.clip(light, 0, 1))
