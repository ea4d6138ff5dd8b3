"""Mantiuk, Mantiuk, Tomaszewska and Heidrich 2009, "Color Correction for Tone Mapping"."""

import numpy as np

from ...base.arrays import Floats


def corrected_saturation(contrast: Floats | float) -> Floats:
    """What keeps colours looking as they did, under a curve of this slope in logarithms."""
    power = np.minimum(contrast, 1.0) ** 0.82
    saturation: Floats = (1 + 1.48) * power / (1 + 1.48 * power)
    return saturation
