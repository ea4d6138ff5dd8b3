"""The small formulas that mix channels in ACES 1 and in HLG. Each acts on a row, in place."""

import math

import numpy as np

from ...kernels.simd.calling import call_python, on_stack
from ...kernels.simd.compiling import inline
from ...kernels.simd.maths import clamp, power
from ...kernels.simd.memory import Memory, load_rgb, store, store_rgb
from ...kernels.simd.vectors import LANES, Vector, at_least, at_most, sqrt, where
from ...kernels.unpack.rows import Row, get_rgb, set_rgb

_BATCH = 4096  # the most pixels in one call to Python
_BATCH_FLOATS = 3 * _BATCH
_LARGEST = 1e9
_RED_WIDTH = math.radians(135)


@inline
def surround(figures: Memory, row: Row, end: int) -> None:
    """A power of luminance. The figures are those of a SURROUND link."""
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        luminance = red * figures[0] + green * figures[1] + blue * figures[2]
        luminance = at_least(at_least(luminance, luminance * figures[3]), figures[4])
        gain = power(luminance, figures[5])
        set_rgb(row, at, (red * gain, green * gain, blue * gain))


@inline
def glow(row: Row, end: int) -> None:
    """Dark, saturated colours brighten by up to 5%."""
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        square = blue * (blue - green) + green * (green - red) + red * (red - blue)
        level = (red + green + blue + sqrt(at_least(square, 0)) * 1.75) * (1 / 3)
        x = clamp((_saturation(red, green, blue) - 0.4) * 2.5, -1, 1)
        sigmoid = 0.5 + x - x * _size(x) * 0.5
        gain = 1 + sigmoid * clamp(0.08 / at_least(level, 1e-10) - 0.5, 0, 1) * 0.05
        set_rgb(row, at, (red * gain, green * gain, blue * gain))


@inline
def red_modifier(row: Row, end: int) -> None:
    """Saturated reds darken, by a cubic B-spline of their hue."""
    for at in range(0, end, LANES):
        red, green, blue = get_rgb(row, at)
        hue = angle_of(red * 2 - green - blue, (green - blue) * math.sqrt(3))
        outer = at_least(2 - _size(hue) * (4 / _RED_WIDTH), 0)
        inner = at_least(outer - 1, 0)
        weight = outer * outer * outer * 0.25 - inner * inner * inner
        store(row.red, at, red + weight * _saturation(red, green, blue) * (0.03 - red) * 0.18)


@inline
def by_python(function: int, row: Row, end: int) -> None:
    """Any other formula. This is the `id` of a function that changes a buffer of triples."""
    colours = on_stack(_BATCH_FLOATS, np.float32)
    for first in range(0, end, _BATCH):
        count = min(end - first, _BATCH)
        for at in range(0, count, LANES):
            red, green, blue = get_rgb(row, first + at)
            store_rgb(colours, at, _finite(red), _finite(green), _finite(blue))
        call_python(function, colours, 12 * count)
        for at in range(0, count, LANES):
            set_rgb(row, first + at, load_rgb(colours, at))


@inline
def angle_of(x: Vector, y: Vector) -> Vector:
    """From −π to π, within 3e−7."""
    across, up = _size(x), _size(y)
    ratio = at_most(across, up) / at_least(at_least(across, up), 1e-30)
    z = ratio * ratio
    high = 0.096016564 + z * (-0.0553816979 + z * (0.0215092542 - z * 0.00396025723))
    angle = ratio * (
        0.999999249 + z * (z * (0.199430812 + z * (z * high - 0.138920412)) - 0.33329538)
    )
    angle = where(up > across, math.pi / 2 - angle, angle)
    angle = where(x < 0, math.pi - angle, angle)
    return where(y < 0, 0 - angle, angle)


@inline
def _saturation(red: Vector, green: Vector, blue: Vector) -> Vector:
    most, least = at_least(at_least(red, green), blue), at_most(at_most(red, green), blue)
    return (at_least(most, 1e-10) - at_least(least, 1e-10)) / at_least(most, 0.01)


@inline
def _size(value: Vector) -> Vector:
    return at_least(value, 0 - value)


@inline
def _finite(value: Vector) -> Vector:
    return clamp(value, -_LARGEST, _LARGEST)
