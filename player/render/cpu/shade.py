"""Applies a tone to a row of linear pixels, up to and including the transfer function."""

import functools
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Size
from ...simd.compiling import inline
from ...simd.maths import HUGE, MANTISSA, MANTISSA_BITS, ONE, TINY, power
from ...simd.memory import WINDOW, load, pick, store
from ...simd.vectors import LANES, Vector, at_least, at_most, bits_of, from_bits, where
from ...tone import Tone
from ...transfer import Transfer
from ...unpack import Rgb, Row, get_rgb, set_rgb
from .curve import Mapping, map_row, mapping_of

_OCTAVES = WINDOW * WINDOW  # that an `Encoding` covers, up to the one from 1 to 2
_DEGREE = 5  # within 3e−6 of any transfer function's power
_ROUND_UP = 1 + 2.0**-21  # so that rounding errors never leave white short of 1


class Encoding(NamedTuple):
    """A transfer function with no logarithm: `(m · 2^e)^power` is `m^power · 2^(e · power)`."""

    polynomial: tuple[float, ...]  # of the mantissa m, highest power first
    octaves: Floats  # a factor for the exponent's lowest three bits, then one for its next three
    offset: float
    start: float
    slope: float


class Shading(NamedTuple):
    """A tone as kernels take it."""

    mapping: Mapping
    saturation: float
    keep_hue: bool
    encoding: Encoding


def shading_of(tone: Tone, size: Size, *, precise: bool) -> Shading:
    mapping = mapping_of(tone.curve, size, precise=precise)
    return Shading(mapping, float(tone.saturation), bool(tone.keep_hue), _encoding(tone.transfer))


@functools.lru_cache(maxsize=8)
def _encoding(transfer: Transfer) -> Encoding:
    nodes = 1.5 + 0.5 * np.cos(np.linspace(0, np.pi, _DEGREE + 1))
    heights = nodes**transfer.power * (1 + transfer.offset) * _ROUND_UP
    polynomial = tuple(np.linalg.solve(np.vander(nodes), heights).tolist())
    steps = np.arange(1 - WINDOW, 1)
    octaves = np.exp2(transfer.power * np.append(steps, WINDOW * steps)).astype(np.float32)
    start = max(float(transfer.start), 2.0 ** (1 - _OCTAVES))
    return Encoding(polynomial, octaves, float(transfer.offset), start, float(transfer.slope))


@inline
def shade_row(shading: Shading, y: int, columns: range, row: Row) -> None:
    """Turn what `read_row` left in `row` into display values, from 0 to a hair over 1."""
    end = len(columns) * LANES
    map_row(shading.mapping, y, columns, row)
    _colour(shading.saturation, shading.keep_hue, row, end)
    for channel in range(3):
        _encode(shading.encoding, row[channel], end)


@inline
def _colour(saturation: float, keep_hue: bool, row: Row, end: int) -> None:
    """A pixel with +Inf comes out as NaN or +Inf in every channel."""
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        display = load(row.display, at, LANES)
        # Adding grey and scaling back to Y moves a colour into gamut. Halving prevents overflow.
        grey = at_most(at_most(red, green), at_most(blue, 0)) * -0.5
        luminance = at_least(load(row.luminance, at, LANES) * 0.5 + grey, TINY)
        red, green, blue = red * 0.5 + grey, green * 0.5 + grey, blue * 0.5 + grey
        if saturation == 1:
            gain = at_most(display / luminance, HUGE)
        else:
            gain = where(luminance < np.inf, display, np.inf)
            red, green, blue = _saturate((red, green, blue), 1 / luminance, saturation)
        rgb = red * gain, green * gain, blue * gain
        set_rgb(row, at, _keep_hue(rgb) if keep_hue else rgb)


@inline
def _saturate(rgb: Rgb, inverse: Vector, saturation: float) -> Rgb:
    red, green, blue = rgb[0] * inverse, rgb[1] * inverse, rgb[2] * inverse
    if saturation == 0:
        one = red * 0 + 1
        return one, one, one
    return (
        where(red > 0, power(red, saturation), red),
        where(green > 0, power(green, saturation), green),
        where(blue > 0, power(blue, saturation), blue),
    )


@inline
def _keep_hue(rgb: Rgb) -> Rgb:
    red, green, blue = rgb
    dimming = 1 / at_least(at_least(red, green), at_least(blue, 1))
    return red * dimming, green * dimming, blue * dimming


@inline
def _encode(encoding: Encoding, values: Floats, end: int) -> None:
    (c5, c4, c3, c2, c1, c0), octaves, offset, start, slope = encoding
    for at in range(0, end, LANES):
        light = at_most(load(values, at, LANES), 1)  # NaN becomes 1
        bits = bits_of(light)
        m = from_bits(bits & MANTISSA | ONE)
        fine = pick(octaves, 0, bits >> MANTISSA_BITS)
        coarse = pick(octaves, WINDOW, bits >> MANTISSA_BITS + 3)
        curved = (((((c5 * m + c4) * m + c3) * m + c2) * m + c1) * m + c0) * (fine * coarse)
        store(values, at, where(light > start, curved - offset, light * slope))
