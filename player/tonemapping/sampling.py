"""Sample positions for the sampled path. All three samplers average rectangles of pixels."""

import functools
import math

import numpy as np

from ..base.arrays import Array, Floats, Size
from ..model.bars import NO_BARS, Bars
from ..model.cropping import size_within
from . import adaptation
from .look import SAMPLES, SAMPLING, Look
from .scene import running_total

_FOCUS_SHARE = 0.8  # of the points, along each axis, that gather round the focus

Focus = tuple[float, float, float]  # x and y from 0 to 1, and σ in frame heights


def regions(look: Look, size: Size, bars: Bars = NO_BARS) -> Array:
    """int32 rows of left, top, width, height. The same settings give the same array object."""
    margins, focus = bars.margins(size), None
    size = size_within(size, margins)
    if look[adaptation.METERING] == "center":
        sigma = adaptation.focus_sigma(look[adaptation.AREA], size[0] / size[1])
        focus = look[adaptation.FOCUS_X], look[adaptation.FOCUS_Y], sigma
    return _regions(look[SAMPLING], look[SAMPLES], margins[:2], size, focus)


@functools.lru_cache(maxsize=128)
def _regions(sampling: str, count: int, corner: Size, size: Size, focus: Focus | None) -> Array:
    def pixels(fractions: Floats, axis: int) -> Array:
        if focus:
            fractions = _gathered(fractions, focus[axis], focus[2] * size[1] / size[axis])
        return (fractions * size[axis]).astype(np.int32)

    if sampling == "box":
        rows = min(max(round(math.sqrt(count * size[1] / size[0])), 1), count)
        across = pixels(np.linspace(0, 1, count // rows + 1), 0)
        down = pixels(np.linspace(0, 1, rows + 1), 1)
        starts = np.stack(np.meshgrid(across[:-1], down[:-1]), axis=-1).reshape(-1, 2)
        ends = np.stack(np.meshgrid(across[1:], down[1:]), axis=-1).reshape(-1, 2)
    else:
        points = np.column_stack([pixels(halton(count, 2), 0), pixels(halton(count, 3), 1)])
        radius = 1 if sampling == "filtered" else 0
        starts, ends = points - radius, points + radius + 1
    starts = np.clip(starts, 0, np.subtract(size, 1))
    ends = np.clip(ends, starts + 1, size)
    return np.hstack([starts + corner, ends - starts]).astype(np.int32)


@functools.lru_cache(maxsize=4)
def halton(count: int, base: int) -> Floats:
    """The Halton sequence: the radical inverses of the numbers 1 to `count`."""
    remaining = np.arange(1, count + 1)
    points, place = np.zeros(count), 1.0
    while remaining.any():
        place /= base
        remaining, digit = np.divmod(remaining, base)
        points += digit * place
    return points


def _gathered(fractions: Floats, centre: float, sigma: float) -> Floats:
    """Warp uniform fractions so that their density is a Gaussian plus a constant."""
    edges = np.linspace(0, 1, 513)
    bell = np.exp(-0.5 * (((edges[:-1] + edges[1:]) / 2 - centre) / sigma) ** 2) + 1e-12
    below = running_total(bell / bell.sum())
    return np.interp(fractions, _FOCUS_SHARE * below + (1 - _FOCUS_SHARE) * edges, edges)
