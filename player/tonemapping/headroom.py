"""Takes an operator that was made for SDR to an HDR display: the same midtones, brighter lights."""

import math

import numpy as np

from ..base.arrays import Floats
from ..colour import eotfs
from ..colour.inverse_eotfs import SRGB, InverseEotf

KNEE = 0.35  # of SDR white. Darker light is shown as it is in SDR.
_MIDTONES = np.array([0.1, 0.3])


def as_seen(display: Floats, transfer: InverseEotf) -> Floats:
    """The light that an sRGB screen gives for values that were coded by another transfer."""
    if transfer == SRGB:
        return display
    within = np.minimum(display, 1)
    return eotfs.to_linear(transfer(within), "srgb") + (display - within)


def saturation_as_seen(transfer: InverseEotf) -> float:
    """That transfer acts on each channel, so it changes colours by its slope in the midtones."""
    dark, light = as_seen(_MIDTONES, transfer)
    return 1.0 if transfer == SRGB else math.log(light / dark, _MIDTONES[1] / _MIDTONES[0])


def expanded(display: Floats, ceiling: float) -> Floats:
    """The inverse of a shoulder: it leaves the knee smoothly, and takes 1 to `ceiling`."""
    above = np.clip(display, KNEE, 1) - KNEE
    squeeze = 1 - above * (1 / (1 - KNEE) - 1 / (ceiling - KNEE))
    lights: Floats = (np.minimum(display, KNEE) + above / squeeze) * np.maximum(display, 1)
    return lights
