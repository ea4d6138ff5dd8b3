"""Meters a texture on the GPU, so that only a few statistics or samples are read back."""

import math
from collections.abc import Callable, Mapping

import moderngl
import numpy as np

from ...base.arrays import Array, Floats, Size
from ...model.bar_finding import find_bars
from ...model.frame import Float, Frame
from ...model.stats import BINS_PER_STOP, DARKEST_LIT, GRID_SHAPE, Stats
from ...tonemapping.grid import LARGEST_CHANNEL_SHARE, sampling_steps
from ..interface import REGION_TAPS
from .gpu import Gpu, Inputs
from .readback import Readback, Readbacks

ROW = 128  # sampled regions to a row of their target
BLOCKS_PER_CELL = 4  # each way, in a cell of the statistics' grid
_BLOCKS = GRID_SHAPE[1] * BLOCKS_PER_CELL, GRID_SHAPE[0] * BLOCKS_PER_CELL  # across, down


def start_metering(
    gpu: Gpu, readbacks: Readbacks, light: Inputs, size: Size
) -> Callable[[], Stats]:
    """Returns a function that collects the result. Only the histogram is sampled, once a block."""
    uniforms = {"frame_size": size, "blocks": _BLOCKS, "darkest_lit": DARKEST_LIT}
    target = gpu.target("meter", _BLOCKS, 4, "f4", attachments=2)
    gpu.draw("meter.frag", light | Inputs(uniforms=uniforms), target, (0, 0, *_BLOCKS))
    sums, values = readbacks.start(target, 0), readbacks.start(target, 1)
    return lambda: _stats(sums.collect(), values.collect(), size)


def start_brightness(gpu: Gpu, readbacks: Readbacks, light: Inputs, size: Size) -> Readback:
    """The samples that a frame's local histograms are made from."""
    block = sampling_steps(size)
    blocks = size[0] // block[0], size[1] // block[1]
    uniforms = {"block": block, "largest_channel_share": LARGEST_CHANNEL_SHARE}
    return readbacks.start(_measured(gpu, "brightness", light, blocks, uniforms))


def start_sampling(gpu: Gpu, readbacks: Readbacks, light: Inputs, regions: Array) -> Readback:
    """The regions' mean luminances, in their order, with zeros after them to fill the last row."""
    rows = max(-(-len(regions) // ROW), 1)
    padded = np.zeros((rows * ROW, 4), np.int32)
    padded[: len(regions)] = regions
    texture = gpu.upload("regions", padded.reshape(rows, ROW, 4), "i4")
    uniforms = {"regions": texture, "region_taps": REGION_TAPS}
    return readbacks.start(_measured(gpu, "sample", light, (ROW, rows), uniforms))


def _measured(
    gpu: Gpu, name: str, light: Inputs, size: Size, uniforms: Mapping[str, object]
) -> moderngl.Framebuffer:
    """One float for each pixel of that size, from the shader of that name."""
    target = gpu.target(name, size, 1, "f4")
    gpu.draw(f"{name}.frag", light | Inputs(uniforms=uniforms), target, (0, 0, *size))
    return target


def read_luminance(gpu: Gpu, light: Inputs, size: Size, peak: float) -> Floats:
    """float32 (H, W), finite and not negative. Unlike the rest, this waits for the GPU."""
    target = _measured(gpu, "luminance", light, size, {"peak": peak})
    luminance = np.empty(size[::-1], np.float32)
    target.read_into(luminance, components=1, dtype="f4")
    return luminance


def read_colours(gpu: Gpu, light: Inputs, size: Size, peak: float) -> Floats:
    """float32 (H, W, 3), and finite. This waits too."""
    target = gpu.target("light", size, 4, "f4")
    gpu.draw("colours.frag", light | Inputs(uniforms={"peak": peak}), target, (0, 0, *size))
    rgb = np.empty((*size[::-1], 3), np.float32)
    target.read_into(rgb, components=3, dtype="f4")
    return rgb


def _stats(sums: Floats, values: Floats, size: Size) -> Stats:
    count, stops, half_mean, _ = np.moveaxis(_without_bars(sums), -1, 0)
    grid = _by_cell(stops * math.log(2)), _by_cell(count)
    total = float(count.sum())
    if not total:
        return Stats(0, 0, 0, 0, 0, 0, np.zeros(0, np.float32), *grid)

    least, most, samples, _ = values[count > 0].astype(np.float64).T
    minimum, peak = float(least.min()), float(most.max())
    average = min(max(2 ** (float(stops.sum()) / total), minimum), peak)
    mean = min(max(2 * float((half_mean * _block_areas(size)).sum()) / total, average), peak)
    bins = np.floor(np.log2(samples) * BINS_PER_STOP).astype(np.intp)
    histogram = (np.bincount(bins - bins.min(), count[count > 0]) / total).astype(np.float32)
    lit = total / math.prod(size)
    return Stats(average, mean, minimum, peak, lit, int(bins.min()), histogram, *grid)


def _without_bars(sums: Floats) -> Array:
    """Blocks in bars that are nearly black count as unlit, as those in black ones already are."""
    count, kept = sums[..., 0], sums.astype(np.float64)
    borders = count[:, 0], count[0], count[:, -1], count[-1]
    is_lit = [2 * np.count_nonzero(each) > len(each) for each in borders]
    if any(is_lit):
        found = find_bars(Frame(Float(np.broadcast_to(sums[..., 2:3], (*count.shape, 3)))))
        sides = kept.swapaxes(0, 1), kept, kept.swapaxes(0, 1)[::-1], kept[::-1]
        for side, depth, has_light in zip(sides, found, is_lit, strict=True):
            if depth and has_light:
                side[: depth + 1] = 0  # The blocks along its edge hold some of it too.
    return kept


def _by_cell(blocks: Floats) -> Floats:
    rows, columns = GRID_SHAPE
    cells: Floats = blocks.reshape(rows, BLOCKS_PER_CELL, columns, BLOCKS_PER_CELL).sum((1, 3))
    return cells.astype(np.float32)


def _block_areas(size: Size) -> Floats:
    widths, heights = (
        np.diff(np.ceil(np.arange(blocks + 1) * side / blocks))
        for blocks, side in zip(_BLOCKS, size, strict=True)
    )
    return np.outer(heights, widths)
