"""Ashikhmin 2002, "A Tone Mapping Algorithm for High Contrast Images": the global curve."""

import numpy as np

from ...base.arrays import Floats
from ..scene import Scene
from .guards import widened
from .registry import operator


@operator("ashikhmin", kind="perceptual")
def curve(luminance: Floats, scene: Scene) -> Floats:
    """Shares the display's range evenly among the differences that the eye can see."""
    ends = np.array(widened(scene.minimum, scene.peak, scene.average))
    darkest, brightest = _capacity(ends * scene.nits)
    display: Floats = (_capacity(luminance * scene.nits) - darkest) / (brightest - darkest)
    return display


def _capacity(nits: Floats) -> Floats:
    """How many just noticeable differences lie between black and this level."""
    steps: Floats = np.select(
        [nits < 0.0034, nits < 1, nits < 7.2444],
        [nits / 0.0014, 2.4483 + np.log(nits / 0.0034) / 0.4027, 16.5630 + (nits - 1) / 0.4027],
        32.0693 + np.log(nits / 7.2444) / 0.0556,
    )
    return steps
