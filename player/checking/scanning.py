"""One pass over a frame's pixels, for all that the checks need of them."""

import zlib
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Floats, Size
from ..kernels.simd.compiling import inline, kernel
from ..kernels.simd.memory import Memory, load, load_rgb, padded, pointer, store
from ..kernels.simd.vectors import LANES, at_least, bits_of, every, where
from ..kernels.unpack.forms import FLOAT, HALF, Pixels, pixels_of, read_row
from ..kernels.unpack.rows import (
    Row,
    get_rgb,
    luminance_of,
    new_floats,
    new_row,
    row_start,
    set_rgb,
)
from ..model.frame import Frame

BLOCK = 4  # pixels: the side of a square in `Scan.peaks`
TILE = 8  # and in `Scan.specks`
_MOST_CELLS = 48  # along the longer side
_LEAST_CELL = 4  # pixels each way
_ISOLATED = 2.5  # A speck is this many times as bright as any pixel two away from it.
_BRIGHTEST = 2.0**100  # keeps float32 sums finite
# A lossy codec rounds a channel that is next to nothing to just below 0, which is no fault.
_ROUNDING = 2.0**-10  # of the pixel's brightness
_LEAST_NEGATIVE = 2.0**-20
_RING = 8  # rows that are kept; a power of two, and at least five


class Scan(NamedTuple):
    """Brightness is a pixel's greatest channel. Faulty values count as 0."""

    size: Size
    checksum: int
    cells: Floats  # mean luminance, on a coarse grid
    peaks: Floats  # the greatest brightness in each block
    specks: Floats  # for each tile: its brightest speck or 0, the mean around that, x and y
    faults: Array  # for stored NaN, Inf and negative pixels: a count, and the first one's x and y


class _Work(NamedTuple):
    """Rows of the frame's width."""

    ring: Floats  # the latest rows' brightness, with a vector of zeros on either side
    sums: Floats  # luminance down each column, for each row of cells
    highs: Floats  # the greatest brightness down each column of this row of blocks
    hashes: Array


def scan(frame: Frame, slack: float = 1.0) -> Scan:
    """`slack` multiplies how far below 0 a value may be rounded."""
    width, height = frame.size
    side = max(max(width, height) / _MOST_CELLS, _LEAST_CELL)
    rows, columns = max(int(height / side), 1), max(int(width / side), 1)
    work = _Work(
        ring=new_floats(_RING, width + 2 * LANES),
        sums=new_floats(rows, width),
        highs=new_floats(1, width)[0],
        hashes=np.zeros(padded(width), np.int32),
    )
    peaks = np.zeros((-(-height // BLOCK), -(-width // BLOCK)), np.float32)
    specks = np.zeros((-(-height // TILE), -(-width // TILE), 4), np.float32)
    faults = np.zeros((3, 3), np.int64)
    _scan(pixels_of(frame), slack, new_row(width), work, peaks, specks, faults)

    edges = np.arange(columns + 1) * width // columns
    areas = np.outer(np.bincount(np.arange(height) * rows // height), np.diff(edges))
    cells = np.add.reduceat(work.sums[:, :width], edges[:-1], axis=1) / areas
    return Scan(frame.size, zlib.crc32(work.hashes[:width].data), cells, peaks, specks, faults)


@kernel
def _scan(
    pixels: Pixels,
    slack: float,
    row: Row,
    work: _Work,
    peaks: Floats,
    specks: Floats,
    faults: Array,
) -> None:
    width, height = pixels.width, pixels.height
    columns = range(0, width, LANES)
    for y in range(height + 2):  # A row's specks are known two rows later.
        bright = work.ring[y & _RING - 1]
        if y < height:
            start = row_start(pixels.planes[0], y)
            if pixels.form == HALF:
                _count_faults(pointer(start, 0, np.uint16), width, y, slack, row, faults)
            elif pixels.form == FLOAT:
                _count_faults(pointer(start, 0, np.float32), width, y, slack, row, faults)
            read_row(pixels, y, columns, row)
            _add_row(row, width, bright, work.sums[y * len(work.sums) // height], work)
            if y % BLOCK == BLOCK - 1 or y == height - 1:
                _move_to_blocks(work.highs, width, peaks[y // BLOCK])
        else:
            for x in range(len(bright)):
                bright[x] = 0
        if y >= 2:
            _find_specks(work.ring, width, height, y - 2, specks)


@inline
def _count_faults(items: Memory, width: int, y: int, slack: float, row: Row, faults: Array) -> None:
    for x in range(0, width, LANES):
        red, green, blue = rgb = load_rgb(items, x)
        if every((red >= 0) & (green >= 0) & (blue >= 0) & (red + green + blue < np.inf)):
            continue
        set_rgb(row, 0, rgb)
        for lane in range(min(LANES, width - x)):
            kind = _fault(row.red[lane], row.green[lane], row.blue[lane], slack)
            if kind >= 0:
                if not faults[kind, 0]:
                    faults[kind, 1], faults[kind, 2] = x + lane, y
                faults[kind, 0] += 1


@inline
def _fault(red: float, green: float, blue: float, slack: float) -> int:
    """A row of `Scan.faults`, or −1."""
    if np.isnan(red) or np.isnan(green) or np.isnan(blue):
        return 0
    least, most = min(red, green, blue), max(red, green, blue)
    if np.isinf(least) or np.isinf(most):
        return 1
    return 2 if least < -slack * max(_ROUNDING * most, _LEAST_NEGATIVE) else -1


@inline
def _add_row(row: Row, width: int, bright: Floats, sums: Floats, work: _Work) -> None:
    for x in range(0, width, LANES):
        red, green, blue = rgb = get_rgb(row, x)
        mixed = bits_of(red) + bits_of(green) * 3 + bits_of(blue) * 5
        store(work.hashes, x, load(work.hashes, x, LANES) * 31 + mixed)
        most = at_least(at_least(at_least(red, green), blue), 0)
        is_finite = most < _BRIGHTEST
        most, light = where(is_finite, most, 0), where(is_finite, at_least(luminance_of(rgb), 0), 0)
        store(bright, LANES + x, most)
        store(work.highs, x, at_least(most, load(work.highs, x, LANES)))
        store(sums, x, load(sums, x, LANES) + light)
    for x in range(width, width + LANES):
        bright[LANES + x] = 0


@inline
def _move_to_blocks(highs: Floats, width: int, peaks: Floats) -> None:
    for x in range(width, len(highs)):
        highs[x] = 0
    for block in range(len(peaks)):
        most = np.float32(0)
        for step in range(BLOCK):
            at = np.uintp(block * BLOCK + step)
            most, highs[at] = max(most, highs[at]), 0
        peaks[block] = most


@inline
def _find_specks(ring: Floats, width: int, height: int, y: int, specks: Floats) -> None:
    above, middle, below = ring[y - 2 & _RING - 1], ring[y & _RING - 1], ring[y + 2 & _RING - 1]
    for start in range(LANES, LANES + width, LANES):
        around = at_least(load(middle, start - 2, LANES), load(middle, start + 2, LANES))
        for step in range(-2, 3):
            around = at_least(around, load(above, start + step, LANES))
            around = at_least(around, load(below, start + step, LANES))
        if every(around * _ISOLATED >= load(middle, start, LANES)):
            continue
        for x in range(start - LANES, min(start, width)):
            value, tile = middle[LANES + x], specks[y // TILE, x // TILE]
            if value > tile[0] and value > _ISOLATED * max(above[LANES + x], below[LANES + x]):
                surround = _surround(ring, width, height, x, y, value)
                if surround >= 0:
                    tile[0], tile[1], tile[2], tile[3] = value, surround, x, y


@inline
def _surround(ring: Floats, width: int, height: int, x: int, y: int, value: float) -> float:
    """The mean of the pixels two away, or −1 if this one is not the middle of a speck."""
    total, count = 0.0, 0
    for row in range(max(y - 2, 0), min(y + 3, height)):
        for column in range(max(x - 2, 0), min(x + 3, width)):
            other = ring[row & _RING - 1, LANES + column]
            is_outer = abs(row - y) == 2 or abs(column - x) == 2
            if other * (_ISOLATED if is_outer else 1) > value:
                return -1.0
            if is_outer:
                total, count = total + other, count + 1
    return total / count if count else -1.0
