"""What a tone does to single values, for the probe and for the curve over the histogram."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..colour import gamuts
from ..pipeline.preparing import Picture
from ..tonemapping.look import Look
from ..tonemapping.tone_map import Formula, Map, Table, Tone


@dataclass(frozen=True)
class Probed:
    """One pixel of a picture."""

    x: int
    y: int
    source: Floats  # linear Rec.709, as the file has it
    nits: float
    display: Floats  # 0 to 1, after the transfer function


def probe(picture: Picture, look: Look, x: int, y: int) -> Probed:
    source = picture.frame.region(slice(y, y + 1), slice(x, x + 1))[0, 0].astype(np.float64)
    luminance = float(gamuts.luminance(source))
    if not 0 < luminance < np.inf:
        display = np.full(3, float(luminance > 0))
    elif isinstance(picture.tone.curve, Map):
        display = _shade(source, float(picture.tone.curve.values[y, x]), picture.tone)
    else:
        level = _display_luminance(picture, look, np.array([luminance]))
        display = _shade(source, float(level[0]), picture.tone)
    return Probed(x, y, source, luminance * picture.frame.nits, display)


def grey_response(picture: Picture, look: Look, luminance: Floats) -> Floats | None:
    """The display values of greys, or None for a local operator, which has no one curve."""
    if isinstance(picture.tone.curve, Map):
        return None
    return picture.tone.transfer(np.clip(_display_luminance(picture, look, luminance), 0, 1))


def _display_luminance(picture: Picture, look: Look, luminance: Floats) -> Floats:
    curve, operator = picture.tone.curve, look.operator
    if isinstance(curve, Table):
        return curve(luminance)
    if isinstance(curve, Formula) and curve.name == operator.name:
        return operator.apply(luminance, picture.scene, look.values(operator.tunable))
    return np.zeros_like(luminance)  # The picture is about to be made anew for this look.


def _shade(source: Floats, level: float, tone: Tone) -> Floats:
    """The steps that `Tone` lists, for a lit pixel whose display luminance is `level`."""
    ratios = np.where(source > -np.inf, source, 0) / gamuts.luminance(source)
    if ratios.min() < 0:
        ratios = 1 + (ratios - 1) / (1 - ratios.min())
    light = np.maximum(ratios, 0) ** tone.saturation * level
    if tone.keep_hue:
        light = light / max(light.max(), 1)
    return tone.transfer(np.clip(light, 0, 1))
