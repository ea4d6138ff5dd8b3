"""Durand and Dorsey 2002.

"Fast Bilateral Filtering for the Display of High-Dynamic-Range Images".
"""

import functools
import math
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ...model.stats import BINS_PER_STOP, Stats
from ..scene import Scene, running_total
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


def _ends(scene: Scene) -> tuple[float, float]:
    """Each frame's quantiles of Y stand in for its base layer's, and are mixed as averages are.

    The mixed histogram's would leap when a sky comes into view.
    """
    if not scene.frames:
        return scene.minimum, scene.peak
    low, high = np.exp2(np.dot(scene.weights, [_stops_of(stats) for stats in scene.frames]))
    return float(low), float(high)


@functools.lru_cache(maxsize=512)
def _stops_of(stats: Stats) -> Floats:
    below = running_total(stats.histogram)
    bins = np.interp(np.multiply(ENDS, below[-1]), below, np.arange(len(below)))
    stops: Floats = (stats.first_bin + bins) / BINS_PER_STOP
    return stops


def uniforms(
    scene: Scene, *, exposure: float, base_contrast: float, **_: float
) -> dict[str, float]:
    low, high = widened(*_ends(scene), scene.average)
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
