"""What a local operator compares each pixel with: some kind of mean of the luminance around it.

An operator declares one of these. `of` finds it on the CPU, and renderers/gl/surrounds.py has the
same as passes. It takes float32 (H, W). Luminances in any other shape have no neighbours, and
each is its own surround, as in a flat field.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..base.arrays import Floats, Size
from ..model.stats import DARKEST_LIT

BRIGHTEST = 2.0**120  # Sums of brighter light could overflow.


class Surround(ABC):
    def of(self, luminance: Floats) -> Floats:
        if luminance.ndim != 2:
            return luminance
        return self._filtered(np.ascontiguousarray(luminance, np.float32))

    @abstractmethod
    def _filtered(self, luminance: Floats) -> Floats: ...


@dataclass(frozen=True)
class Median(Surround):
    """Of 10×10 pixels."""

    def _filtered(self, luminance: Floats) -> Floats:
        from .metering.median import median  # numba takes a while to import

        return median(luminance)


@dataclass(frozen=True)
class LargestEvenArea(Surround):
    """The mean over the widest level of a Gaussian pyramid that takes in no edge.

    With V the levels, from the pixel itself up, the search ends at the first i for which
    `|V[i] − V[i + 1]| / (floors[i] + V[i])` is over the threshold.
    """

    STEPS: ClassVar[int] = 7
    # The end is gradual, within this share of the threshold, so that noise makes no pixel jump.
    SOFTNESS: ClassVar[float] = 0.1

    floors: tuple[float, ...]  # one for each step
    threshold: float

    @property
    def ramp(self) -> tuple[float, float]:
        """The share of a step that is taken is the first, less the second times that ratio."""
        return (1 + self.SOFTNESS) / (2 * self.SOFTNESS), 1 / (2 * self.SOFTNESS * self.threshold)

    @property
    def safe_floors(self) -> Floats:
        return np.clip(self.floors, DARKEST_LIT**2, BRIGHTEST).astype(np.float32)

    def _filtered(self, luminance: Floats) -> Floats:
        from .metering.pyramid import largest_even_area

        return largest_even_area(np.minimum(luminance, BRIGHTEST), self.safe_floors, self.ramp)


@dataclass(frozen=True)
class Bilateral(Surround):
    """The bilateral filter of ln Y, as straight lines between levels that are `sigma_r` apart.

    Each level has a coarse image of how like it the pixels are, and how far above it they lie.
    """

    LEVELS: ClassVar[int] = 64  # Beyond them, a pixel is its own surround.
    TAPS: ClassVar[int] = 4  # pixels sampled in a cell, each way
    REACH: ClassVar[int] = 3  # of the blur in cells, and of likeness in levels
    PRIOR: ClassVar[float] = 0.002  # With fewer like neighbours than this share, detail fades.

    sigma: float  # of the spatial Gaussian, in pixels: 6 or more
    sigma_r: float  # A difference d in ln Y is weighted exp(−(d / sigma_r)²).
    middle: float  # the luminance that the levels lie around

    @property
    def first_level(self) -> int:
        """A whole number of steps from Y = 1, so that the levels stay put as the scene changes."""
        return round(math.log(self.middle) / self.sigma_r) - self.LEVELS // 2

    @property
    def stride(self) -> int:
        return max(round(self.sigma / self.TAPS), 2)

    def cells(self, size: Size) -> Size:
        side = self.stride * self.TAPS
        return -(-size[0] // side), -(-size[1] // side)

    @property
    def blur(self) -> Floats:
        """Weights from a cell outwards. Summing in cells, and joining them, add ¼ of variance."""
        variance = max((self.sigma / (self.stride * self.TAPS)) ** 2 - 1 / 4, 0.1)
        weights = np.exp(-0.5 * np.arange(self.REACH + 1) ** 2 / variance)
        shares: Floats = (weights / (2 * weights.sum() - 1)).astype(np.float32)
        return shares

    def _filtered(self, luminance: Floats) -> Floats:
        from .metering.bilateral import base_layer

        columns, rows = self.cells((luminance.shape[1], luminance.shape[0]))
        grid = np.zeros((rows, columns, self.LEVELS, 2), np.float32)
        levels = self.sigma_r, self.first_level
        return base_layer(luminance, grid, levels, (self.stride, self.TAPS), self.blur, self.PRIOR)
