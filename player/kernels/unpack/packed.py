"""Reads RGBE, half and float pixels."""

import numpy as np

from ..simd.compiling import inline
from ..simd.maths import HUGE, MANTISSA_BITS
from ..simd.memory import Memory, load, load_rgb, prefetch
from ..simd.vectors import LANES, at_most, every, from_bits, to_float, where
from .rows import Matrix, Rgb, Row, set_rgb, transform

_CACHE_LINE = 64  # bytes


@inline
def read_rgbe(words: Memory, columns: range, row: Row) -> None:
    for index, x in enumerate(columns):
        word = load(words, x, LANES)
        # As a float's exponent field, the byte is 2^(exponent − 127), and 0 gives 0.
        scale = from_bits(word >> 1 & 255 << MANTISSA_BITS) * 2.0**-9
        scale = at_most(scale, 2.0 ** (255 - 136))  # 255 gives Inf
        red, green, blue = word & 255, word >> 8 & 255, word >> 16 & 255
        rgb = to_float(red) * scale, to_float(green) * scale, to_float(blue) * scale
        set_rgb(row, index * LANES, rgb)


@inline
def read_floats(
    items: Memory,
    below: Memory,
    size: int,
    columns: range,
    needs_matrix: bool,
    matrix: Matrix,
    row: Row,
) -> None:
    """Also applies the primaries' matrix, which must not spread a NaN or an infinity.

    The row `below`, with pixels of `size` bytes, is fetched while the caller works on this one.
    """
    for index, x in enumerate(columns):
        for at in range(0, size * LANES, _CACHE_LINE):
            prefetch(below, x * size + at)
        red, green, blue = rgb = load_rgb(items, x)
        if not every((red + green + blue) * 0 < 1):  # Only NaN and infinities fail.
            rgb = _sanitise(rgb, matrix)
        elif needs_matrix:
            rgb = transform(matrix, rgb)
        set_rgb(row, index * LANES, rgb)


@inline
def _sanitise(rgb: Rgb, matrix: Matrix) -> Rgb:
    has_red, has_green, has_blue = rgb[0] * 0 < 1, rgb[1] * 0 < 1, rgb[2] * 0 < 1
    finite = where(has_red, rgb[0], 0), where(has_green, rgb[1], 0), where(has_blue, rgb[2], 0)
    red, green, blue = transform(matrix, finite)
    white = (rgb[0] > HUGE) | (rgb[1] > HUGE) | (rgb[2] > HUGE)
    return (
        where(white, np.inf, where(has_red, red, 0)),
        where(white, np.inf, where(has_green, green, 0)),
        where(white, np.inf, where(has_blue, blue, 0)),
    )
