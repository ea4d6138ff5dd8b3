"""Reinhard, Stark, Shirley and Ferwerda 2002, "Photographic Tone Reproduction for Digital Images".

This is the global curve, as Ramsey, Johnson and Hansen 2004 use it for video.
"""

from typing import Any

from ...base.arrays import Floats
from ...base.parameters import Number
from ..scene import Scene
from .key import KEY_PARAMETERS, key_for
from .registry import EXPOSURE, LDMAX, operator

WHITE = Number(
    "white", "auto",
    "What burns out to white, on the scale where the average is the key. auto is the peak.",
    low=0.1, high=1e9, step=1 / 3, logarithmic=True, words=("auto", "inf"), label="white point",
    has_flag=True,
)  # fmt: skip


def automatic(
    scene: Scene, *, exposure: float, ldmax: float, white: float | str, **keying: Any
) -> dict[str, float]:
    key = key_for(scene, **keying)
    if white == "auto":
        white = max(2**exposure * key * scene.peak / scene.average, 1)
    return {"key": key, "white": float(white)}


def uniforms(scene: Scene, *, exposure: float, ldmax: float, **others: Any) -> dict[str, float]:
    numbers = automatic(scene, exposure=exposure, ldmax=ldmax, **others)
    return {
        "scale": 2**exposure * numbers["key"] / scene.average,
        "inverse_white": 1 / numbers["white"],
        "ceiling": ldmax / 100,
    }


@operator(
    "reinhard",
    parameters=(EXPOSURE, LDMAX, WHITE, *KEY_PARAMETERS),
    uniforms=uniforms,
    automatic=automatic,
)
def curve(luminance: Floats, scene: Scene, **settings: Any) -> Floats:
    """A photographer's print: sets the average to a key, and rolls the highlights off."""
    terms = uniforms(scene, **settings)
    w = terms["scale"] * luminance
    display: Floats = w / (1 + w) * (1 + w * terms["inverse_white"] ** 2)
    return terms["ceiling"] * display
