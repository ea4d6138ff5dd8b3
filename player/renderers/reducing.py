"""Reduces 4:2:0 video that is drawn at half its size or less, before the costly work is done.

Squares of pixels are averaged as code values, which are close to what the eye sees, so a fine
highlight neither swamps its neighbours nor gets a dark fringe. The factor is a whole number, so a
moving highlight always falls in one square, and does not shimmer. This is part of the smooth scaler
alone: a square lets too much alias for the sharp one.
"""

import weakref
from dataclasses import replace

import numpy as np

from ..base.arrays import Array
from ..kernels import background
from ..kernels.jit import kernel
from ..model.frame import Frame, Planar
from ..sources import buffers
from ..tonemapping.tone_map import GainMap, LocalCurve, ToneMap
from .composition import Placement

_LEAST_PIXELS = 1280 * 720  # A smaller frame is quick as it is.
_LARGEST_FACTOR = 4  # Reading the frame is by then most of the cost.


class Reducer:
    """Keeps the last result, which a paused window draws again and again."""

    def __init__(self) -> None:
        self._last: weakref.WeakKeyDictionary[Frame, tuple[int, Frame]]
        self._last = weakref.WeakKeyDictionary()

    def frame_for(self, frame: Frame, tone_map: ToneMap, placement: Placement) -> Frame:
        factor = factor_for(frame, placement)
        if factor == 1 or isinstance(tone_map.curve, GainMap | LocalCurve):  # They go by pixels.
            return frame
        known = self._last.get(frame)
        if known and known[0] == factor:
            return known[1]
        with background.if_ready():
            smaller = reduced(frame, factor, may_share=True)
            self._last = weakref.WeakKeyDictionary({frame: (factor, smaller)})
            return smaller
        return frame


def factor_for(frame: Frame, placement: Placement) -> int:
    """The most that the frame can be reduced by, and still have a pixel for each that is drawn."""
    pixels, (width, height) = frame.pixels, frame.size
    if placement.scaler != "smooth":
        return 1
    is_video = isinstance(pixels, Planar) and pixels.subsampling == (2, 2)
    if not is_video or width * height < _LEAST_PIXELS or (width | height) & 1:
        return 1
    most = min(
        width // max(placement.width, 1), height // max(placement.height, 1), _LARGEST_FACTOR
    )
    return next((each for each in range(most, 1, -1) if not (width % each or height % each)), 1)


def reduced(frame: Frame, factor: int, *, may_share: bool = False) -> Frame:
    """As 4:4:4. Chroma moves by half a source pixel at most, which spares interpolating it.

    With `may_share` it can hold views of the frame's planes, which keep all of that alive.
    """
    pixels = frame.pixels
    if factor == 1 or not isinstance(pixels, Planar):
        return frame
    width, height = size = pixels.size[0] // factor, pixels.size[1] // factor

    def averaged(plane: Array, side: int, doubled: bool = False) -> Array:
        if side == 1 and may_share:
            return plane
        result = buffers.empty((height, width), plane.dtype)
        if side == 1:
            result[...] = plane[:height, :width]
        else:
            readable = np.ascontiguousarray(plane).view()
            readable.flags.writeable = False  # To numba, a writable array is another type.
            _average(readable, side, int(doubled), result)
        return result

    luma, *chroma = pixels.planes
    is_odd = factor % 2 == 1
    blue, red = (averaged(each, factor if is_odd else factor // 2, is_odd) for each in chroma)
    planes = averaged(luma, factor), blue, red
    smaller = replace(pixels, planes=planes, size=size, subsampling=(1, 1), siting=(0, 0))
    return replace(frame, pixels=smaller)


@kernel
def _average(plane: Array, side: int, doubled: int, result: Array) -> None:
    """The means of squares with this side. If `doubled` is 1, each sample counts as 2×2."""
    height, width = result.shape
    count = width * side >> doubled
    columns, repeated = np.empty(count, np.int32), np.empty(width * side, np.int32)
    scale, half = np.float32(1 / side**2), np.float32(0.5)
    for y in range(height):
        row, into = plane[y * side >> doubled], result[y]
        for x in range(count):
            columns[x] = row[x]
        for down in range(1, side):
            row = plane[y * side + down >> doubled]
            for x in range(count):
                columns[x] += row[x]
        sums = columns
        if doubled:
            sums = repeated
            for x in range(count):
                sums[2 * x] = sums[2 * x + 1] = columns[x]
        # A loop for each side, because only a constant stride vectorises.
        if side == 2:
            for x in range(width):
                into[x] = np.int32(sums[2 * x] + sums[2 * x + 1] + 2) >> 2
        elif side == 3:
            for x in range(width):
                total = np.int32(sums[3 * x] + sums[3 * x + 1] + sums[3 * x + 2])
                into[x] = np.int32(np.float32(total) * scale + half)
        else:
            for x in range(width):
                pairs = sums[4 * x] + sums[4 * x + 1], sums[4 * x + 2] + sums[4 * x + 3]
                into[x] = np.int32(pairs[0] + pairs[1] + 8) >> 4
