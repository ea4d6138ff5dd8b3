"""Sobotka's AgX (2022), as in his own OpenColorIO config, with no look."""

from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...colour import gamuts
from ..baking import FixedColours
from ..scene import Scene
from .key import METERED, MIDDLE_GREY, exposure_advice, exposure_gain
from .registry import EXPOSURE, operator

BELOW, ABOVE = 10.0, 6.5  # stops from middle grey to black and to white
SLOPE, TOE_POWER, SHOULDER_POWER = 2.0, 3.0, 3.25
COMPRESSION = 0.2  # how far each primary moves toward white


def _inset() -> Floats:
    rec709 = gamuts.PRIMARIES["rec709"]
    wider = np.subtract(rec709[:3], rec709.white) / (1 - COMPRESSION) + rec709.white
    red, green, blue = ((x, y) for x, y in wider)
    primaries = gamuts.Primaries(red, green, blue, rec709.white)
    return np.linalg.solve(gamuts.to_xyz(primaries), gamuts.to_xyz(rec709))


INSET = _inset()


def _half(along: Floats, length: float, power: float) -> Floats:
    """Leaves the pivot at SLOPE, and flattens so as to have risen by ½ at `length`."""
    bend = 0.5**-power - (SLOPE * length) ** -power
    straight = SLOPE * np.clip(along, 0, length)
    risen: Floats = straight / (1 + bend * straight**power) ** (1 / power)
    return risen


def sigmoid(rgb: Floats) -> Floats:
    span = BELOW + ABOVE
    x = np.log2(np.maximum(rgb, 1e-30) / MIDDLE_GREY) / span
    return 0.5 + _half(x, ABOVE / span, SHOULDER_POWER) - _half(-x, BELOW / span, TOE_POWER)


def colours(scene: Scene, **settings: Any) -> FixedColours:
    return FixedColours(INSET * exposure_gain(scene, **settings), sigmoid, MIDDLE_GREY * 2**ABOVE)


@operator(
    "agx",
    parameters=(EXPOSURE, METERED),
    rgb=True,
    colours=colours,
    advice=exposure_advice,
    encoded=True,
    kind="film",
)
def curve(rgb: Floats, scene: Scene, **settings: Any) -> Floats:
    """A film look for renders, in which bright colours pale toward white."""
    return colours(scene, **settings)(rgb)
