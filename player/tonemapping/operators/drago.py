"""Drago, Myszkowski, Annen and Chiba 2003.

"Adaptive Logarithmic Mapping for Displaying High Contrast Scenes".
"""

import math

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ...colour import inverse_eotfs
from ..scene import Scene, quantile_stops
from .guards import HEADROOM, guarded_peak
from .registry import EXPOSURE, LDMAX, operator

BIAS = Number(
    "bias", 0.85,
    "Lower gives more contrast, and higher compresses highlights more. auto goes by the histogram.",
    low=0.5, high=1, step=0.01, words=("auto",), has_flag=True,
)  # fmt: skip

_CANDIDATES = np.linspace(0.7, 0.95, 6)  # for auto: the range that stays free of faults
_QUANTILES = np.linspace(0.01, 0.99, 50)
_MIDDLE = 0.45  # of the code values: the mean of well exposed photographs


def automatic(scene: Scene, *, bias: float | str, headroom: float, **_: float) -> dict[str, float]:
    """The bias that brings the mean code value nearest to the middle, before any exposure."""
    if bias != "auto":
        return {"bias": float(bias)}
    luminance = np.exp2(quantile_stops(scene, _QUANTILES))
    settings = {"exposure": 0.0, "ldmax": 100.0, "headroom": headroom}
    transfer = inverse_eotfs.drago(2.2)
    means = [transfer(curve(luminance, scene, bias=b, **settings)).mean() for b in _CANDIDATES]
    # Where the bias hardly changes the mean, the pull toward the paper's value decides.
    misses = (np.array(means) - _MIDDLE) ** 2 + (0.1 * (_CANDIDATES - 0.85)) ** 2
    weights = np.exp((misses.min() - misses) / 0.02**2)
    return {"bias": float(weights @ _CANDIDATES / weights.sum())}


def uniforms(
    scene: Scene, *, exposure: float, ldmax: float, bias: float | str, headroom: float
) -> dict[str, float]:
    bias = automatic(scene, bias=bias, headroom=headroom)["bias"]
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


@operator(
    "drago", parameters=(EXPOSURE, LDMAX, BIAS, HEADROOM), uniforms=uniforms, automatic=automatic
)
def curve(luminance: Floats, scene: Scene, **settings: float) -> Floats:
    """A logarithm whose base rises from 2 in the shadows to 10 at the peak."""
    terms = uniforms(scene, **settings)
    w = terms["scale"] * luminance
    base = 2 + 8 * np.minimum(w / terms["top"], 1) ** terms["exponent"]
    display: Floats = np.log1p(w) / np.log(base) * terms["normaliser"]
    return terms["ceiling"] * np.minimum(display, 1)
