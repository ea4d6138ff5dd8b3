"""A frame's local histograms, for the operators that use a bilateral grid."""

import functools
from dataclasses import replace

import numpy as np

from ...base.arrays import Floats, Size
from ...kernels.simd.compiling import inline, kernel
from ...kernels.simd.memory import load, store
from ...kernels.simd.vectors import LANES, Vector, at_least, where
from ...kernels.unpack.forms import Pixels, pixels_of, read_row
from ...kernels.unpack.rows import Rgb, Row, get_rgb, luminance_of, new_row
from ...model.bars import NO_BARS, Bars
from ...model.cropping import cropped
from ...model.frame import Frame, Planar
from ...model.stats import DARKEST_LIT
from ..grid import (
    LARGEST_CHANNEL_SHARE,
    LEVEL_SHIFT,
    LocalHistograms,
    level_of,
    node_counts,
    sampling_steps,
)
from .estimates import thinned

_BLUR = 0.8  # σ, in cells: enough that a thing which moves does not make its cell shimmer
_DARKEST_BITS, _BRIGHTEST_BITS = np.array([DARKEST_LIT, 2.0**120], "f4").view("i4").tolist()


def local_histograms(frame: Frame, bars: Bars = NO_BARS) -> LocalHistograms:
    frame = cropped(frame, bars.margins(frame.size))
    (width, height), (across, down) = frame.size, sampling_steps(frame.size)
    samples = np.empty((height // down, width // across), np.float32)
    if isinstance(frame.pixels, Planar) and across > 2:
        _sample(pixels_of(thinned(frame)), new_row(samples.shape[1]), 1, 1, samples)
    else:
        _sample(pixels_of(frame), new_row(width), across, down, samples)
    return replace(histograms_of(samples, frame.size), bars=bars)


def histograms_of(samples: Floats, size: Size) -> LocalHistograms:
    """From the brightness at a frame's `sampling_steps`. Black and infinite pixels are left out."""
    darkest, brightest = _lit_range(samples)
    if darkest > brightest:
        return LocalHistograms.empty()
    first, (rows, columns) = level_of(darkest), node_counts(size)
    counts = np.zeros((rows, columns, level_of(brightest) + 2 - first), np.float32)
    _splat(samples, first, counts)
    counts *= np.float32((rows - 1) * (columns - 1) / samples.size)
    blurred = (_blur(rows) @ counts.swapaxes(0, 1)).swapaxes(0, 1)
    return LocalHistograms(first, _blur(columns) @ blurred)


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
def _sample(pixels: Pixels, row: Row, across: int, down: int, samples: Floats) -> None:
    columns = range(0, pixels.width, LANES)
    for y in range(samples.shape[0]):
        read_row(pixels, y * down + down // 2, columns, row)
        for at in columns:
            rgb = get_rgb(row, at)
            luminance = luminance_of(rgb)
            store(row.display, at, where(luminance > 0, brightness_of(rgb, luminance), 0))
        for x in range(samples.shape[1]):
            samples[y, x] = row.display[np.uintp(x * across + across // 2)]


@kernel
def _lit_range(samples: Floats) -> tuple[float, float]:
    """As integers, which vectorise, and are in the same order as positive floats."""
    least, most = np.int32(_BRIGHTEST_BITS), np.int32(0)
    for bits in samples.ravel().view(np.int32):
        is_lit = (bits >= _DARKEST_BITS) & (bits < _BRIGHTEST_BITS)
        least = min(least, np.int32(bits if is_lit else _BRIGHTEST_BITS))
        most = max(most, np.int32(bits if is_lit else 0))
    ends = np.array([least, most], np.int32).view(np.float32)
    return ends[0], ends[1]


@kernel
def _splat(samples: Floats, first: int, counts: Floats) -> None:
    """Share each sample among the eight nodes around it: the lanes of one vector in its cell."""
    height, width = samples.shape
    rows, columns, levels = counts.shape
    bits, cells = samples.view(np.int32), np.zeros((rows, columns, levels, 8), np.float32)
    starts, shares_across = np.empty(width, np.intp), np.empty((width, 8), np.float32)
    for x in range(width):
        across = (x + 0.5) * (columns - 1) / width
        starts[x] = (int(across) * levels - first) * 8
        for lane in range(8):
            shares_across[x, lane] = abs(1 - (lane >> 1 & 1) - across % 1)
    lanes = np.arange(8)
    lower, rise = (1 - (lanes & 1)).astype(np.float32), (2 * (lanes & 1) - 1).astype(np.float32)
    shares_down, shares, flat = np.empty(8, np.float32), shares_across.ravel(), cells.ravel()
    for y in range(height):
        down = (y + 0.5) * (rows - 1) / height
        for lane in range(8):
            shares_down[lane] = abs(1 - (lane >> 2) - down % 1)
        dark = load(lower, 0, 8) * load(shares_down, 0, 8)
        brighter = load(rise, 0, 8) * load(shares_down, 0, 8) * (1 / (1 << LEVEL_SHIFT))
        row, top = bits[y], int(down) * columns * levels * 8
        for x in range(width):
            if _DARKEST_BITS <= row[x] < _BRIGHTEST_BITS:
                at = top + starts[x] + (row[x] >> LEVEL_SHIFT) * 8
                share = dark + brighter * np.float32(row[x] & (1 << LEVEL_SHIFT) - 1)
                store(flat, at, load(flat, at, 8) + share * load(shares, x * 8, 8))
    for j in range(rows - 1):
        for i in range(columns - 1):
            for lane in range(8):
                node, cell = counts[j + (lane >> 2), i + (lane >> 1 & 1), lane & 1 :], cells[j, i]
                for level in range(levels - 1):
                    node[level] += cell[level, lane]
