"""The Khronos Group's PBR Neutral tone mapper (2024)."""

from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...colour.gamuts import IDENTITY
from ..baking import FixedColours
from ..scene import Scene
from .key import METERED, exposure_advice, exposure_gain
from .registry import EXPOSURE, operator

FRESNEL = 0.04  # what a common material reflects, whatever its colour
START = 0.8 - FRESNEL  # of compression
DESATURATION = 0.15
# Every colour is nearly white by here, and the knots then lie closest where compression starts.
TOP = 448.0


def neutral(rgb: Floats) -> Floats:
    x = np.minimum(rgb.min(axis=-1, keepdims=True), 2 * FRESNEL)
    colour = rgb - (x - x * x / (4 * FRESNEL))
    peak = np.maximum(colour.max(axis=-1, keepdims=True), START)
    new_peak = 1 - (1 - START) ** 2 / (peak + 1 - 2 * START)
    kept = 1 / (DESATURATION * (peak - new_peak) + 1)
    shown: Floats = colour * (new_peak / peak) * kept + new_peak * (1 - kept)
    return shown


def colours(scene: Scene, **settings: Any) -> FixedColours:
    return FixedColours(IDENTITY * exposure_gain(scene, **settings), neutral, TOP, 5)


@operator(
    "pbr_neutral",
    parameters=(EXPOSURE, METERED),
    rgb=True,
    colours=colours,
    advice=exposure_advice,
    kind="film",
)
def curve(rgb: Floats, scene: Scene, **settings: Any) -> Floats:
    """For product renders: shows a material's own colour, and rolls off only the highlights."""
    return colours(scene, **settings)(rgb)
