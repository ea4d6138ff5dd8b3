"""Slices a bilateral grid: each pixel's gain, from its place and its brightness."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Size
from ...kernels.simd.compiling import inline
from ...kernels.simd.maths import clamp, lerp
from ...kernels.simd.memory import load, look_up_pairs, store
from ...kernels.simd.vectors import (
    LANES,
    at_least,
    at_most,
    bits_of,
    from_bits,
    lane_numbers,
    to_float,
    truncate,
)
from ...kernels.unpack.rows import Row, get_rgb, luminance_of
from ...tonemapping.grid import LEVEL_SHIFT, node_places
from ...tonemapping.metering.neighbourhoods import brightness_of
from ...tonemapping.tone_map import GainGrid


class KernelGrid(NamedTuple):
    """A `GainGrid` as a kernel argument."""

    values: Floats = np.zeros(0, np.float32)  # flat, with a vector of padding
    columns: int = 0
    levels: int = 0
    first_level: int = 0
    across: float = 0.0  # cells to a pixel
    down: float = 0.0
    left: float = 0.0  # the first pixel's place, in cells
    top: float = 0.0
    rows: int = 0


def kernel_grid(grid: GainGrid, size: Size) -> KernelGrid:
    rows, columns, levels = grid.values.shape
    values = np.concatenate([grid.values.ravel(), np.zeros(LANES)], dtype=np.float32)
    left, top, across, down = node_places((columns, rows), grid.bars, size)
    return KernelGrid(values, columns, levels, int(grid.first_level), across, down, left, top, rows)


@inline
def slice_grid(grid: KernelGrid, y: int, columns: range, row: Row, strip: Floats) -> None:
    """Fill `row.display`. `strip` has room for a row of the grid, which is blended there first."""
    values, nodes, levels, first_level, across, down, first_x, first_y, rows = grid
    depth = min(max(first_y + y * down, 0.0), rows - 1.0)  # Black bars lie beyond the grid.
    length, upper = nodes * levels, min(int(depth), rows - 2)
    for at in range(0, length, LANES):
        above = load(values, upper * length + at, LANES)
        below = load(values, (upper + 1) * length + at, LANES)
        store(strip, at, lerp(above, below, depth - upper))

    lowest, highest = first_level << LEVEL_SHIFT, (first_level + levels - 1 << LEVEL_SHIFT) - 1
    for at in range(0, len(columns) * LANES, LANES):
        rgb = get_rgb(row, at)
        luminance = luminance_of(rgb)
        bits = clamp(bits_of(brightness_of(rgb, luminance)), lowest, highest)
        place = (to_float(lane_numbers()) + (columns.start + at)) * across + first_x
        place = clamp(place, 0.0, nodes - 1.0)
        node = at_most(truncate(place), nodes - 2)
        index = node * levels + (bits >> LEVEL_SHIFT) - first_level
        brighter = to_float(bits & (1 << LEVEL_SHIFT) - 1) * (1 / (1 << LEVEL_SHIFT))
        left, right = look_up_pairs(strip, index), look_up_pairs(strip, index + levels)
        weight = place - to_float(node)
        shown = lerp(lerp(left[0], right[0], weight), lerp(left[1], right[1], weight), brighter)
        store(row.display, at, shown * at_most(at_least(luminance, 0) / from_bits(bits), 1e9))
