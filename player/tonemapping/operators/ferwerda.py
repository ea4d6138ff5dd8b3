"""Ferwerda, Pattanaik, Shirley and Greenberg 1996.

"A Model of Visual Adaptation for Realistic Image Synthesis", without its loss of colour and acuity.
"""

import math

from ...base.arrays import Floats
from ..scene import Scene
from .registry import LDMAX, operator


@operator("ferwerda", parameters=(LDMAX,), headroom="unbounded", kind="perceptual")
def curve(luminance: Floats, scene: Scene, *, ldmax: float) -> Floats:
    """One scale factor, from what the cones and the rods can just see."""
    level = scene.average * scene.nits
    rod_share = max((100 - level / 4) / (100 + level), 0)
    sensitivity = 1 / _cone_threshold(level) + rod_share / _rod_threshold(level)
    return luminance * (scene.nits / ldmax * _cone_threshold(ldmax / 2) * sensitivity)


def _cone_threshold(nits: float) -> float:
    x = math.log10(nits)
    if x >= 1.9:
        return 10 ** (x - 1.255)
    return math.pow(10, -0.72 if x <= -2.6 else (0.249 * x + 0.65) ** 2.7 - 0.72)


def _rod_threshold(nits: float) -> float:
    x = math.log10(nits)
    if x >= -1.44:
        return 10 ** (x - 0.395)
    return math.pow(10, -2.86 if x <= -3.94 else (0.405 * x + 1.6) ** 2.18 - 2.86)
