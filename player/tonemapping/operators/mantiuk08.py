"""Mantiuk, Daly and Kerofsky 2008, "Display Adaptive Tone Mapping"."""

import functools
import math
import weakref
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Number
from ...model.stats import Stats
from ..scene import Scene, running_total
from ._display_fit import FREQUENCIES, STEP, fitted
from .colour_correction import corrected_saturation
from .registry import operator

ENHANCEMENT = Number(
    "enhancement", 1.0, "Scales the contrasts that the curve tries to show.",
    low=0.5, high=2, step=0.05, label="contrast enhancement",
)  # fmt: skip
SCREEN_WHITE = Number(
    "screen_white", 200.0, "The peak of the screen that the curve is fitted to.",
    low=50, high=4000, step=1 / 3, logarithmic=True, unit="cd/m²",
)  # fmt: skip
SCREEN_BLACK = Number(
    "screen_black", 0.8, "That screen's black, in the dark.",
    low=0.01, high=10, step=1 / 3, logarithmic=True, unit="cd/m²",
)  # fmt: skip
AMBIENT = Number(
    "ambient", 60.0, "The light that falls on that screen, which reflects 1% of it.",
    low=0, high=10_000, step=20, unit="lux", label="ambient light",
)  # fmt: skip

GAMMA, REFLECTIVITY = 2.2, 0.01
_MOST_STEPS = 7  # Larger contrasts are left out.
_MOST_NODES = 160
_MOST_GAIN = 8  # of colour, next to the screen's black
_UNSEEN = 1e-7  # the share of contrasts that every node is given, so that none has an unknown rise

_counted: weakref.WeakKeyDictionary[Stats, tuple[Floats, Floats]] = weakref.WeakKeyDictionary()


def _of_picture(luminance: Floats) -> tuple[Floats, Floats]:
    """The nodes in log10 Y, and the count of each contrast at each node in each band."""
    from ..metering.contrasts import count_contrasts  # numba takes a while to import

    darkest = max(luminance.min(where=luminance > 0, initial=np.inf), 1e-30)
    steps = np.log10(np.maximum(luminance, darkest)) / np.float32(STEP)
    last = math.ceil(steps.max()) + _MOST_STEPS
    first = max(math.floor(steps.min()) - _MOST_STEPS, last - _MOST_NODES)
    counts = np.zeros((len(FREQUENCIES), last - first + 1, 2 * _MOST_STEPS + 1))
    count_contrasts(steps - np.float32(first), STEP, counts)
    # Flat areas count as one small contrast each way, and the curve spans only what is counted.
    counts[..., _MOST_STEPS - 1 : _MOST_STEPS + 2 : 2] += counts[..., _MOST_STEPS, None] > 0
    counts[..., _MOST_STEPS] = 0
    _, at, size = np.nonzero(counts)
    spanned = np.concatenate([at, at + size - _MOST_STEPS]) if len(at) else [0, last - first]
    kept = slice(max(np.min(spanned), 0), np.max(spanned) + 1)
    return STEP * np.arange(first, last + 1)[kept], counts[:, kept]


def _of_histogram(scene: Scene) -> tuple[Floats, Floats]:
    """The same, if every pixel had a small contrast. The nodes move with the peak."""
    below = min(math.ceil(math.log10(scene.peak / scene.minimum) / STEP) + 1, _MOST_NODES)
    nodes = math.log10(scene.peak) + STEP * np.arange(-max(below, 1), 2)
    edges, fractions = scene.histogram
    bounds = np.append(nodes - STEP / 2, nodes[-1] + STEP / 2) / math.log10(2)
    shares = np.diff(np.interp(bounds, edges, running_total(fractions)))
    return nodes, np.tile(shares[:, None], (len(FREQUENCIES), 1, 3))


@functools.lru_cache(maxsize=1)
def _fit(
    scene: Scene, *, enhancement: float, screen_white: float, screen_black: float, ambient: float
) -> tuple[Floats, Floats, float]:
    """The nodes, the light at each from the screen's black (0) to white (1), and that black."""
    if scene.picture and scene.frames[0] not in _counted:
        _counted[scene.frames[0]] = _of_picture(scene.picture())
    nodes, counts = _counted[scene.frames[0]] if scene.picture else _of_histogram(scene)
    counts, most = counts / max(counts.sum(), 1e-9), counts.shape[2] // 2
    counts[..., most + 1] += _UNSEEN
    black, white = (
        each + REFLECTIVITY * ambient / math.pi for each in (screen_black, screen_white)
    )
    shown = fitted(counts, math.log10(black), math.log10(white), enhancement)
    return nodes, np.maximum((10**shown - black) / (white - black), 0), black / (white - black)


def corrections(luminance: Floats, scene: Scene, **settings: Any) -> Floats:
    """Saturation follows the curve's slope. The screen adds its black, so each channel loses it."""
    nodes, light, black = _fit(scene, **settings)
    slopes = np.maximum(np.diff(np.log10(light + black)), 0) / STEP
    stops = np.log10(luminance)
    above_black = np.maximum(np.interp(stops, nodes, light), black / (_MOST_GAIN - 1))
    exponents = np.interp(stops, nodes[:-1], corrected_saturation(slopes))
    return np.stack([exponents, 1 + black / above_black])


@operator(
    "mantiuk08",
    parameters=(ENHANCEMENT, SCREEN_WHITE, SCREEN_BLACK, AMBIENT),
    saturation=lambda scene, **settings: 1 / GAMMA,
    corrections=corrections,
    encoded=True,
    kind="perceptual",
)
def curve(luminance: Floats, scene: Scene, **settings: Any) -> Floats:
    """The curve that least distorts visible contrast, on a given screen in a given room."""
    nodes, light, _ = _fit(scene, **settings)
    with np.errstate(divide="ignore"):
        stops = np.log10(luminance)
    # Below the first node, light falls in proportion.
    shown = np.interp(stops, nodes, light) * 10 ** np.minimum(stops - nodes[0], 0)
    codes: Floats = shown ** (1 / GAMMA)
    return codes
