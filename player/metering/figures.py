"""A frame's statistics, in one pass over its pixels."""

import math
from typing import NamedTuple

import numpy as np

from .. import unpack
from ..arrays import Array, Floats
from ..frame import Frame
from ..simd.compiling import kernel, routine
from ..simd.maths import HUGE, log2
from ..simd.memory import load, store
from ..simd.vectors import LANES, at_least, at_most, truncate, where
from ..stats import BINS_PER_STOP, DARKEST_LIT, GRID_SHAPE, Stats
from ..unpack import Pixels, Row, get_rgb, luminance_of, read_row

# Large frames are thinned to about this many pixels, evenly over all rows and columns.
_VIDEO_SAMPLES = 500_000  # for every figure of a Y'CbCr frame
_HISTOGRAM_SAMPLES = 250_000
_SPARSEST_VIDEO = 8  # one vector in this many, so that no highlight of any size slips through
_FEWEST_LIT_SAMPLES = 20_000  # With fewer, as in a field of stars, every pixel is metered.

_FIRST_BIN = round(math.log2(DARKEST_LIT)) * BINS_PER_STOP
_UNLIT_BIN = 128 * BINS_PER_STOP - _FIRST_BIN + 1
_SUM_SCALE = 2.0**-32  # keeps a float32 sum of the greatest luminances finite
_GOLDEN = 40503  # 2^16 over the golden ratio: its multiples fall evenly, with no short period
_GRID_ROWS, _GRID_COLUMNS = GRID_SHAPE


class _Columns(NamedTuple):
    """Sums down each column of pixels, through one row of the grid."""

    stops: Floats
    light: Floats
    lit: Floats


class _Totals(NamedTuple):
    cells: Floats  # the sums of `_Columns`, in each cell of the grid
    least: Floats  # in each lane
    most: Floats
    histogram: Array


def meter(frame: Frame) -> Stats:
    """Only the histogram comes from a subsample, except in video, where every figure does."""
    pixels = unpack.pixels_of(frame)
    count = pixels.width * pixels.height
    vector_step = 1
    if pixels.form == unpack.YCBCR:
        vector_step = min(max(round(count / _VIDEO_SAMPLES), 1), _SPARSEST_VIDEO)
    bin_step = max(count // vector_step // _HISTOGRAM_SAMPLES, 1)
    totals, metered = _totals(pixels, vector_step, bin_step)
    thinned = vector_step > 1 or (bin_step > 1 and totals.most.any())
    if thinned and totals.histogram[:_UNLIT_BIN].sum() < _FEWEST_LIT_SAMPLES:
        totals, metered = _totals(pixels, 1, 1)
    return _stats(totals, metered)


def _totals(pixels: Pixels, vector_step: int, bin_step: int) -> tuple[_Totals, int]:
    totals = _Totals(
        cells=np.zeros((len(_Columns._fields), *GRID_SHAPE)),
        least=np.full(LANES, np.inf, np.float32),
        most=np.zeros(LANES, np.float32),
        histogram=np.zeros(_UNLIT_BIN + 1, np.int32),
    )
    stops, light, lit, bins = unpack.new_floats(4, pixels.width)
    room = unpack.new_row(pixels.width), _Columns(stops, light, lit), bins.view(np.uint32)
    return totals, _add_frame(pixels, vector_step, bin_step, *room, totals)


def _stats(totals: _Totals, metered: int) -> Stats:
    stops, light, lit = totals.cells
    grid = (stops * math.log(2)).astype(np.float32), lit.astype(np.float32)
    count = float(lit.sum())
    if not count:
        return Stats(0, 0, 0, 0, 0, 0, np.zeros(0, np.float32), *grid)
    minimum, peak = float(totals.least.min()), float(totals.most.max())
    average = min(max(2 ** (float(stops.sum()) / count), minimum), peak)
    mean = min(max(float(light.sum()) / count / _SUM_SCALE, average), peak)
    used = np.flatnonzero(totals.histogram[:_UNLIT_BIN])
    bins = totals.histogram[used[0] : used[-1] + 1]
    fractions = (bins / bins.sum()).astype(np.float32)
    first_bin = _FIRST_BIN + int(used[0])
    return Stats(average, mean, minimum, peak, count / metered, first_bin, fractions, *grid)


@kernel
def _add_frame(
    pixels: Pixels,
    vector_step: int,
    bin_step: int,
    row: Row,
    sums: _Columns,
    bins: Array,
    totals: _Totals,
) -> int:
    """Gives the number of pixels metered."""
    width, height = pixels.width, pixels.height
    metered = 0
    for y in range(height):
        columns = range(y % vector_step * LANES, width, vector_step * LANES)
        if len(columns):
            read_row(pixels, y, columns, row)
            count = _add_row(row, columns, sums, bins, totals)
            for at in range((y * _GOLDEN & 0xFFFF) * bin_step >> 16, count, bin_step):
                totals.histogram[bins[np.uintp(at)]] += 1
            metered += count
        grid_row = y * _GRID_ROWS // height
        if (y + 1) * _GRID_ROWS // height > grid_row:
            _move_to_cells(sums, width, totals.cells, grid_row)
    return metered


@routine
def _add_row(row: Row, columns: range, sums: _Columns, bins: Array, totals: _Totals) -> int:
    """Leaves each pixel's histogram bin in `bins`, and gives the number of pixels."""
    end = len(columns) * LANES
    count = end - max(columns.start + (len(columns) - 1) * columns.step + LANES - columns.stop, 0)
    unpack.blacken(row, count, end)

    least, most = load(totals.least, 0, LANES), load(totals.most, 0, LANES)
    for index, x in enumerate(columns):
        luminance = luminance_of(get_rgb(row, index * LANES))
        lit = (luminance >= DARKEST_LIT) & (luminance < np.inf)
        light = where(lit, luminance, 0)
        stops = where(lit, log2(luminance), 0)
        least, most = at_most(where(lit, luminance, HUGE), least), at_least(light, most)
        store(sums.stops, x, load(sums.stops, x, LANES) + stops)
        store(sums.light, x, load(sums.light, x, LANES) + light * _SUM_SCALE)
        store(sums.lit, x, load(sums.lit, x, LANES) + where(lit, 1, 0))
        place = where(lit, stops * BINS_PER_STOP - _FIRST_BIN, _UNLIT_BIN)
        store(bins, index * LANES, truncate(place))
    store(totals.least, 0, least)
    store(totals.most, 0, most)
    return count


@routine
def _move_to_cells(sums: _Columns, width: int, cells: Floats, grid_row: int) -> None:
    for figure in range(len(sums)):
        values = sums[figure]
        for cell in range(_GRID_COLUMNS):
            total = 0.0
            for x in range(
                -(-cell * width // _GRID_COLUMNS), -(-(cell + 1) * width // _GRID_COLUMNS)
            ):
                total += values[x]
                values[x] = 0
            cells[figure, grid_row, cell] = total
