"""Reinhard, Stark, Shirley and Ferwerda 2002, "Photographic Tone Reproduction for Digital Images".

This is the automatic dodging and burning, with a Gaussian pyramid for the paper's scales.
"""

from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ..scene import Scene
from ..surrounds import LargestEvenArea
from .key import KEY_PARAMETERS, automatic_key, key_for
from .registry import EXPOSURE, operator

PHI = Number(
    "phi", 1.0, "Higher lets an area reach across stronger edges, which sharpens. The paper has 8.",
    low=0, high=16, step=0.5, label="sharpening (φ)",
)  # fmt: skip
EPSILON = Number(
    "epsilon", 0.05, "The contrast that ends an area.",
    low=0.005, high=0.5, step=0.005, label="edge threshold (ε)",
)  # fmt: skip

SCALES = 1.6 ** np.arange(LargestEvenArea.STEPS)


def surround(
    scene: Scene, *, exposure: float, phi: float, epsilon: float, **_: Any
) -> LargestEvenArea:
    # |V1 − V2| / (2^φ · key / s² + V1) < ε, with both parts divided by the scale of Y.
    floors = 2**phi / SCALES**2 * (scene.average / 2**exposure)
    return LargestEvenArea(tuple(floors.tolist()), epsilon)


def automatic(
    scene: Scene, *, exposure: float, phi: float, epsilon: float, **keying: Any
) -> dict[str, float]:
    return automatic_key(scene, **keying)


def uniforms(
    scene: Scene, *, exposure: float, phi: float, epsilon: float, **keying: Any
) -> dict[str, float]:
    return {"scale": 2**exposure * key_for(scene, **keying) / scene.average}


@operator(
    "reinhard_local",
    parameters=(EXPOSURE, PHI, EPSILON, *KEY_PARAMETERS),
    surround=surround,
    uniforms=uniforms,
    automatic=automatic,
    local=True,
    kind="local",
)
def curve(luminance: Floats, scene: Scene, **settings: Any) -> Floats:
    """A print that is dodged and burnt: each pixel is dimmed by the even area around it."""
    # Ld = w / (1 + V1), divided through by the scale.
    one = np.float32(min(max(1 / uniforms(scene, **settings)["scale"], 1e-37), 1e37))
    return luminance / (one + surround(scene, **settings).of(luminance))
