"""For graded HDR: the grade's own shadows and midtones, and highlights that keep their texture."""

import math
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ...colour.eotfs import REFERENCE_WHITE
from ..grid import LocalHistograms
from ..scene import Scene
from ..tone_map import Shoulder
from .photographic import DETAIL, HIGHLIGHT_COLOUR, shoulder_for, soft_positive
from .registry import EXPOSURE, LDMAX, operator

DIMMING = Number(
    "dimming", 0.8, "How far a scene that is bright all over is darkened to fit. 0 never does.",
    low=0, high=1, step=0.05, label="scene dimming",
)  # fmt: skip

# In stops from the display's peak, which for SDR is reference white.
_KNEE = math.log2(30 / REFERENCE_WHITE)  # Below it, light is shown as it was graded.
_BRIGHT_SCENE = math.log2(50 / REFERENCE_WHITE)  # An average above it is darkened.

_RESTORED = 0.8  # of the local contrast that the curve takes away
_SIGMA = 0.8  # stops: larger steps are edges, not texture


def _placed(
    scene: Scene, *, exposure: float, ldmax: float, ceiling: float, dimming: float, **_: float
) -> tuple[float, float]:
    """The stops that take log2 Y to stops from white, and where the peak then lies."""
    to_white = math.log2(scene.nits / (REFERENCE_WHITE * ldmax / 100 * ceiling))
    average, peak = (math.log2(each) + to_white for each in (scene.average, scene.full_peak))
    darker = dimming * soft_positive(average - _BRIGHT_SCENE, 3)
    shift = exposure - min(darker, max(peak, 0))  # A picture that fits is left alone.
    return to_white + shift, max(peak + shift, 0)


def _rolled_off(stops: Floats, peak: float) -> tuple[Floats, Floats]:
    """Display stops, and their slope: a hyperbola from the knee that takes the peak to white."""
    above = np.maximum(stops - _KNEE, 0)
    squeeze = 1 + above * (1 / -_KNEE - 1 / (peak - _KNEE))
    return np.minimum(stops, _KNEE) + above / squeeze, squeeze**-2


def local_detail(histograms: LocalHistograms, scene: Scene, **settings: Any) -> Floats:
    shift, peak = _placed(scene, **settings)
    _, slope = _rolled_off(np.log2(histograms.brightness) + shift, peak)
    lost = (_RESTORED * settings[DETAIL.name] * (1 - slope)).astype(np.float32)
    added: Floats = lost * histograms.detail(_SIGMA, first=int(np.argmax(slope < 1)))
    return added


def shoulder(scene: Scene, **settings: Any) -> Shoulder:
    """It softens as the peak rises through the first stop above white."""
    _, peak = _placed(scene, **settings | {DIMMING.name: 0})
    return shoulder_for(settings[HIGHLIGHT_COLOUR.name], min(peak, 1))


@operator(
    "cinema",
    parameters=(EXPOSURE, LDMAX, DETAIL, HIGHLIGHT_COLOUR, DIMMING),
    detail=local_detail,
    shoulder=shoulder,
    headroom="fitted",
    kind="graded",
)
def curve(luminance: Floats, scene: Scene, **settings: Any) -> Floats:
    """For graded video: keeps the grade's midtones, and the texture and colour of highlights."""
    shift, peak = _placed(scene, **settings)
    with np.errstate(divide="ignore"):
        return np.exp2(_rolled_off(np.log2(luminance) + shift, peak)[0])
