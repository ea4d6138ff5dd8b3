"""Finds each pixel's display luminance, by whichever kind of curve the tone map has."""

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Size
from ...colour.luts.chain import Chain
from ...kernels.simd.compiling import inline, kernel
from ...kernels.simd.maths import MANTISSA_BITS, TINY, clamp, interpolate, log2
from ...kernels.simd.memory import interleave, load, load_lines, padded, pointer, store
from ...kernels.simd.vectors import (
    LANES,
    Vector,
    at_least,
    bits_of,
    every,
    from_bits,
    lane_numbers,
    where,
)
from ...kernels.unpack.rows import Plane, Row, get_rgb, luminance_of, plane_of, row_start, set_rgb
from ...tonemapping.tone_map import ColourLut, Curve, GainGrid, GainMap, Lut
from .chain import KernelChain, follow_chain, kernel_chain
from .cube import KernelCube, kernel_cube, look_up_row
from .grid import KernelGrid, kernel_grid, slice_grid

_NO_GAIN_MAP = plane_of(np.zeros((1, 1), np.float32))
_EMPTY = np.zeros(0, np.float32)
_CHORD_TOLERANCE = 5e-5  # of the display luminance, at a chord's middle: 1/100 of an 8-bit code
_MOST_STOPS = 126  # from 1, either way: the range of normal floats


class Knots(NamedTuple):
    """A `Lut`."""

    values: Floats = _EMPTY  # with the last one twice
    low: float = 0.0
    per_stop: float = 0.0
    inverse_first: float = 0.0  # 1 / Y of the first
    exponents: Floats = _EMPTY  # of its corrections of colour, if it has any, like `values`
    gains: Floats = _EMPTY


class Chords(NamedTuple):
    """The same LUT as straight lines in Y, which need no logarithm.

    The leading bits of Y as a float choose the line. It is NaN where the curve bends too sharply.
    """

    lines: Floats = _EMPTY  # pairs of intercept and slope
    shift: int = 0
    first: int = 0  # the shifted bits of the first line
    last: int = 0


class KernelCurve(NamedTuple):
    """A curve as a kernel argument. Of these, the first that is not empty is used."""

    grid: KernelGrid = KernelGrid()
    cube: KernelCube = KernelCube()
    chain: KernelChain = KernelChain()
    chords: Chords = Chords()
    knots: Knots = Knots()
    gain_map: Plane = _NO_GAIN_MAP


def kernel_curve(curve: Curve, size: Size, *, precise: bool) -> KernelCurve:
    """`precise` is for output of more than 8 bits."""
    if isinstance(curve, GainMap) and curve.values.shape == size[::-1]:
        return KernelCurve(gain_map=plane_of(np.asarray(curve.values, np.float32)))
    if isinstance(curve, GainGrid):
        return KernelCurve(grid=kernel_grid(curve, size))
    if isinstance(curve, ColourLut):
        return KernelCurve(cube=kernel_cube(curve))
    if isinstance(curve, Chain):
        return KernelCurve(chain=kernel_chain(curve))
    if not isinstance(curve, Lut):
        raise ValueError("the CPU back end needs a table, or a map of the frame's size")
    low, high = float(curve.low), float(curve.high)
    values = np.append(curve.values, curve.values[-1]).astype(np.float32, copy=False)
    per_stop = (len(curve.values) - 1) / max(high - low, 1e-9)
    knots = Knots(values, low, per_stop, 2 ** -max(low, -_MOST_STOPS))
    if curve.corrections is not None:
        exponents, gains = (np.append(each, each[-1]) for each in curve.corrections)
        knots = knots._replace(exponents=exponents, gains=gains)
    fits = -_MOST_STOPS < low < high < _MOST_STOPS
    chords = _chords(knots, high) if fits and not precise else Chords()
    return KernelCurve(chords=chords, knots=knots)


def _chords(knots: Knots, high: float) -> Chords:
    # About one line to a knot, and a whole line beyond each end, where the LUT is straight.
    shift = max(MANTISSA_BITS - math.ceil(math.log2(knots.per_stop)), 1)
    bits = np.exp2([knots.low, high]).astype(np.float32).view(np.int32).tolist()
    first, last = (bits[0] >> shift) - 1, (bits[1] >> shift) + 2
    chords = Chords(np.empty(2 * padded(last - first + 1), np.float32), shift, first, last)
    _fill_chords(knots, chords)
    return chords


@kernel
def _fill_chords(knots: Knots, chords: Chords) -> None:
    lines, shift, first, last = chords
    for line in range(0, last - first + 1, LANES):
        bits = lane_numbers() + (first + line) << shift
        start, end = from_bits(bits), from_bits(bits + (1 << shift))
        middle = from_bits(bits + (1 << shift - 1))
        before, between = _from_knots(knots, start), _from_knots(knots, middle)
        slope = (_from_knots(knots, end) - before) / (end - start)
        intercept = before - slope * start
        error, allowed = intercept + slope * middle - between, between * _CHORD_TOLERANCE
        slope = where(allowed >= at_least(error, 0 - error), slope, np.nan)
        store(lines, 2 * line, interleave(intercept, slope))
    # These two serve every Y beyond them, so they must be exact.
    lines[0], lines[1] = 0, knots.values[0] * knots.inverse_first
    lines[2 * (last - first)], lines[2 * (last - first) + 1] = knots.values[-1], 0


@inline
def among_knots(knots: Knots, luminance: Vector) -> Vector:
    position = (log2(at_least(luminance, TINY)) - knots.low) * knots.per_stop
    return clamp(position, 0, len(knots.values) - 2)


@inline
def _from_knots(knots: Knots, luminance: Vector) -> Vector:
    display = interpolate(knots.values, among_knots(knots, luminance))
    return display * clamp(luminance * knots.inverse_first, 0, 1)


@inline
def apply_curve(curve: KernelCurve, y: int, columns: range, row: Row, strip: Floats) -> None:
    """Fill `row.display`, which is 0 where Y is not above 0, and but for a grid `row.luminance`."""
    grid, cube, chain, chords, knots, gain_map = curve
    end = len(columns) * LANES
    if grid.levels:
        slice_grid(grid, y, columns, row, strip)
        return
    if cube.size:
        look_up_row(cube, row, end)
    if len(chain.tables):
        _follow_keeping_infinity(chain, row, end)
    if len(chords.lines):
        _follow_chords(chords, knots, row, end)
        return
    for at in range(0, end, LANES):
        luminance = luminance_of(get_rgb(row, at))
        if cube.size or len(chain.tables):
            display = luminance
        elif len(knots.values):
            display = _from_knots(knots, luminance)
        else:
            mapped = pointer(row_start(gain_map, y), 0, np.float32)
            display = where(luminance > 0, load(mapped, columns.start + at, LANES), 0)
        store(row.luminance, at, luminance)
        store(row.display, at, display)


@inline
def _follow_keeping_infinity(chain: KernelChain, row: Row, end: int) -> None:
    for at in range(0, end, LANES):
        store(row.display, at, where(load(row.green, at, LANES) < np.inf, 0, np.inf))
    follow_chain(chain, row, end)
    for at in range(0, end, LANES):
        (red, green, blue), kept = get_rgb(row, at), load(row.display, at, LANES)
        set_rgb(row, at, (red + kept, green + kept, blue + kept))


@inline
def _follow_chords(chords: Chords, knots: Knots, row: Row, end: int) -> None:
    for at in range(0, end, LANES):
        luminance = luminance_of(get_rgb(row, at))
        store(row.luminance, at, luminance)
        store(row.display, at, clamp(bits_of(luminance) >> chords.shift, chords.first, chords.last))
    lines = pointer(chords.lines, -2 * chords.first, np.float32)
    for at in range(0, end, LANES):
        luminance = load(row.luminance, at, LANES)
        intercept, slope = load_lines(lines, row.display, at)
        display = intercept + slope * luminance
        if not every(display > -np.inf):
            display = _from_knots(knots, luminance)
        store(row.display, at, at_least(display, 0))
