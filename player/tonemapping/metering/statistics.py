"""A frame's statistics, in one pass over its pixels."""

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Floats
from ...kernels.simd.compiling import inline, kernel
from ...kernels.simd.maths import HUGE, MANTISSA, MANTISSA_BITS, ONE, log2
from ...kernels.simd.memory import load, pointer, store
from ...kernels.simd.vectors import (
    LANES,
    at_least,
    at_most,
    bits_of,
    every,
    filled,
    from_bits,
    to_float,
    where,
)
from ...kernels.unpack.forms import YCBCR, Pixels, pixels_of
from ...kernels.unpack.luminance import read_luminance
from ...kernels.unpack.rows import Row, new_floats, new_row
from ...model.frame import Frame
from ...model.stats import BINS_PER_STOP, DARKEST_LIT, GRID_SHAPE, Stats

# Large frames are subsampled to about this many pixels, evenly over all rows and columns.
_VIDEO_SAMPLES = 500_000  # for every statistic of a Y'CbCr frame
_HISTOGRAM_SAMPLES = 250_000
_SMALL = 1_000_000  # pixels: up to this, all that are metered go into the histogram
_SPARSEST_VIDEO = 8  # one vector in this many, so that no sizeable highlight slips through
_FEWEST_LIT_SAMPLES = 20_000  # With fewer, as in a field of stars, every pixel is metered.
_GOLDEN = 40503  # 2^16 over the golden ratio: its multiples fall evenly, with no short period

_LEVEL_SHIFT = MANTISSA_BITS - 8  # A float's leading bits sort it into 256 levels a stop.
_LEVELS = 255 << MANTISSA_BITS >> _LEVEL_SHIFT
_SUM_SCALE = 2.0**-32  # keeps a float32 sum of the greatest luminances finite
_LONGEST_PRODUCT = 64  # rows: so many mantissas, each below 2, cannot overflow
_GRID_ROWS, _GRID_COLUMNS = GRID_SHAPE
# The bin of each level's middle, from the start of its stop.
_BINS_IN_STOP = (np.log2(1 + (np.arange(256) + 0.5) / 256) * BINS_PER_STOP).astype(np.int64)
_LN_2 = math.log(2)

_Fields = tuple[float, float, float, float, float, int, Floats, Floats, Floats]


class _Columns(NamedTuple):
    """Running totals down each column. The log of a product costs one log, not one a pixel."""

    mantissas: Floats  # their product
    exponents: Floats  # their sum
    lit: Floats  # the count


class _Totals(NamedTuple):
    stops: Floats  # Σ log2 Y in each cell of the grid
    lit: Floats  # the count in each cell
    light: Floats  # Σ Y · _SUM_SCALE, in each lane
    least: Floats  # in each lane
    most: Floats
    levels: Array  # Level 0 counts the unlit pixels.


def meter(frame: Frame) -> Stats:
    """Only the histogram comes from a subsample, except in video, where every statistic does."""
    pixels = pixels_of(frame)
    count = pixels.width * pixels.height
    vector_step = 1
    if pixels.form == YCBCR:
        vector_step = min(max(round(count / _VIDEO_SAMPLES), 1), _SPARSEST_VIDEO)
    level_step = max(count // vector_step // _HISTOGRAM_SAMPLES, 1) if count > _SMALL else 1
    fields, lit_samples = _measure(pixels, vector_step, level_step)
    is_subsampled = vector_step > 1 or (level_step > 1 and fields[0] > 0)
    if is_subsampled and lit_samples < _FEWEST_LIT_SAMPLES:
        fields, _ = _measure(pixels, 1, 1)
    return Stats(*fields)


@kernel
def _measure(pixels: Pixels, vector_step: int, level_step: int) -> tuple[_Fields, int]:
    """The fields of `Stats`, and about how many lit pixels its histogram has."""
    row, sums = new_row(pixels.width), new_floats(3, pixels.width)
    running = _Columns(sums[0], sums[1], sums[2])
    running.mantissas.fill(1)
    totals = _Totals(
        np.zeros(GRID_SHAPE),
        np.zeros(GRID_SHAPE),
        np.zeros(LANES),
        np.full(LANES, np.inf, np.float32),
        np.zeros(LANES, np.float32),
        np.zeros(_LEVELS, np.int32),
    )
    metered = _add_frame(pixels, vector_step, level_step, row, running, totals)
    return _fields(totals, metered), metered // level_step - totals.levels[0]


@kernel
def _fields(totals: _Totals, metered: int) -> _Fields:
    log_sums, counts = np.empty(GRID_SHAPE, np.float32), np.empty(GRID_SHAPE, np.float32)
    stops = count = light = peak = 0.0
    for cell in np.ndindex(GRID_SHAPE):
        log_sums[cell], counts[cell] = totals.stops[cell] * _LN_2, totals.lit[cell]
        stops, count = stops + float(totals.stops[cell]), count + float(totals.lit[cell])
    if not count:
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0, np.zeros(0, np.float32), log_sums, counts
    minimum = np.inf
    for lane in range(LANES):
        minimum, peak = min(minimum, totals.least[lane]), max(peak, totals.most[lane])
        light += totals.light[lane]
    average = min(max(2 ** (stops / count), minimum), peak)
    mean = min(max(light / count / _SUM_SCALE, average), peak)
    first_bin, fractions = _histogram(totals.levels, minimum, peak)
    return average, mean, minimum, peak, count / metered, first_bin, fractions, log_sums, counts


@kernel
def _histogram(levels: Array, minimum: float, peak: float) -> tuple[int, Floats]:
    """The first bin, and each bin's fraction."""
    first, last = _level(minimum), _level(peak)
    lowest, highest = _bin(minimum), _bin(peak)
    counts, total = np.zeros(highest + 1 - lowest, np.int64), 0
    for level in range(first, last + 1):
        stop, step = divmod(level, len(_BINS_IN_STOP))
        own = (stop - 127) * BINS_PER_STOP + _BINS_IN_STOP[step]
        counts[min(max(own, lowest), highest) - lowest] += levels[level]
        total += levels[level]
    start, end = 0, len(counts)
    while end > 1 and not counts[end - 1]:
        end -= 1
    while start < end - 1 and not counts[start]:
        start += 1
    fractions = np.empty(end - start, np.float32)
    for at in range(start, end):
        fractions[at - start] = counts[at] / max(total, 1)
    return lowest + start, fractions


@inline
def _level(luminance: float) -> int:
    return int(np.float32(luminance).view(np.int32)) >> _LEVEL_SHIFT


@inline
def _bin(luminance: float) -> int:
    return math.floor(math.log2(luminance) * BINS_PER_STOP)


@inline
def _add_frame(
    pixels: Pixels, vector_step: int, level_step: int, row: Row, running: _Columns, totals: _Totals
) -> int:
    """Returns the number of pixels metered."""
    width, height = pixels.width, pixels.height
    bits = pointer(row.luminance, 0, np.uint32)
    metered = 0
    for y in range(height):
        columns = range(y % vector_step * LANES, width, vector_step * LANES)
        if len(columns):
            read_luminance(pixels, y, columns, row)
            count = _add_row(row, columns, running, totals)
            for at in range((y * _GOLDEN & 0xFFFF) * level_step >> 16, count, level_step):
                totals.levels[np.uintp(bits[at] >> _LEVEL_SHIFT)] += 1
            metered += count
        grid_row = y * _GRID_ROWS // height
        if (y + 1) * _GRID_ROWS // height > grid_row or (y + 1) % _LONGEST_PRODUCT == 0:
            _move_to_cells(running, width, totals, grid_row)
    return metered


@inline
def _add_row(row: Row, columns: range, running: _Columns, totals: _Totals) -> int:
    """Returns the number of pixels, and leaves their luminance in `row`: 0 for those not lit."""
    last = columns.start + (len(columns) - 1) * columns.step
    end = len(columns) * LANES
    count = end - max(last + LANES - columns.stop, 0)
    for at in range(count, end):
        row.luminance[at] = 0

    least, most = load(totals.least, 0, LANES), load(totals.most, 0, LANES)
    total = filled(0, LANES)
    for index, x in enumerate(columns):
        light = factor = low = load(row.luminance, index * LANES, LANES)
        lit = (light >= DARKEST_LIT) & (light < np.inf)
        counted = filled(1, LANES)
        if not every(lit):
            light, factor, low = where(lit, light, 0), where(lit, light, 1), where(lit, light, HUGE)
            counted = where(lit, 1, 0)
            store(row.luminance, index * LANES, light)
        least, most = at_most(low, least), at_least(light, most)
        total += light * _SUM_SCALE
        bits = bits_of(factor)
        mantissa, exponent = from_bits(bits & MANTISSA | ONE), to_float(bits - ONE >> MANTISSA_BITS)
        store(running.mantissas, x, load(running.mantissas, x, LANES) * mantissa)
        store(running.exponents, x, load(running.exponents, x, LANES) + exponent)
        store(running.lit, x, load(running.lit, x, LANES) + counted)
    store(totals.least, 0, least)
    store(totals.most, 0, most)
    store(row.display, 0, total)
    for lane in range(LANES):
        totals.light[lane] += row.display[lane]
    return count


@inline
def _move_to_cells(running: _Columns, width: int, totals: _Totals, grid_row: int) -> None:
    mantissas, exponents, counts = running
    for x in range(0, width, LANES):
        store(mantissas, x, log2(load(mantissas, x, LANES)))
    x = 0
    for cell in range(_GRID_COLUMNS):
        stops = lit = 0.0
        while x * _GRID_COLUMNS < (cell + 1) * width:
            stops += np.float64(exponents[x]) + mantissas[x]
            lit += counts[x]
            mantissas[x], exponents[x], counts[x] = 1, 0, 0
            x += 1
        totals.stops[grid_row, cell] += stops
        totals.lit[grid_row, cell] += lit
