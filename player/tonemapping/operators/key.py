"""The key: the value that photographic operators scale the scene's average to.

"auto" is Reinhard 2002, "Parameter Estimation for Photographic Tone Reproduction". "ramsey" is
Ramsey, Johnson and Hansen 2004, "Adaptive Temporal Tone Mapping".
"""

import math
from functools import partial
from statistics import fmean
from typing import Any

from ...base.parameters import Number, Switch
from ..scene import Scene
from .guards import widened

MIDDLE_GREY = 0.18

KEY = Number(
    "key", MIDDLE_GREY,
    "How bright the average is shown. auto goes by the histogram, and ramsey by the light level.",
    low=0.001, high=16, step=1 / 3, logarithmic=True, words=("auto", "ramsey"), has_flag=True,
    label="mid-grey key",
)  # fmt: skip
_coefficient = partial(
    Number, low=0.001, high=10_000, step=1 / 3, logarithmic=True, only_with=(KEY, "ramsey")
)
KEY_ALPHA = _coefficient("key_alpha", 0.115, "Scales the ramsey key.", label="key scale")
KEY_BETA = _coefficient(
    "key_beta", 1.0, "How steeply the ramsey key falls as the average rises.",
    label="key steepness",
)  # fmt: skip
KEY_GAMMA = _coefficient(
    "key_gamma", 1.0, "The average at which the ramsey key falls fastest.", label="key midpoint"
)
KEY_FLOOR = Number(
    "key_floor", 0.045, "The lowest ramsey key.",
    low=0, high=1, step=0.005, only_with=(KEY, "ramsey"), label="lowest key",
)  # fmt: skip
_USUAL_STOPS = -4, 2  # of a scene's average from middle grey, if it is exposed already
KEY_PARAMETERS = (KEY, KEY_ALPHA, KEY_BETA, KEY_GAMMA, KEY_FLOOR)
METERED = Switch(
    "metered", False, "Puts the scene's average at middle grey. Off, values are taken as they are.",
    label="automatic exposure",
)  # fmt: skip


def key_for(scene: Scene, *, key: float | str, **ramsey: float) -> float:
    """The key as a number. The keywords are KEY_PARAMETERS."""
    if key == "auto":
        return _estimated(scene)
    return _ramsey(scene, **ramsey) if key == "ramsey" else float(key)


def automatic_key(scene: Scene, **settings: Any) -> dict[str, float]:
    return {KEY.name: key_for(scene, **settings)}


def exposure_gain(scene: Scene, *, exposure: float, metered: bool) -> float:
    return 2**exposure * (MIDDLE_GREY / scene.average if metered else 1.0)


def exposure_advice(scene: Scene, *, exposure: float, metered: bool) -> str:
    stops, (low, high) = math.log2(scene.average / MIDDLE_GREY), _USUAL_STOPS
    if metered or exposure or low <= stops <= high:
        return ""
    problem = f"has no automatic exposure, so this scene is {'dark' if stops < 0 else 'washed out'}"
    return f"{problem}; set {METERED.name}=on, or change the exposure"


def _estimated(scene: Scene) -> float:
    """High where the average lies near the top of the range, as in snow."""
    low, high = map(math.log2, widened(scene.quantile(0.01), scene.quantile(0.99), scene.average))
    place = (2 * math.log2(scene.average) - low - high) / (high - low)
    return MIDDLE_GREY * math.pow(4, min(max(place, -1), 1))


def _ramsey(
    scene: Scene, *, key_alpha: float, key_beta: float, key_gamma: float, key_floor: float
) -> float:
    """High for dark scenes and low for lit ones, averaged over the adaptation window."""
    return fmean(
        max(key_alpha * (math.pi / 2 - math.atan(key_beta * (average - key_gamma))), key_floor)
        for average in scene.averages or (scene.average,)
    )
