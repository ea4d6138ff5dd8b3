"""Looks colours up in a 3D LUT."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...colour.gamuts import IDENTITY
from ...kernels.simd.compiling import inline
from ...kernels.simd.maths import MANTISSA_BITS, clamp
from ...kernels.simd.memory import look_up_rgb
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
from ...tonemapping.tone_map import SHAPER_STOPS, SHAPER_TOE, ColourLut

_TOE_BITS = int(np.float32(SHAPER_TOE).view(np.int32))


class KernelCube(NamedTuple):
    """A `ColourLut` as a kernel argument."""

    values: Floats = np.zeros(0, np.float32)
    size: int = 0
    matrix: Matrix = flat(IDENTITY)
    logarithmic: bool = False
    offset: float = 0.0


def kernel_cube(lut: ColourLut) -> KernelCube:
    shaping = flat(lut.matrix), lut.logarithmic, float(lut.offset)
    return KernelCube(lut.values.ravel(), len(lut.values), *shaping)


@inline
def look_up_row(cube: KernelCube, row: Row, end: int) -> None:
    """In place. A pixel with +Inf keeps it."""
    to_blue, to_green, to_red = 4, 4 * cube.size, 4 * cube.size**2  # floats to the next knot
    for at in range(0, end, LANES):
        given = get_rgb(row, at)
        red, green, blue = transform(cube.matrix, given)
        (i, r), (j, g), (k, b) = _knot(cube, red), _knot(cube, green), _knot(cube, blue)
        # The tetrahedron's corners: a step along the largest fraction's axis, then the middle's.
        most, least = at_least(at_least(r, g), b), at_most(at_most(r, g), b)
        middle = r + g + b - most - least
        first = i * to_red + j * to_green + k * to_blue
        last = first + (to_red + to_green + to_blue)
        second = where(
            r >= most, first + to_red, where(g >= most, first + to_green, first + to_blue)
        )
        third = where(least >= b, last - to_blue, where(least >= g, last - to_green, last - to_red))
        kept = where(given[1] < np.inf, 0, np.inf)
        total = _added((kept, kept, kept), cube.values, first, 1 - most)
        total = _added(total, cube.values, second, most - middle)
        total = _added(total, cube.values, third, middle - least)
        set_rgb(row, at, _added(total, cube.values, last, least))


@inline
def _knot(cube: KernelCube, value: Vector) -> tuple[Vector, Vector]:
    """The knot below, and how far the value is toward the next."""
    value = value + cube.offset
    if cube.logarithmic:
        bits = bits_of(at_least(value, 0) + SHAPER_TOE) - _TOE_BITS
        value = to_float(bits) * (1 / (SHAPER_STOPS << MANTISSA_BITS))
    position = clamp(value, 0, 1) * (cube.size - 1)
    knot = at_most(truncate(position), cube.size - 2)
    return knot, position - to_float(knot)


@inline
def _added(total: Rgb, values: Floats, index: Vector, weight: Vector) -> Rgb:
    red, green, blue = look_up_rgb(values, index)
    return total[0] + red * weight, total[1] + green * weight, total[2] + blue * weight
