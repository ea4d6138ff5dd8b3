"""Narkowicz 2016, "ACES Filmic Tone Mapping Curve". It is only a fit, not an ACES transform."""

from typing import Any

from ...base.arrays import Floats
from ..scene import Scene
from .key import KEY_PARAMETERS, automatic_key, key_for
from .registry import operator


@operator("aces", parameters=KEY_PARAMETERS, automatic=automatic_key, kind="film")
def curve(luminance: Floats, scene: Scene, **keying: Any) -> Floats:
    """Narkowicz's fit to the ACES film curve. It is only a fit, not an ACES transform."""
    x = luminance * (0.6 * key_for(scene, **keying) / scene.average)
    return x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14)
