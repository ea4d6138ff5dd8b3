"""The look that shows a source's own light in HDR10, at the exposure of another look."""

import math

import numpy as np

from ..base.parameters import Parameter, Value
from ..colour import eotfs
from ..colour.display import DisplayTarget
from . import exposure, headroom, operators
from .look import DITHER, GAMUT, SATURATION, Look
from .operators import EXPOSURE
from .operators.bt2390 import SOURCE_PEAK
from .scene import Scene


def source_light(look: Look, scene: Scene) -> Look:
    """It keeps the saturation, and rolls off only what passes the chosen peak, or else PQ's."""
    target = DisplayTarget("hdr10", look.target.chosen_peak or eotfs.PQ_PEAK)
    stops = _stops(look, scene) + math.log2(eotfs.REFERENCE_WHITE / scene.nits)
    chosen: dict[Parameter, Value] = {
        EXPOSURE: stops,
        SOURCE_PEAK: scene.full_peak * scene.nits * 2**stops,
        SATURATION: look[SATURATION],
        GAMUT: "hue",
        DITHER: False,
    }
    return Look(chosen, operators.REGISTRY["bt2390"], look.eotf, target)


def _stops(look: Look, scene: Scene) -> float:
    """From the source's units to those of SDR white.

    Graded light is absolute. Other light has no white, so its average is put where the look has it.
    """
    chosen, operator = float(look[EXPOSURE]), look.operator
    if look.eotf in eotfs.GRADED_HDR:
        return chosen + math.log2(scene.nits / eotfs.REFERENCE_WHITE)
    if look.uses_operator and exposure.can_be_tried(operator):
        display = exposure.response(look, scene, np.array([scene.average]))
        if (seen := float(headroom.as_seen(display, look.transfer)[0])) > 0:
            return math.log2(seen / scene.average)
    return chosen + exposure.automatic_stops(look, scene)
