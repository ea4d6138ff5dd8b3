"""A frame's local histograms, for the operators that use a bilateral grid."""

import functools

import numpy as np

from ...base.arrays import Floats, Size
from ...kernels.simd.compiling import inline, kernel
from ...kernels.simd.memory import store
from ...kernels.simd.vectors import LANES, Vector, at_least, where
from ...kernels.unpack.forms import Pixels, pixels_of, read_row
from ...kernels.unpack.rows import Rgb, Row, get_rgb, luminance_of, new_row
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
_BRIGHTEST = 2.0**120


def local_histograms(frame: Frame) -> LocalHistograms:
    (width, height), (across, down) = frame.size, sampling_steps(frame.size)
    samples = np.empty((height // down, width // across), np.float32)
    if isinstance(frame.pixels, Planar) and across > 2:
        _sample(pixels_of(thinned(frame)), new_row(samples.shape[1]), 1, 1, samples)
    else:
        _sample(pixels_of(frame), new_row(width), across, down, samples)
    return histograms_of(samples, frame.size)


def histograms_of(samples: Floats, size: Size) -> LocalHistograms:
    """From the brightness at a frame's `sampling_steps`. Black and infinite pixels are left out."""
    lit = samples[(samples >= DARKEST_LIT) & (samples < _BRIGHTEST)]
    if not lit.size:
        return LocalHistograms.empty()
    first, (rows, columns) = level_of(float(lit.min())), node_counts(size)
    counts = np.zeros((rows, columns, level_of(float(lit.max())) + 2 - first), np.float32)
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
def _splat(samples: Floats, first: int, counts: Floats) -> None:
    """Share each sample among the eight nodes around it."""
    height, width = samples.shape
    rows, columns, _ = counts.shape
    bits = samples.view(np.int32)
    for y in range(height):
        down = (y + 0.5) * (rows - 1) / height
        row = int(down)
        for x in range(width):
            if not DARKEST_LIT <= samples[y, x] < _BRIGHTEST:
                continue
            across = (x + 0.5) * (columns - 1) / width
            column, level = int(across), np.uintp((bits[y, x] >> LEVEL_SHIFT) - first)
            brighter = (bits[y, x] & (1 << LEVEL_SHIFT) - 1) / (1 << LEVEL_SHIFT)
            for j in range(2):
                for i in range(2):
                    share = abs(1 - j - (down - row)) * abs(1 - i - (across - column))
                    node = np.uintp(row + j), np.uintp(column + i)
                    counts[node[0], node[1], level] += share * (1 - brighter)
                    counts[node[0], node[1], level + np.uintp(1)] += share * brighter
