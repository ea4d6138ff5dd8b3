"""Durand and Dorsey 2002.

"Fast Bilateral Filtering for the Display of High-Dynamic-Range Images".
"""

import math
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ..scene import Scene
from ..surrounds import Bilateral
from .colour_correction import corrected_saturation
from .guards import widened
from .registry import EXPOSURE, operator

SIGMA_S = Number(
    "sigma_s", 40.0, "The filter's width, as pfstmo counts it: π times the Gaussian's σ in pixels.",
    low=20, high=400, step=5, label="filter width",
)  # fmt: skip
SIGMA_R = Number(
    "sigma_r", 0.4, "Steps in ln Y that are larger than this are edges, and not detail.",
    low=0.2, high=3, step=0.05, label="edge height",
)  # fmt: skip
BASE_CONTRAST = Number(
    "base_contrast", 5.0, "The range of the base layer on the display, in ln Y.",
    low=1, high=10, step=0.1,
)  # fmt: skip

ENDS = 0.01, 0.995  # the quantiles of the base layer that span that range. The second is white.


def surround(scene: Scene, *, sigma_s: float, sigma_r: float, **_: float) -> Bilateral:
    return Bilateral(sigma_s / math.pi, sigma_r, scene.average)


def uniforms(
    scene: Scene, *, exposure: float, base_contrast: float, **_: float
) -> dict[str, float]:
    # The adapted quantiles of Y stand in for the base layer's, which would flicker.
    low, high = widened(scene.quantile(ENDS[0]), scene.quantile(ENDS[1]), scene.average)
    return {"high": high, "compression": base_contrast / math.log(high / low), "gain": 2**exposure}


def saturation(scene: Scene, **settings: Any) -> float:
    return float(corrected_saturation(uniforms(scene, **settings)["compression"]))


@operator(
    "durand",
    parameters=(EXPOSURE, SIGMA_S, SIGMA_R, BASE_CONTRAST),
    surround=surround,
    uniforms=uniforms,
    saturation=saturation,
    local=True,
    kind="local",
)
def curve(luminance: Floats, scene: Scene, **settings: Any) -> Floats:
    """Compresses a base layer that keeps to strong edges, and leaves the detail as it is."""
    terms = uniforms(scene, **settings)
    base = np.maximum(surround(scene, **settings).of(luminance), np.finfo(np.float32).tiny)
    compressed = terms["compression"] * (np.log(base) - math.log(terms["high"]))
    display: Floats = terms["gain"] * np.exp(np.minimum(compressed, 40)) * (luminance / base)
    return display
