"""The display's inverse EOTFs, from display light to code values, both 0 to 1."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from . import eotfs


@dataclass(frozen=True)
class InverseEotf:
    """`slope · x` up to `start`, and `(1 + offset) · x^power − offset` above it.

    Every SDR transfer function has this form, so a renderer implements only one.
    """

    power: float = 1.0
    offset: float = 0.0
    start: float = 0.0
    slope: float = 0.0

    def __call__(self, light: Floats) -> Floats:
        curved = (1 + self.offset) * light**self.power - self.offset
        return np.where(light <= self.start, self.slope * light, curved)


@dataclass(frozen=True)
class HdrTransfer:
    """PQ, or HLG for its reference display, of Rec.2020 light in which 1 is `peak` cd/m²."""

    hlg: bool
    peak: float

    def __call__(self, light: Floats) -> Floats:
        if not self.hlg:
            return eotfs.nits_to_pq(light * self.peak)
        display = light * (self.peak / eotfs.HLG_PEAK)
        luminance = np.maximum(display @ eotfs.REC2020_WEIGHTS, 1e-30)[..., None]
        scene = np.minimum(display * luminance ** (1 / eotfs.HLG_SYSTEM_GAMMA - 1), 1)
        upper = eotfs.HLG_A * np.log(np.maximum(12 * scene, 1) - eotfs.HLG_B) + eotfs.HLG_C
        return np.asarray(np.where(scene <= 1 / 12, np.sqrt(3 * scene), upper))


LINEAR = InverseEotf()
SRGB = InverseEotf(power=1 / 2.4, offset=0.055, start=0.0031308, slope=12.92)


def power_law(gamma: float) -> InverseEotf:
    return InverseEotf(power=1 / gamma)


def drago(gamma: float) -> InverseEotf:
    """BT.709's curve for any gamma, with its toe the tangent through the origin (Drago 2003)."""
    power = 0.9 / gamma
    start = (0.099 / (1.099 * (1 - power))) ** (1 / power)
    return InverseEotf(power, 0.099, start, slope=1.099 * power * start ** (power - 1))
