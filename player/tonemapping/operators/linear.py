"""No tone mapping: what is brighter than white is clipped."""

from ...base.arrays import Floats
from ...base.parameters import Switch
from ..scene import Scene
from .registry import operator

NORMALISE = Switch("normalise", False, "Scales the scene's peak to white.", label="peak to white")


@operator("linear", parameters=(NORMALISE,), headroom="unbounded")
def curve(luminance: Floats, scene: Scene, *, normalise: bool) -> Floats:
    """No compression: scales by the exposure, and clips."""
    return luminance / scene.full_peak if normalise else luminance
