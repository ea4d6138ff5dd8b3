"""For renders and scene captures: exposes as a photographer would, and keeps local contrast.

The base layer is compressed and the detail is not (Durand and Dorsey 2002), and Reinhard's
`L / (1 + L)` then gives the shoulder.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ...colour.inverse_eotfs import SRGB
from ..grid import LocalHistograms
from ..scene import Scene, running_total
from ..tone_map import Shoulder
from .photographic import DETAIL, HIGHLIGHT_COLOUR, shoulder_for, soft_positive
from .registry import EXPOSURE, operator

NIGHT = Number(
    "night", 1.0, "How much darker a dim scene is shown. 0 exposes every scene as if by day.",
    low=0, high=2, step=0.1, label="night darkening",
)  # fmt: skip

_KEY = math.log2(0.3)  # log2 L at the middle of the exposure
_MEAN_CODE = 0.49
# Bands of the histogram. Above them are lamps and glints.
_LIGHTS, _SUBJECT = (0.9, 0.995), (0.98, 0.997)
# Lights dimmer than this Y mean dusk or night: 1 is white by convention.
_DAYLIGHT = math.log2(1.3)
_USUAL_CONTRAST = 0.9  # A scene with more range gets less, and a dull one more.
_TEXTURE = 2.7  # the contrast of detail, against the scene's own
_RESTORED = 0.6  # of the local contrast that the shoulder takes away
# The rest are in stops.
_USUAL_RANGE = 4.0  # from the average to the lights
_FARTHEST_SUBJECT = 10.0  # from the middle, which moves up to keep it so
_BRIGHTEST_SUBJECT = 2.2  # log2 L
_MOST_CORRECTION = 0.8
_DOUBT = 4.0  # An evenly lit scene must be this much dimmer to count as night.
_DARKEST_NIGHT = 2.1
_TOE = 4.0  # below the middle, from where shadows fall to black uncompressed
_KNEE = 2.0  # above the middle, from where a bright subject is compressed further
_NOISE = -6.5  # log2 L: darker detail is mostly noise, and is not raised
_BUSY = 0.5  # RMS detail at which its boost is halved
_LARGEST_DETAIL = 0.8  # Beyond it, the curves on the two sides of an edge would cross.
_SIGMA = 1.1  # Larger steps are edges, not texture.


class _Exposure(NamedTuple):
    middle: float  # log2 Y
    subject: float  # stops above the middle
    contrast: float
    darker: float  # stops, for night
    key: float = _KEY


@functools.lru_cache(maxsize=2)
def _metered(scene: Scene) -> _Exposure:
    # Taken from the histogram's own mean, so that they follow centre metering and easing.
    typical, average = _mean_stops(scene, (0, 1)), math.log2(scene.average)
    lights, subject = (_mean_stops(scene, band) - typical for band in (_LIGHTS, _SUBJECT))
    raised = soft_positive(subject - _FARTHEST_SUBJECT)
    # A dark background lowers the lights, but not a subject that stands far out of it.
    level = average + lights + soft_positive(subject - 7)
    # Night has lamps or a glow above its lights. A scene with none may only be in small units.
    doubt = _DOUBT * min(max(2.4 - 2 * (subject - lights), 0), 1)
    dusk = soft_positive(_DAYLIGHT - doubt - level, 3)
    spread = _mean_stops(scene, (0.7, 0.9)) - typical + 1.5
    metered = _Exposure(
        middle=average + raised,
        subject=subject - raised,
        contrast=_USUAL_CONTRAST * math.sqrt(_USUAL_RANGE / min(max(spread, 2.25), 8)),
        darker=_DARKEST_NIGHT * math.tanh(1.3 * dusk / _DARKEST_NIGHT),
    )
    # As a printer would, correct a trial print that comes out light or dark on the whole.
    edges, fractions = scene.histogram
    trial = _shown(_compressed(edges[1:] + (average - typical), metered))
    miss = _MEAN_CODE - float(SRGB(np.exp2(trial)) @ fractions / fractions.sum())
    return metered._replace(key=_KEY + _MOST_CORRECTION * math.tanh(8 * miss / _MOST_CORRECTION))


def _mean_stops(scene: Scene, band: tuple[float, float]) -> float:
    """Mean log2 Y between two quantiles. Unlike one quantile, it never jumps across a gap."""
    edges, fractions = scene.histogram
    below = running_total(fractions)
    shares = np.diff(np.clip(below / below[-1], *band))
    return float((edges[:-1] + edges[1:]) @ shares / 2 / shares.sum())


def _base(stops: Floats, scene: Scene, *, exposure: float, night: float, **_: float) -> Floats:
    metered = _metered(scene)
    return _compressed(stops, metered) + (exposure - night * metered.darker)


def _compressed(stops: Floats, metered: _Exposure) -> Floats:
    """log2 L."""
    middle, subject, contrast, _, key = metered
    above = stops - middle
    toe = max(1 - contrast, 0) * soft_positive(-_TOE - above)
    # Between the knee and the subject the slope is lower, by just enough to keep it from white.
    span = max(subject - _KNEE, 1)
    flatter = min(max(contrast * subject + key - _BRIGHTEST_SUBJECT, 0) / span, 0.9 * contrast)
    knee = flatter * (soft_positive(above - _KNEE, 2) - soft_positive(above - _KNEE - span, 2))
    base: Floats = contrast * above - toe - knee + key
    return base


def _shown(base: Floats) -> Floats:
    """log2 of `L / (1 + L)`."""
    shown: Floats = np.minimum(base, 0) - np.log2(1 + np.exp2(-np.minimum(np.abs(base), 60)))
    return shown


def local_detail(histograms: LocalHistograms, scene: Scene, **settings: Any) -> Floats:
    stops = np.log2(histograms.brightness)
    base = _base(stops, scene, **settings)
    plain, detail = _shown(base), histograms.detail(_SIGMA)
    # Texture that is strong already would turn harsh, so it gets less.
    detail /= np.sqrt(1 + (detail / _LARGEST_DETAIL) ** 2)
    energy = np.sum(histograms.fractions * detail**2, axis=-1, keepdims=True)
    detail *= settings[DETAIL.name] / (1 + energy / _BUSY**2)
    boost = _TEXTURE * max(_metered(scene).contrast, 1) - np.gradient(base, stops)
    boost *= 1 / (1 + np.exp2(np.minimum(_NOISE - base, 60)))
    restored = _RESTORED * np.exp2(plain) * np.minimum(-plain, 1)  # less where white is near
    base, plain, boost, restored = np.array([base, plain, boost, restored], np.float32)
    added: Floats = _shown(base + boost * detail) - plain + restored * detail
    return added


def shoulder(scene: Scene, *, highlight_colour: float, **_: float) -> Shoulder:
    return shoulder_for(highlight_colour)


@operator(
    "natural",
    parameters=(EXPOSURE, DETAIL, HIGHLIGHT_COLOUR, NIGHT),
    detail=local_detail,
    shoulder=shoulder,
    kind="local",
)
def curve(luminance: Floats, scene: Scene, **settings: Any) -> Floats:
    """Like a good photograph: local contrast, soft highlights, and night that stays night."""
    stops = np.log2(np.maximum(luminance, np.finfo(np.float32).tiny))
    return np.exp2(_shown(_base(stops, scene, **settings)))
