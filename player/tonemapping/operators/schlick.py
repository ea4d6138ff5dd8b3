"""Schlick 1994, "Quantization Techniques for Visualization of High Dynamic Range Pictures"."""

from ...base.arrays import Floats
from ...base.parameters import Number
from ..scene import Scene
from .guards import HEADROOM, guarded_peak
from .key import MIDDLE_GREY
from .registry import operator

SLOPE = Number(
    "p", "auto", "Lifts the shadows; 1 is linear. auto puts the average at middle grey.",
    low=1, high=1e9, step=1 / 3, logarithmic=True, words=("auto",), label="shadow lift",
)  # fmt: skip


def automatic(scene: Scene, *, p: float | str, headroom: float) -> dict[str, float]:
    if p == "auto":
        span = guarded_peak(scene, headroom) / scene.average
        p = max(MIDDLE_GREY / (1 - MIDDLE_GREY) * (span - 1), 1)
    return {"p": float(p)}


@operator("schlick", parameters=(SLOPE, HEADROOM), automatic=automatic)
def curve(luminance: Floats, scene: Scene, *, p: float | str, headroom: float) -> Floats:
    """A rational curve from black to the peak."""
    p = automatic(scene, p=p, headroom=headroom)["p"]
    display: Floats = p * luminance / ((p - 1) * luminance + guarded_peak(scene, headroom))
    return display
