"""Stockham 1972, "Image Processing in the Context of a Visual Model"."""

import math

import numpy as np

from ...base.arrays import Floats
from ..scene import Scene
from .guards import HEADROOM, guarded_peak
from .registry import EXPOSURE, operator


@operator("stockham", parameters=(EXPOSURE, HEADROOM))
def curve(luminance: Floats, scene: Scene, *, exposure: float, headroom: float) -> Floats:
    """A plain logarithm, with the peak at white."""
    scale = 2**exposure / scene.average
    top = scale * guarded_peak(scene, headroom)
    display: Floats = np.log1p(scale * luminance) / math.log1p(top)
    return display
