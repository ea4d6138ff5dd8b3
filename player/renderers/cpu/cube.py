"""Looks colours up in a 3D LUT."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...colour.gamuts import IDENTITY
from ...kernels.simd.compiling import inline
from ...kernels.simd.maths import MANTISSA_BITS, clamp
from ...kernels.simd.memory import Memory, look_up_rgb
from ...kernels.simd.vectors import (
    LANES,
    Vector,
    at_least,
    at_most,
    bits_of,
    to_float,
    truncate,
    where,
)
from ...kernels.unpack.rows import Matrix, Rgb, Row, flat, get_rgb, set_rgb, transform
from ...tonemapping.tone_map import SHAPER_TOE, ColourLut

_TOE_BITS = int(np.float32(SHAPER_TOE).view(np.int32))


class KernelCube(NamedTuple):
    """A `ColourLut` as a kernel argument."""

    values: Floats = np.zeros(0, np.float32)
    size: int = 0
    matrix: Matrix = flat(IDENTITY)
    logarithmic: bool = False
    offset: float = 0.0
    per_bit: float = 0.0  # from a float's bits to the logarithmic shaper's 0 to 1


def kernel_cube(lut: ColourLut) -> KernelCube:
    shaping = flat(lut.matrix), lut.logarithmic, float(lut.offset)
    per_bit = 1 / (lut.stops << MANTISSA_BITS)
    return KernelCube(lut.values.ravel(), len(lut.values), *shaping, per_bit)


@inline
def look_up_row(cube: KernelCube, row: Row, end: int) -> None:
    """In place. A pixel with +Inf keeps it."""
    for at in range(0, end, LANES):
        given = get_rgb(row, at)
        red, green, blue = transform(cube.matrix, given)
        shaped = _shaped(cube, red), _shaped(cube, green), _shaped(cube, blue)
        red, green, blue = tetrahedral(cube.values, cube.size, shaped)
        kept = where(given[1] < np.inf, 0, np.inf)
        set_rgb(row, at, (red + kept, green + kept, blue + kept))


@inline
def _shaped(cube: KernelCube, value: Vector) -> Vector:
    value = value + cube.offset
    if cube.logarithmic:
        bits = bits_of(at_least(value, 0) + SHAPER_TOE) - _TOE_BITS
        value = to_float(bits) * cube.per_bit
    return value


@inline
def tetrahedral(values: Memory, size: int, rgb: Rgb) -> Rgb:
    to_blue, to_green, to_red = 4, 4 * size, 4 * size**2  # floats to the next knot
    (i, r), (j, g), (k, b) = knot_of(rgb[0], size), knot_of(rgb[1], size), knot_of(rgb[2], size)
    # The tetrahedron's corners: a step along the largest fraction's axis, then the middle's.
    most, least = at_least(at_least(r, g), b), at_most(at_most(r, g), b)
    middle = r + g + b - most - least
    first = i * to_red + j * to_green + k * to_blue
    last = first + (to_red + to_green + to_blue)
    second = where(r >= most, first + to_red, where(g >= most, first + to_green, first + to_blue))
    third = where(least >= b, last - to_blue, where(least >= g, last - to_green, last - to_red))
    zero = r * 0
    total = _added((zero, zero, zero), values, first, 1 - most)
    total = _added(total, values, second, most - middle)
    total = _added(total, values, third, middle - least)
    return _added(total, values, last, least)


@inline
def trilinear(values: Memory, size: int, rgb: Rgb) -> Rgb:
    (i, r), (j, g), (k, b) = knot_of(rgb[0], size), knot_of(rgb[1], size), knot_of(rgb[2], size)
    first, zero = ((i * size + j) * size + k) * 4, r * 0
    total = zero, zero, zero
    for corner in range(8):
        red, green, blue = corner >> 2, corner >> 1 & 1, corner & 1
        weight = (r if red else 1 - r) * (g if green else 1 - g) * (b if blue else 1 - b)
        total = _added(total, values, first + ((red * size + green) * size + blue) * 4, weight)
    return total


@inline
def knot_of(value: Vector, size: int) -> tuple[Vector, Vector]:
    """The knot below a value from 0 to 1, and how far it is toward the next."""
    position = clamp(value, 0, 1) * (size - 1)
    knot = at_most(truncate(position), size - 2)
    return knot, position - to_float(knot)


@inline
def _added(total: Rgb, values: Memory, index: Vector, weight: Vector) -> Rgb:
    red, green, blue = look_up_rgb(values, index)
    return total[0] + red * weight, total[1] + green * weight, total[2] + blue * weight
