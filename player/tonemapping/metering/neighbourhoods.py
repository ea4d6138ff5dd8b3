"""A frame's local histograms, for the operators that use a bilateral grid."""

import functools

import numpy as np

from ...base.arrays import Array, Floats, Size
from ...kernels.simd.compiling import inline, kernel
from ...kernels.simd.memory import copy_bytes, load, pointer, store
from ...kernels.simd.vectors import LANES, Vector, at_least, where
from ...kernels.unpack.forms import Pixels, pixels_of, read_row
from ...kernels.unpack.lattice import lattice_row, pick_row
from ...kernels.unpack.rows import Rgb, get_rgb, luminance_of, new_row
from ...model.bars import NO_BARS, Bars
from ...model.cropping import cropped
from ...model.frame import Frame, Planar
from ...model.stats import DARKEST_LIT
from ..grid import (
    LARGEST_CHANNEL_SHARE,
    LEVEL_SHIFT,
    LocalHistograms,
    node_counts,
    sampling_steps,
)

_BLUR = 0.8  # σ, in cells: enough that a thing which moves does not make its cell shimmer
_DARKEST_BITS, _BRIGHTEST_BITS = np.array([DARKEST_LIT, 2.0**120], "f4").view("i4").tolist()


def local_histograms(frame: Frame, bars: Bars = NO_BARS) -> LocalHistograms:
    frame = cropped(frame, bars.margins(frame.size))
    pixels, (across, down) = pixels_of(frame), sampling_steps(frame.size)
    samples = np.empty((pixels.height // down, pixels.width // across), np.float32)
    _sample(pixels, isinstance(frame.pixels, Planar) and across > 2, across, down, samples)
    return histograms_of(samples, frame.size, bars)


def histograms_of(samples: Floats, size: Size, bars: Bars = NO_BARS) -> LocalHistograms:
    """From the brightness at a frame's `sampling_steps`. Black and infinite pixels are left out."""
    rows, columns = node_counts(size)
    first, fractions = _histograms(samples, _blur(rows), _blur(columns))
    return LocalHistograms(first, fractions, bars)


@functools.cache
def _blur(nodes: int) -> Floats:
    """A matrix that takes counts per cell's area to fractions. An outer node has half a cell."""
    places = np.arange(nodes)
    distances = np.abs(places - places[:, None])
    weights = np.exp(-0.5 * (distances / _BLUR) ** 2) * (distances < 4 * _BLUR)
    areas = np.where(places % (nodes - 1), 1, 0.5)
    matrix: Floats = (weights / (weights @ areas)[:, None]).astype(np.float32)
    return matrix


@inline
def brightness_of(rgb: Rgb, luminance: Vector) -> Vector:
    largest = at_least(at_least(rgb[0], rgb[1]), rgb[2])
    return luminance * (1 - LARGEST_CHANNEL_SHARE) + largest * LARGEST_CHANNEL_SHARE


@kernel
def _sample(pixels: Pixels, picks: bool, across: int, down: int, samples: Floats) -> None:
    """If it `picks`, it decodes only the samples."""
    few = lattice_row(pixels, samples.shape[1]) if picks else pixels
    row, columns, step = new_row(few.width), range(0, few.width, LANES), 1 if picks else across
    for y in range(samples.shape[0]):
        line = y * down + down // 2
        if picks:
            pick_row(pixels, line, across, few)
        read_row(few, 0 if picks else line, columns, row)
        for at in columns:
            rgb = get_rgb(row, at)
            luminance = luminance_of(rgb)
            store(row.display, at, where(luminance > 0, brightness_of(rgb, luminance), 0))
        found, taken = pointer(row.display, step // 2, np.float32), samples[y]
        if picks:
            copy_bytes(pointer(taken, 0, np.uint8), pointer(found, 0, np.uint8), 4 * len(taken))
        else:
            for x in range(len(taken)):
                taken[x] = found[x * step]


@kernel
def _histograms(samples: Floats, blur_down: Floats, blur_across: Floats) -> tuple[int, Floats]:
    """The first level, and the fractions."""
    bits, rows, columns = samples.view(np.int32), len(blur_down), len(blur_across)
    least, most = _lit_range(bits)
    first = least >> LEVEL_SHIFT
    levels = (most >> LEVEL_SHIFT) + 2 - first if least <= most else 0
    counts = np.zeros((rows, columns, levels), np.float32)
    if levels:
        _splat(bits, first, counts)
    blurred = np.zeros((rows, columns, levels), np.float32)
    area = (rows - 1) * (columns - 1) / samples.size
    _add_mixed(blur_down, area, counts, blurred)
    for row in range(rows):
        counts[row].fill(0)
        _add_mixed(blur_across, 1.0, blurred[row], counts[row])
    return first, counts


@inline
def _lit_range(bits: Array) -> tuple[int, int]:
    """As integers, which vectorise, and are in the same order as positive floats."""
    least, most, flat = np.int32(_BRIGHTEST_BITS), np.int32(0), pointer(bits, 0, np.int32)
    for at in range(bits.size):
        is_lit = (flat[at] >= _DARKEST_BITS) & (flat[at] < _BRIGHTEST_BITS)
        least = min(least, np.int32(flat[at] if is_lit else _BRIGHTEST_BITS))
        most = max(most, np.int32(flat[at] if is_lit else 0))
    return int(least), int(most)


@inline
def _add_mixed(matrix: Floats, gain: float, given: Floats, sums: Floats) -> None:
    """A product along the first axis, by a matrix that is mostly 0."""
    length = given.size // len(given)
    for row in range(len(matrix)):
        total = pointer(sums, row * length, np.float32)
        for column in range(len(matrix)):
            weight = np.float32(gain * matrix[row, column])
            if weight > 0:
                part = pointer(given, column * length, np.float32)
                for at in range(length):
                    total[at] += weight * part[at]


@kernel
def _splat(bits: Array, first: int, counts: Floats) -> None:
    """Share each sample among the eight nodes around it: the lanes of one vector in its cell."""
    height, width = bits.shape
    rows, columns, levels = counts.shape
    cells = np.zeros(
        (columns, levels, 8), np.float32
    )  # one row of them, which fits the CPU's cache
    starts, shares = np.empty(width, np.int32), np.empty((width, 8), np.float32)
    for x in range(width):
        across = (x + 0.5) * (columns - 1) / width
        starts[x] = int(across) * levels - first
        for lane in range(8):
            shares[x, lane] = abs(1 - (lane >> 1 & 1) - (across - int(across)))
    places, rises = np.empty(width, np.uint32), np.empty(width, np.float32)
    ends, unlit = np.empty((2, 8), np.float32), (columns - 1) * levels  # in a cell beyond the last
    per_cell = max(width // (columns - 1), 1)
    for y in range(height):
        down, row = (y + 0.5) * (rows - 1) / height, bits[y]
        for lane in range(8):
            share = abs(1 - (lane >> 2) - (down - int(down)))
            ends[0, lane], ends[1, lane] = (1 - (lane & 1)) * share, (2 * (lane & 1) - 1) * share
        dark, brighter = load(ends, 0, 8), load(ends, 8, 8) * (1 / (1 << LEVEL_SHIFT))
        for x in range(width):
            is_lit = (row[x] >= _DARKEST_BITS) & (row[x] < _BRIGHTEST_BITS)
            places[x] = 8 * (starts[x] + (row[x] >> LEVEL_SHIFT) if is_lit else unlit)
            rises[x] = np.int32(row[x] & (1 << LEVEL_SHIFT) - 1)
        # Cell after cell in turn: neighbours mostly share a sum, and would wait for each other.
        for start in range(per_cell):
            for x in range(start, width, per_cell):
                at, weights = places[np.uintp(x)], dark + brighter * rises[np.uintp(x)]
                store(cells, at, load(cells, at, 8) + weights * load(shares, x * 8, 8))
        if y == height - 1 or int((y + 1.5) * (rows - 1) / height) > int(down):
            _move_to_nodes(cells, counts, int(down))
            cells.fill(0)


@inline
def _move_to_nodes(cells: Floats, counts: Floats, row: int) -> None:
    columns, levels = counts.shape[1:]
    for column in range(columns - 1):
        cell = pointer(cells, column * levels * 8, np.float32)
        for corner in range(4):
            at = (row + (corner >> 1)) * columns + column + (corner & 1)
            node, from_below = pointer(counts, at * levels, np.float32), np.float32(0)
            for level in range(levels):
                node[level] += cell[8 * level + 2 * corner] + from_below
                from_below = cell[8 * level + 2 * corner + 1]
