"""Luminance as an image, for local operators, and as the means of regions, for sampled ones."""

import numpy as np

from ...base.arrays import Array, Floats
from ...kernels.simd.compiling import inline, kernel
from ...kernels.simd.memory import load, store
from ...kernels.simd.vectors import LANES, at_least, where
from ...kernels.unpack.forms import Pixels, pixels_of, read_row
from ...kernels.unpack.rows import Row, blacken, get_rgb, luminance_of, new_row
from ...model.frame import Frame


def luminance(frame: Frame) -> Floats:
    """float32 (H, W), finite and not negative. A pixel with +Inf has the frame's finite peak."""
    width, height = frame.size
    buffer = np.empty(width * height + LANES, np.float32)
    peaks = np.zeros(2 * LANES, np.float32)
    _fill_luminance(pixels_of(frame), new_row(width), buffer, peaks)
    image = buffer[: width * height].reshape(height, width)
    if np.isinf(peaks).any():
        np.minimum(image, peaks[:LANES].max(), out=image)
    return image


def region_means(frame: Frame, regions: Array, taps: int) -> Floats:
    """The mean luminance of each (left, top, width, height), from at most `taps` pixels each way.

    Negative luminance counts as 0, and +Inf is left out.
    """
    means = np.zeros(len(regions), np.float32)
    boxes = np.array(regions, np.int64, order="C").reshape(-1, 4)
    _fill_means(pixels_of(frame), new_row(frame.size[0]), boxes, taps, means)
    return means


@kernel
def _fill_luminance(pixels: Pixels, row: Row, image: Floats, peaks: Floats) -> None:
    """`peaks` takes two vectors: the greatest finite luminances, and the greatest of all."""
    columns = range(0, pixels.width, LANES)
    finite_peak = peak = load(peaks, 0, LANES)
    for y in range(pixels.height):
        read_row(pixels, y, columns, row)
        blacken(row, pixels.width, len(columns) * LANES)
        for x in columns:
            light = at_least(luminance_of(get_rgb(row, x)), 0)
            store(image, y * pixels.width + x, light)
            finite_peak = at_least(where(light < np.inf, light, 0), finite_peak)
            peak = at_least(light, peak)
    store(peaks, 0, finite_peak)
    store(peaks, LANES, peak)


@kernel
def _fill_means(pixels: Pixels, row: Row, boxes: Array, taps: int, means: Floats) -> None:
    for index in range(len(boxes)):
        left, top = max(boxes[index, 0], 0), max(boxes[index, 1], 0)
        right = min(boxes[index, 0] + boxes[index, 2], pixels.width)
        bottom = min(boxes[index, 1] + boxes[index, 3], pixels.height)
        if left < right and top < bottom:
            across = range(left, right, (right - left + taps - 1) // taps)
            down = range(top, bottom, (bottom - top + taps - 1) // taps)
            means[index] = _mean(pixels, row, across, down)


@inline
def _mean(pixels: Pixels, row: Row, across: range, down: range) -> float:
    columns = range(across.start & ~1, across.stop, LANES)
    total, count = 0.0, 0
    for y in down:
        read_row(pixels, y, columns, row)
        for at in range(0, len(columns) * LANES, LANES):
            store(row.red, at, at_least(luminance_of(get_rgb(row, at)), 0))
        for x in across:
            light = row.red[np.uintp(x - columns.start)]
            if light < np.inf:
                total += light
                count += 1
    return total / max(count, 1)
