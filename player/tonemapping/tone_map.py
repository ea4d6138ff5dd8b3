"""A tone map: all that a renderer needs to turn a frame's linear RGB into display values."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..base.arrays import Floats
from ..colour.inverse_eotfs import InverseEotf

LUT_KNOTS = 4096


@dataclass(frozen=True)
class ShaderCurve:
    """`float curve(float y)` in shaders/operators/<name>.glsl, with its uniforms."""

    name: str
    uniforms: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Lut:
    """Display luminance at LUT_KNOTS luminances, even in log Y and joined by straight lines.

    Below the first knot it falls in proportion to Y, and above the last it stays level.
    """

    low: float  # log2 Y of the first knot
    high: float  # log2 Y of the last
    values: Floats  # float32, finite and not negative; they may exceed 1


@dataclass(frozen=True, eq=False)
class GainMap:
    """A local operator's gain for each pixel, stored times Y: as display luminance."""

    values: Floats  # float32 (H, W), finite and not negative


Curve = ShaderCurve | Lut | GainMap


@dataclass(frozen=True)
class ToneMap:
    """For each pixel, in this order:

    1. NaN and −Inf channels count as 0. A pixel with +Inf is white, and one with Y ≤ 0 is black.
    2. A colour with a negative channel moves toward its grey, at constant Y, until none is.
    3. The curve gives the display luminance Ld, and each channel is `(C/Y)^saturation · Ld`.
    4. With `keep_hue`, a colour with a channel above 1 is divided by its largest channel.
       Otherwise each channel is clipped.
    5. The transfer function, then scaling, then dither and quantisation.
    """

    curve: Curve
    transfer: InverseEotf
    saturation: float = 1.0
    keep_hue: bool = False
    dither: bool = True
