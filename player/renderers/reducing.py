"""Halves 4:2:0 video that is drawn at half its size or less, before the costly work is done.

Its chroma is that size already. Luma is averaged as code values, which are close to what the eye
sees, so a fine highlight neither swamps its neighbours nor gets a dark fringe.
"""

import weakref
from dataclasses import replace

import numpy as np

from ..base.arrays import Array
from ..kernels import background
from ..kernels.jit import kernel
from ..model.frame import Frame, Planar
from ..tonemapping.tone_map import GainMap, ToneMap
from .interface import Placement

_LEAST_PIXELS = 1280 * 720  # A smaller frame is quick as it is.


class Reducer:
    """Keeps the last result, which a paused window draws again and again."""

    def __init__(self) -> None:
        self._last: weakref.WeakKeyDictionary[Frame, Frame] = weakref.WeakKeyDictionary()

    def frame_for(self, frame: Frame, tone_map: ToneMap, placement: Placement) -> Frame:
        pixels, (width, height) = frame.pixels, frame.size
        if not (isinstance(pixels, Planar) and pixels.subsampling == (2, 2)):
            return frame
        is_small = 2 * placement.width <= width and 2 * placement.height <= height
        is_worth_it = is_small and width * height >= _LEAST_PIXELS and not (width | height) & 1
        if not is_worth_it or isinstance(tone_map.curve, GainMap):  # which has the frame's size
            return frame
        if frame not in self._last:
            with background.if_compiled():
                reduced = replace(frame, pixels=_halved(pixels))
                self._last = weakref.WeakKeyDictionary({frame: reduced})
        return self._last.get(frame, frame)


def _halved(pixels: Planar) -> Planar:
    luma, *chroma = pixels.planes
    width, height = pixels.chroma_size
    halved = np.empty((height, width), luma.dtype)
    readable = luma.view()
    readable.flags.writeable = False  # To numba, a writable array is another type.
    _average(readable, halved)
    planes = halved, chroma[0], chroma[1]
    # Chroma moves by a quarter of a pixel at most, which spares interpolating it.
    return replace(pixels, planes=planes, size=(width, height), subsampling=(1, 1), siting=(0, 0))


@kernel
def _average(plane: Array, halved: Array) -> None:
    for y in range(halved.shape[0]):
        upper, lower, into = plane[2 * y], plane[2 * y + 1], halved[y]
        for x in range(len(into)):
            left, right = np.uintp(2 * x), np.uintp(2 * x + 1)
            total = np.uint32(upper[left]) + upper[right] + lower[left] + lower[right]
            into[x] = total + np.uint32(2) >> np.uint32(2)
