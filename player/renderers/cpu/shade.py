"""Applies a tone map to a row of linear pixels, up to and including the inverse EOTF."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Size
from ...colour.gamuts import IDENTITY
from ...colour.inverse_eotfs import LINEAR, HdrTransfer
from ...kernels.simd.compiling import inline
from ...kernels.simd.maths import HUGE, TINY, clamp, interpolate, power
from ...kernels.simd.memory import load, store
from ...kernels.simd.vectors import LANES, Vector, at_least, at_most, every, sqrt, where
from ...kernels.unpack.rows import Matrix, Rgb, Row, flat, get_rgb, set_rgb, transform
from ...tonemapping.tone_map import (
    BLEED_SHARES,
    LEAST_RATIO,
    SHADOWS_TOE,
    Shadows,
    Shoulder,
    ToneMap,
)
from .chain import KernelChain, follow_chain, kernel_chain
from .curve import KernelCurve, Knots, among_knots, apply_curve, kernel_curve
from .encode import Encoding, encode, encoding_of
from .hdr import encode_hlg, encode_pq


class Shading(NamedTuple):
    """A tone map as a kernel argument."""

    curve: KernelCurve
    saturation: float
    keep_hue: bool
    shoulder: tuple[float, float]  # its width, which is below 0 if there is none, and its bleed
    encoding: Encoding
    has_primaries: bool
    primaries: Matrix
    weights: Matrix
    hdr: tuple[bool, float]  # whether it is HLG, and its peak, which is 0 for SDR
    output_lut: KernelChain
    channel: int  # the one to show as grey, or −1
    shadows: Shadows  # with no lift if there are none


def shading_of(tone_map: ToneMap, size: Size, *, precise: bool) -> Shading:
    """`precise` is for output of more than 8 bits."""
    precise |= bool(tone_map.output_lut)  # A steep LUT magnifies any error.
    curve = kernel_curve(tone_map.curve, size, precise=precise)
    transfer, primaries, last = tone_map.transfer, tone_map.primaries, tone_map.output_lut
    hdr = (
        (transfer.hlg, float(transfer.peak)) if isinstance(transfer, HdrTransfer) else (False, 0.0)
    )
    encoding = encoding_of(
        LINEAR if isinstance(transfer, HdrTransfer) else transfer, precise=precise
    )
    shoulder = tone_map.shoulder or Shoulder(width=-1)
    bend = float(shoulder.width), float(shoulder.bleed)
    colour = float(tone_map.saturation), bool(tone_map.keep_hue), bend
    gamut = (
        primaries is not None,
        flat(IDENTITY if primaries is None else np.maximum(primaries, 1e-12)),
        flat(tone_map.weights),
    )
    chain = kernel_chain(last) if last else KernelChain()
    channel = -1 if tone_map.channel is None else tone_map.channel
    shadows = tone_map.shadows or Shadows(0.0, 1.0)
    return Shading(curve, *colour, encoding, *gamut, hdr, chain, channel, shadows)


@inline
def shade_row(shading: Shading, y: int, columns: range, row: Row, strip: Floats) -> None:
    """Turn what `read_row` left in `row` into display values, from 0 to just over 1."""
    end = len(columns) * LANES
    shadows = shading.shadows
    if shadows.lift and shadows.before_curve:
        _open_shadows(shadows, row, end)
    apply_curve(shading.curve, y, columns, row, strip)
    if shading.has_primaries:
        _change_primaries(shading.primaries, row, end)
    if shading.curve.grid.levels:
        _clip_negatives(shading.weights, row, end)
    if len(shading.curve.knots.gains):
        _correct_colours(shading.curve.knots, row, end)
    _colour(shading.saturation, shading.keep_hue, row, end)
    if shadows.lift and not shadows.before_curve:
        _open_shadows(shadows, row, end)
    if shading.shoulder[0] >= 0:
        _shoulder(shading.shoulder[0], shading.shoulder[1], row, end)
    hlg, peak = shading.hdr
    if hlg:
        encode_hlg(peak, row, end)
    else:
        for channel in range(3):
            if peak:
                encode_pq(peak, row[channel], end)
            else:
                encode(shading.encoding, row[channel], end)
    if len(shading.output_lut.tables):
        follow_chain(shading.output_lut, row, end)
    if shading.channel >= 0:
        for at in range(0, end, LANES):
            grey = load(row[shading.channel], at, LANES)
            set_rgb(row, at, (grey, grey, grey))


@inline
def _change_primaries(matrix: Matrix, row: Row, end: int) -> None:
    """The matrix is to a wider gamut, so it has no negative term to turn +Inf into NaN."""
    for at in range(0, end, LANES):
        set_rgb(row, at, transform(matrix, get_rgb(row, at)))


@inline
def _clip_negatives(weights: Matrix, row: Row, end: int) -> None:
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        red, green, blue = at_least(red, 0), at_least(green, 0), at_least(blue, 0)
        set_rgb(row, at, (red, green, blue))
        store(row.luminance, at, red * weights[0] + green * weights[1] + blue * weights[2])


@inline
def _in_gamut(row: Row, at: int) -> tuple[Rgb, Vector]:
    """Half of each colour, against overflow, and its luminance, with grey added if it needs it."""
    red, green, blue = get_rgb(row, at)
    grey = at_most(at_most(red, green), at_most(blue, 0)) * -0.5
    luminance = at_least(load(row.luminance, at, LANES) * 0.5 + grey, TINY)
    return (red * 0.5 + grey, green * 0.5 + grey, blue * 0.5 + grey), luminance


@inline
def _correct_colours(knots: Knots, row: Row, end: int) -> None:
    """Leaves each colour as its ratios to a luminance of 1, or of +Inf if it had that."""
    for at in range(0, end, LANES):
        position = among_knots(knots, load(row.luminance, at, LANES))
        exponent, gain = interpolate(knots.exponents, position), interpolate(knots.gains, position)
        (red, green, blue), luminance = _in_gamut(row, at)
        inverse = 1 / luminance
        red = _corrected(red * inverse, exponent, gain)
        green = _corrected(green * inverse, exponent, gain)
        blue = _corrected(blue * inverse, exponent, gain)
        set_rgb(row, at, (red, green, blue))
        store(row.luminance, at, where(luminance < np.inf, 1, np.inf))


@inline
def _corrected(ratio: Vector, exponent: Vector, gain: Vector) -> Vector:
    ratio = where(ratio > LEAST_RATIO, ratio, LEAST_RATIO)
    return at_least(1 + (power(ratio, exponent) - 1) * gain, 0)


@inline
def _colour(saturation: float, keep_hue: bool, row: Row, end: int) -> None:
    """A pixel with +Inf comes out as NaN or +Inf in every channel."""
    for at in range(0, end, LANES):
        (red, green, blue), luminance = _in_gamut(row, at)
        display = load(row.display, at, LANES)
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
def _open_shadows(shadows: Shadows, row: Row, end: int) -> None:
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        level = clamp(at_least(at_least(red, green), blue) * (1 / shadows.white), 0, 1)
        level = level * level if shadows.of_codes else level
        dark, spread = (1 - level) * shadows.reach, level + shadows.reach
        gain = 1 + dark * dark * level * shadows.lift / (spread * spread * (level + SHADOWS_TOE))
        gain = sqrt(gain) if shadows.of_codes else gain
        set_rgb(row, at, (red * gain, green * gain, blue * gain))


@inline
def _shoulder(widest: float, bleed: float, row: Row, end: int) -> None:
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        red, green, blue = at_most(red, 1e9), at_most(green, 1e9), at_most(blue, 1e9)
        largest = at_least(at_least(red, green), at_least(blue, 1e-9))
        if every(largest < 1 - widest):
            continue
        width = widest * (1 - at_most(at_most(red, green), blue) / largest) + 1e-6
        quarter = 0.25 / width
        top = _bent(largest, width, quarter)
        lost = (largest - top) * bleed
        red = top - (top - _bent(red, width, quarter)) / (1 + lost * BLEED_SHARES[0])
        green = top - (top - _bent(green, width, quarter)) / (1 + lost * BLEED_SHARES[1])
        blue = top - (top - _bent(blue, width, quarter)) / (1 + lost * BLEED_SHARES[2])
        set_rgb(row, at, (red, green, blue))


@inline
def _bent(channel: Vector, width: Vector, quarter: Vector) -> Vector:
    along = clamp(channel - 1 + width, 0, width * 2)
    return at_most(channel, 1 + width) - along * along * quarter
