"""Zhang and Zhou's exponential mapping: a power law between two quantiles."""

import math
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ..scene import Scene
from .guards import widened
from .registry import operator

LOW = Number(
    "low", 0.002, "The quantile that becomes black.", low=0, high=0.25, step=0.001,
    label="black quantile", advanced=True,
)  # fmt: skip
MID = Number(
    "mid", 0.1, "The quantile that the automatic exponent lifts to half of white.",
    low=0, high=0.5, step=0.01, label="middle quantile", advanced=True,
)  # fmt: skip
HIGH = Number(
    "high", 0.98, "The quantile that becomes white.", low=0.5, high=1, step=0.005,
    label="white quantile", advanced=True,
)  # fmt: skip
EXPONENT = Number(
    "n", "auto", "The exponent. Lower compresses more, and takes more colour away.",
    low=0.01, high=1, step=0.01, words=("auto",), label="exponent",
)  # fmt: skip
GAIN = Number("k", 1.0, "The gain, after the power law.", low=0.1, high=4, step=0.05, label="gain")


def exponent(scene: Scene, *, n: float | str, mid: float, high: float, **_: float) -> float:
    if n != "auto":
        return float(n)
    return 1 / max(math.log2(scene.quantile(high) / scene.quantile(mid)), 1)


def automatic(scene: Scene, **settings: Any) -> dict[str, float]:
    return {"n": exponent(scene, **settings)}


def saturation(scene: Scene, **settings: Any) -> float:
    n = exponent(scene, **settings)
    return 1.8 * n / (1 + 0.8 * n)


@operator(
    "exponential",
    parameters=(EXPONENT, GAIN, LOW, MID, HIGH),
    automatic=automatic,
    saturation=saturation,
    encoded=True,
)
def curve(luminance: Floats, scene: Scene, *, k: float, low: float, **fitting: Any) -> Floats:
    """A power law fitted to the histogram, with both of its tails cut off."""
    n = exponent(scene, **fitting)
    black, white = widened(scene.quantile(low), scene.quantile(fitting["high"]), scene.average)
    floor = math.pow(black / white, n)
    return np.clip((k * (luminance / white) ** n - floor) / (1 - floor), 0, 1)
