"""Ward Larson, Rushmeier and Piatko 1997: histogram adjustment, with the linear ceiling.

"A Visibility Matching Tone Reproduction Operator for High Dynamic Range Scenes".
"""

import math

import numpy as np

from ...base.arrays import Floats
from ..scene import Scene, running_total
from .guards import widened
from .registry import CONTRAST, operator

BINS = 100
TOLERANCE = 0.025  # of all the pixels


@operator("ward97", parameters=(CONTRAST,))
def curve(luminance: Floats, scene: Scene, *, contrast: float) -> Floats:
    """Equalises the histogram, but never shows more contrast than the scene has."""
    darkest, brightest = widened(scene.minimum, scene.peak, scene.average)
    if brightest <= contrast * darkest:
        return luminance / brightest

    edges = np.linspace(math.log2(darkest), math.log2(brightest), BINS + 1)
    counts = _capped(_counts(scene, edges), (edges[1] - edges[0]) / math.log2(contrast))
    below = np.interp(np.log2(luminance), edges, running_total(counts) / counts.sum())
    display: Floats = (contrast**below - 1) / (contrast - 1)
    return display


def _counts(scene: Scene, edges: Floats) -> Floats:
    """The fraction of pixels in each bin. The end bins take what lies outside."""
    own_edges, fractions = scene.histogram
    below = np.interp(edges[1:-1], own_edges, running_total(fractions) / fractions.sum())
    counts: Floats = np.diff(below, prepend=0, append=1)
    return counts


def _capped(counts: Floats, share: float) -> Floats:
    """Trim until no bin holds much more than `share` of what is left."""
    trimmed, total = counts, 1.0
    while True:
        trimmed = np.minimum(trimmed, total * share)
        before, total = total, float(trimmed.sum())
        if total < TOLERANCE:
            return counts  # A few isolated levels, which no ceiling fits.
        if before - total < TOLERANCE:
            return trimmed
