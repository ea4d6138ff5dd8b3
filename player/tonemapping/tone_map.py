"""A tone map: all that a renderer needs to turn a frame's linear RGB into display values."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from ..base.arrays import Floats
from ..colour.gamuts import LUMINANCE_WEIGHTS
from ..colour.inverse_eotfs import HdrTransfer, InverseEotf
from ..colour.luts.chain import Chain
from ..colour.luts.shader import Shader
from ..model.bars import NO_BARS, Bars
from .surrounds import Surround

LUT_KNOTS = 4096
LEAST_RATIO = 1e-9  # of a channel to its luminance, before a correction of colour
# The logarithmic shaper is the bits of `x + SHAPER_TOE` as a float: straight within each stop.
SHAPER_TOE = 2.0**-9
SHAPER_STOPS = 16
# Green leads, so that red turns toward orange and blue toward azure, and not to pink and violet.
BLEED_SHARES = (0.35, 1.0, 0.08)
SHADOWS_TOE = 2e-4  # of white: under one 8-bit code, so that a black with some noise stays deep


@dataclass(frozen=True)
class ShaderCurve:
    """`float curve(float y)` in shaders/operators/<name>.glsl, with its uniforms."""

    name: str
    uniforms: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Lut:
    """Display luminance at LUT_KNOTS luminances, even in log Y and joined by straight lines.

    Below the first knot it falls in proportion to Y, and above the last it stays level.
    With `corrections`, each `C/Y` first becomes `1 + ((C/Y)^exponent − 1) · gain`, or else 0.
    """

    low: float  # log2 Y of the first knot
    high: float  # log2 Y of the last
    values: Floats  # float32, finite and not negative; they may exceed 1
    samples: Floats | None = None  # the lit luminances that it was fitted to, if it was
    corrections: Floats | None = None  # float32 (2, LUT_KNOTS): the exponents and the gains


@dataclass(frozen=True, eq=False)
class GainMap:
    """A local operator's gain for each pixel, stored times Y: as display luminance."""

    values: Floats  # float32 (H, W), finite and not negative


@dataclass(frozen=True, eq=False)
class ColourMap(GainMap):
    """The same from one that maps colours: `values` is (H, W, 3) of display light, in Rec.709."""


@dataclass(frozen=True, eq=False)
class GainGrid:
    """Display brightness at the nodes of a bilateral grid, joined by straight lines.

    A pixel's gain is that over its own brightness. Beyond the outer levels the gain stays level.
    """

    first_level: int
    values: Floats  # float32 (rows, columns, levels), finite and above 0
    plain: Floats  # float32 (levels,): the same for a flat field, which has no detail
    bars: Bars = NO_BARS  # The nodes lie between them, and the outer ones serve for them too.


@dataclass(frozen=True, eq=False)
class ColourLut:
    """RGB to RGB: a matrix, a shaper on each channel, and a 3D LUT interpolated by tetrahedra."""

    values: Floats  # float32 (N, N, N, 4), indexed by red, green and blue; the fourth is padding
    matrix: Floats
    logarithmic: bool  # Otherwise the knots are even from 0 to 1.
    offset: float = 0.0  # It is added to each channel after the matrix.
    stops: int = SHAPER_STOPS  # that a logarithmic shaper spans

    @classmethod
    def baked(
        cls,
        function: Callable[[Floats], Floats],
        size: int,
        matrix: Floats,
        *,
        logarithmic: bool,
        stops: int = SHAPER_STOPS,
    ) -> Self:
        """`function` maps (n, 3) colours, as they are after the matrix."""
        knots = np.linspace(0, 1, size)
        if logarithmic:
            whole, fractions = np.divmod(knots * stops, 1)
            knots = SHAPER_TOE * (np.exp2(whole) * (1 + fractions) - 1)
        colours = np.stack(np.meshgrid(knots, knots, knots, indexing="ij"), -1).reshape(-1, 3)
        values = np.zeros((size, size, size, 4), np.float32)
        values[..., :3] = np.clip(np.nan_to_num(function(colours)), 0, 1e9).reshape(*[size] * 3, 3)
        return cls(values, matrix, logarithmic, stops=stops)


@dataclass(frozen=True, eq=False)
class ColourShader:
    """RGB to RGB, by the `vec4 managed_view(vec4)` that this GLSL defines."""

    shader: Shader
    gain: float = 1.0  # It comes first.


@dataclass(frozen=True, eq=False)
class UserShader:
    """RGB to RGB, by a user's own GLSL, as shaders/curves/user_shader.glsl takes it."""

    file: Path
    source: str
    trial_source: str  # the same, with a count of its loops' turns
    values: Mapping[str, Any]  # of its own uniforms
    scene: Mapping[str, Any]  # of those in shaders/user_scene.glsl
    gains: tuple[float, float] = 1.0, 1.0  # before it and after it
    # For an HDR display: its ceiling, and the transfer that the look has in SDR.
    headroom: tuple[float, InverseEotf] | None = None
    is_trial: bool = False


@dataclass(frozen=True, eq=False)
class LocalCurve:
    """A curve of a pixel's luminance and its surround, which the renderer finds in the frame.

    No surround takes in the bars, and a pixel in them is its own surround.
    """

    surround: Surround
    formula: ShaderCurve  # `float curve(float y, float surround)`
    gain: float  # It follows the formula,
    fitting: Lut | None  # and then this, for an HDR display.
    shown: Callable[[Floats], Floats]  # all of that on the CPU, for a picture or a list of pixels
    bars: Bars
    peak: float  # stands in for infinity


Curve = (
    ShaderCurve | Lut | GainMap | GainGrid | LocalCurve
    | ColourLut | ColourShader | UserShader | Chain
)  # fmt: skip


class Shadows(NamedTuple):
    """A gain for dark colours, the same for each channel, so that hue and saturation stay.

    With `m` the largest channel over `white`, the gain is
    `1 + lift · ((1 − m) / (1 + m / reach))² · m / (m + SHADOWS_TOE)`, and 1 from white up.
    It owes nothing to the frame, so it cannot flicker. Any lift under 20 keeps the curve rising.
    """

    lift: float
    reach: float
    white: float = 1.0
    before_curve: bool = False  # for a view, whose results may have any encoding
    of_codes: bool = False  # Their squares stand for light.


@dataclass(frozen=True)
class Shoulder:
    """Fits bright colours to the display as film does: they roll off, and then pale.

    Each channel is bent by a parabola, from `1 − w` to `1 + w`, where `w` is `width` times the
    colour's saturation. With `e` what the largest channel lost by that, times `bleed` and that
    channel's BLEED_SHARES, each then moves `e / (1 + e)` of the way up to the largest.
    """

    width: float = 0.35
    bleed: float = 0.22


@dataclass(frozen=True)
class ToneMap:
    """For each pixel, in this order:

    1. NaN and −Inf channels count as 0. A pixel with +Inf is white. An RGB curve acts now.
    2. A pixel with Y ≤ 0 is black. A colour with a negative channel in the display's `primaries`
       moves toward its grey, at constant Y, until none is. A GainGrid clips it, at constant Y.
    3. The curve gives the display luminance Ld, and each channel is `(C/Y)^saturation · Ld`.
       Then the `shadows` open, unless they did before the curve.
    4. A colour too bright to show goes through the `shoulder`, or with `keep_hue` is divided by
       its largest channel. Otherwise each channel is clipped.
    5. The transfer function, the `output_lut`, the `channel`, scaling, and then dither.

    1 is the display's peak throughout.
    """

    curve: Curve
    transfer: InverseEotf | HdrTransfer
    saturation: float = 1.0
    keep_hue: bool = False
    dither: bool = True
    shoulder: Shoulder | None = None
    primaries: Floats | None = field(default=None, compare=False)  # a matrix from Rec.709
    output_lut: Chain | None = None
    channel: int | None = None  # 0 to 2: red, green or blue takes the place of all three
    shadows: Shadows | None = None

    @property
    def weights(self) -> Floats:
        """Of the display's channels, in luminance."""
        if self.primaries is None:
            return LUMINANCE_WEIGHTS
        weights: Floats = LUMINANCE_WEIGHTS @ np.linalg.inv(self.primaries)
        return weights

    @property
    def samples(self) -> Floats | None:
        """The luminances that its curve was fitted to, on the sampled path."""
        return self.curve.samples if isinstance(self.curve, Lut) else None
