"""Tumblin and Rushmeier 1993, "Tone Reproduction for Realistic Images".

As revised in Tumblin, Hodgins and Guenter 1999, "Two Methods for Display of High Contrast Images".
"""

import math

from ...base.arrays import Floats
from ..scene import Scene
from .registry import CONTRAST, LDMAX, operator

DISPLAY_ADAPTATION = 20.0  # cd/m²


@operator("tumblin", parameters=(LDMAX, CONTRAST), headroom="unbounded", kind="perceptual")
def curve(luminance: Floats, scene: Scene, *, ldmax: float, contrast: float) -> Floats:
    """Matches perceived brightness: dim scenes come out dark and flat, bright ones harsh."""
    ratio = _sensitivity(scene.average * scene.nits) / _sensitivity(DISPLAY_ADAPTATION)
    grey = math.pow(contrast, (ratio - 1) / 2) * DISPLAY_ADAPTATION
    return grey / ldmax * (luminance / scene.average) ** ratio


def _sensitivity(nits: float) -> float:
    """The exponent of brightness. Its fit dips below 0 in the dark, where it is held at 0."""
    return 2.655 if nits > 100 else max(1.855 + 0.4 * math.log10(nits + 2.3e-5), 0)
