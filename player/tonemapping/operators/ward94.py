"""Ward 1994, "A Contrast-Based Scalefactor for Luminance Display"."""

import math

from ...base.arrays import Floats
from ..scene import Scene
from .registry import LDMAX, operator


@operator("ward94", parameters=(LDMAX,), headroom="unbounded", kind="perceptual")
def curve(luminance: Floats, scene: Scene, *, ldmax: float) -> Floats:
    """One scale factor, which keeps a just visible difference just visible."""
    factor = _threshold(ldmax / 2) / _threshold(scene.average * scene.nits)
    return luminance * (scene.nits * factor / ldmax)


def _threshold(nits: float) -> float:
    """In proportion to the least difference that an eye adapted to this level sees."""
    return math.pow(1.219 + nits**0.4, 2.5)
