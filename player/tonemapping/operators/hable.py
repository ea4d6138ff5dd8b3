"""Hable 2010, "Uncharted 2: HDR Lighting"."""

from typing import Any

import numpy as np

from ...base.arrays import Floats
from ..scene import Scene
from .key import KEY_PARAMETERS, automatic_key, key_for
from .registry import operator

EXPOSURE_BIAS = 2.0
LINEAR_WHITE = 11.2


@operator("hable", parameters=KEY_PARAMETERS, automatic=automatic_key, kind="film")
def curve(luminance: Floats, scene: Scene, **keying: Any) -> Floats:
    """The filmic curve of the game Uncharted 2, with a toe and a long shoulder."""
    w = luminance * (key_for(scene, **keying) / scene.average)
    return _film(EXPOSURE_BIAS * w) / _film(np.array(LINEAR_WHITE))


def _film(x: Floats) -> Floats:
    """(x(0.15x + 0.05) + 0.004) / (x(0.15x + 0.5) + 0.06) − 1/15, with no cancellation near 0."""
    return x * (0.14 * x + 1 / 60) / (x * (0.15 * x + 0.5) + 0.06)
