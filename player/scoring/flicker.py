"""Flicker, for an operator that runs on the whole frame and so has no tone map to lend."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Floats
from ..colour.gamuts import LUMINANCE_WEIGHTS
from ..model.stats import DARKEST_LIT

_UNCHANGED = 1e-3  # of a pixel's light: about a tenth of a code
_LEVELS_PER_STOP = 4
_FEWEST_PIXELS = 16  # at a level, for its mean to count


class Shown(NamedTuple):
    light: Floats
    picture: Floats


def as_if_later(frame: Shown, later: Shown) -> Floats:
    """The frame as the operator would show it a frame later. Both were drawn with the later scene.

    An unchanged pixel takes the later result. The rest move as the operator's mean curve does,
    which shows any statistics that it takes for itself, and owes little to motion.
    """
    redrawn = frame.picture + _drift(frame, later)
    if later.picture.shape == redrawn.shape:
        is_same = np.isclose(later.light, frame.light, _UNCHANGED, 0).all(axis=-1)
        redrawn[is_same] = later.picture[is_same]
    return redrawn


def _drift(frame: Shown, later: Shown) -> float:
    """How much brighter the same luminance is shown, on average over the frame's pixels."""
    (stops, values, counts), (later_stops, later_values, _) = map(_mean_curve, (frame, later))
    shared = (stops >= later_stops.min(initial=np.inf)) & (
        stops <= later_stops.max(initial=-np.inf)
    )
    if not shared.any():
        return 0.0
    changes = np.interp(stops[shared], later_stops, later_values) - values[shared]
    return float(np.average(changes, weights=counts[shared]))


def _mean_curve(shown: Shown) -> tuple[Floats, Floats, Array]:
    """For each level: the mean log2 Y, the mean display value, and the count of pixels."""
    luminance = shown.light @ LUMINANCE_WEIGHTS
    is_lit = luminance >= DARKEST_LIT
    stops, values = np.log2(luminance[is_lit]), shown.picture.mean(axis=-1)[is_lit]
    levels = ((stops - np.log2(DARKEST_LIT)) * _LEVELS_PER_STOP).astype(np.intp)
    counts = np.bincount(levels)
    kept = counts >= _FEWEST_PIXELS
    mean_stops, means = (np.bincount(levels, each)[kept] / counts[kept] for each in (stops, values))
    return mean_stops, means, counts[kept]
