"""Biswas and Pattanaik 2005.

"A Simple Spatial Tone Mapping Operator for High Dynamic Range Images".
"""

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ..scene import Scene
from .registry import EXPOSURE, operator

GLOBAL_SHARE = Number(
    "c", 0.15, "The weight of the scene's mean. Higher is darker; up to 0.25 is useful.",
    low=0.01, high=1, step=0.01, label="scene weight",
)  # fmt: skip
CLIP = Number(
    "clip", 100.0, "Below 100, this percentile of the result is scaled to white.",
    low=50, high=100, step=0.5, unit="%", label="white percentile",
)  # fmt: skip

SATURATION = 0.4


@operator(
    "biswas",
    parameters=(EXPOSURE, GLOBAL_SHARE, CLIP),
    saturation=lambda scene, **_: SATURATION,
    encoded=True,
    local=True,
)
def curve(luminance: Floats, scene: Scene, *, exposure: float, c: float, clip: float) -> Floats:
    """A local operator: brings out detail by comparing each pixel with the median around it."""
    from ._median import median

    # YD = Y / (Y + YL · ln(δ + YL/Y) + c · mean), divided through by Y. What overflows is black.
    # Dimming the mean is the same as brightening every pixel.
    light = np.maximum(luminance, np.finfo(np.float32).tiny)
    with np.errstate(over="ignore"):
        ratio = median(luminance) / light
        level = np.float32(c * scene.mean / 2**exposure)
        display: Floats = 1 / (1 + ratio * np.log(1e-6 + ratio) + level / light)

    if clip < 100 and (lit := display[luminance > 0]).size:
        display /= max(float(np.percentile(lit, clip)), 1e-30)
    return display
