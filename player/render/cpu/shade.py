"""Applies a tone to a row of linear pixels, up to and including the transfer function."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Size
from ...simd.compiling import inline, routine
from ...simd.maths import TINY, clamp, interpolate, log2, power
from ...simd.memory import load, pointer, store
from ...simd.vectors import LANES, Vector, at_least, at_most, every, where
from ...tone import Map, Table, Tone
from ...unpack import Plane, Rgb, Row, get_rgb, luminance_of, plane_of, row_start, set_rgb

_NO_MAP = plane_of(np.zeros((1, 1), np.float32))
_NO_TABLE = np.zeros(0, np.float32)
_BRIGHTEST = 2.0**60  # Display luminance is held to this, so that no product overflows.


class Shading(NamedTuple):
    """A tone as kernels take it."""

    table: Floats  # with its last value twice; empty for a map
    low: float  # log2 Y of the first knot
    knots_per_stop: float
    map: Plane
    saturation: float
    keep_hue: bool
    transfer: tuple[float, float, float, float]


def shading_of(tone: Tone, size: Size) -> Shading:
    curve, transfer = tone.curve, tone.transfer
    shape = (
        float(transfer.power),
        float(transfer.offset),
        float(transfer.start),
        float(transfer.slope),
    )
    colour = float(tone.saturation), bool(tone.keep_hue), shape
    if isinstance(curve, Table):
        table = np.append(curve.values, curve.values[-1]).astype(np.float32, copy=False)
        knots_per_stop = (len(curve.values) - 1) / max(float(curve.high - curve.low), 1e-9)
        return Shading(table, float(curve.low), knots_per_stop, _NO_MAP, *colour)
    if isinstance(curve, Map) and curve.values.shape == size[::-1]:
        return Shading(_NO_TABLE, 0.0, 0.0, plane_of(np.asarray(curve.values, np.float32)), *colour)
    raise ValueError("the CPU back end needs a table, or a map of the frame's size")


@routine
def shade_row(shading: Shading, y: int, columns: range, row: Row) -> None:
    """Turn what `read_row` left in `row` into display values from 0 to 1."""
    end = len(columns) * LANES
    if len(shading.table):
        _apply_table(shading, row, end)
        display = pointer(row.cb, 0, np.float32)
    else:
        display = pointer(row_start(shading.map, y), 4 * columns.start, np.float32)
    _colour(shading, display, row, end)
    for channel in range(3):
        _encode(shading.transfer, row[channel], end)


@inline
def _apply_table(shading: Shading, row: Row, end: int) -> None:
    last, scale = len(shading.table) - 2, 2.0**-shading.low
    for at in range(0, end, LANES):
        luminance = at_least(luminance_of(get_rgb(row, at)), TINY)
        position = (log2(luminance) - shading.low) * shading.knots_per_stop
        store(row.cb, at, clamp(position, 0, last))
        store(row.cr, at, at_most(luminance * scale, 1))
    for at in range(0, end, LANES):
        display = interpolate(shading.table, load(row.cb, at, LANES))
        store(row.cb, at, display * load(row.cr, at, LANES))


@inline
def _colour(shading: Shading, displays: Floats, row: Row, end: int) -> None:
    for at in range(0, end, LANES):
        red, green, blue = rgb = get_rgb(row, at)
        luminance, display = luminance_of(rgb), at_most(load(displays, at, LANES), _BRIGHTEST)
        lowest = at_most(at_most(red, green), at_most(blue, 0))
        inverse = 1 / at_least(luminance - lowest, TINY)
        red, green, blue = (
            (red - lowest) * inverse,
            (green - lowest) * inverse,
            (blue - lowest) * inverse,
        )
        if shading.saturation != 1:
            red = power(red, shading.saturation)
            green = power(green, shading.saturation)
            blue = power(blue, shading.saturation)
        display = where(luminance > 0, display, 0)
        red, green, blue = red * display, green * display, blue * display
        if shading.keep_hue:
            red, green, blue = _keep_hue((red, green, blue), display)
        finite = luminance < np.inf
        set_rgb(row, at, (where(finite, red, 1), where(finite, green, 1), where(finite, blue, 1)))


@inline
def _keep_hue(rgb: Rgb, display: Vector) -> Rgb:
    red, green, blue = rgb
    top = at_least(at_least(red, green), blue)
    if every(top < 1):
        return rgb
    grey = at_most(display, 1)
    kept = where(top > 1, (1 - grey) / (top - grey), 1)
    grey = grey - grey * kept
    return grey + red * kept, grey + green * kept, grey + blue * kept


@inline
def _encode(transfer: tuple[float, float, float, float], values: Floats, end: int) -> None:
    exponent, offset, start, slope = transfer
    for at in range(0, end, LANES):
        light = clamp(load(values, at, LANES), 0, 1)
        curved = (power(light, exponent) - 1) * (1 + offset) + 1
        store(values, at, where(light > start, curved, light * slope))
