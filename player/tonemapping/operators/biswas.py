"""Biswas and Pattanaik 2005.

"A Simple Spatial Tone Mapping Operator for High Dynamic Range Images".
"""

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ..scene import Scene
from ..surrounds import Median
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


def surround(scene: Scene, *, clip: float, **_: float) -> Median | None:
    """A percentile of the results needs them all, so with one it runs on the CPU."""
    return Median() if clip == 100 else None


def uniforms(scene: Scene, *, exposure: float, c: float, **_: float) -> dict[str, float]:
    return {"level": c * scene.mean / 2**exposure}  # Dimming the mean brightens every pixel.


@operator(
    "biswas",
    parameters=(EXPOSURE, GLOBAL_SHARE, CLIP),
    saturation=lambda scene, **_: SATURATION,
    encoded=True,
    surround=surround,
    uniforms=uniforms,
    local=True,
    kind="local",
)
def curve(luminance: Floats, scene: Scene, *, exposure: float, c: float, clip: float) -> Floats:
    """A local operator: brings out detail by comparing each pixel with the median around it."""
    # YD = Y / (Y + YL · ln(δ + YL/Y) + c · mean), divided through by Y. What overflows is black.
    light = np.maximum(luminance, np.finfo(np.float32).tiny)
    with np.errstate(over="ignore"):
        ratio = Median().of(luminance) / light
        level = np.float32(uniforms(scene, exposure=exposure, c=c)["level"])
        display: Floats = 1 / (1 + ratio * np.log(1e-6 + ratio) + level / light)

    if clip < 100 and (lit := display[luminance > 0]).size:
        display /= max(float(np.percentile(lit, clip)), 1e-30)
    return display
