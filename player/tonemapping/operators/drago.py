"""Drago, Myszkowski, Annen and Chiba 2003.

"Adaptive Logarithmic Mapping for Displaying High Contrast Scenes".
"""

import math

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ..scene import Scene
from .guards import HEADROOM, guarded_peak
from .registry import EXPOSURE, LDMAX, operator

BIAS = Number(
    "bias", 0.85, "Lower gives more contrast, and higher compresses the highlights more.",
    low=0.5, high=1, step=0.01,
)  # fmt: skip


def uniforms(
    scene: Scene, *, exposure: float, ldmax: float, bias: float, headroom: float
) -> dict[str, float]:
    # The fifth power keeps the overall brightness steady as the bias changes.
    scale = 2**exposure * (1 + bias - 0.85) ** 5 / scene.average
    top = scale * guarded_peak(scene, headroom)
    return {
        "scale": scale,
        "top": top,
        "exponent": math.log(bias) / math.log(0.5),
        "ceiling": ldmax / 100,
        "normaliser": math.log(10) / math.log1p(top),
    }


@operator("drago", parameters=(EXPOSURE, LDMAX, BIAS, HEADROOM), uniforms=uniforms)
def curve(luminance: Floats, scene: Scene, **settings: float) -> Floats:
    """A logarithm whose base rises from 2 in the shadows to 10 at the peak."""
    terms = uniforms(scene, **settings)
    w = terms["scale"] * luminance
    base = 2 + 8 * np.minimum(w / terms["top"], 1) ** terms["exponent"]
    display: Floats = np.log1p(w) / np.log(base) * terms["normaliser"]
    return terms["ceiling"] * np.minimum(display, 1)
