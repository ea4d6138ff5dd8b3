"""Part of a frame, as a view of its pixels."""

from dataclasses import replace

from ..base.arrays import Array, Size
from .bars import Margins
from .frame import Frame, Planar


def size_within(size: Size, margins: Margins) -> Size:
    left, top, right, bottom = margins
    return size[0] - left - right, size[1] - top - bottom


def cropped(frame: Frame, margins: Margins) -> Frame:
    if not any(margins):
        return frame
    if isinstance(pixels := frame.pixels, Planar):
        pixels = cropped_planes(pixels, margins)
    else:
        data = _cut(pixels.data, *margins[:2], size_within(pixels.size, margins))
        pixels = replace(pixels, data=data)
    overhead = pixels.overhead * frame.pixels.nbytes / pixels.nbytes
    return replace(frame, pixels=replace(pixels, overhead=overhead))


def cropped_planes(pixels: Planar, margins: Margins) -> Planar:
    """Chroma keeps its siting."""
    (left, top), (across, down) = margins[:2], pixels.subsampling
    siting = pixels.siting[0] - left % across, pixels.siting[1] - top % down
    result = replace(pixels, size=size_within(pixels.size, margins), siting=siting)
    luma, *chroma = pixels.planes
    blue, red = (_cut(each, left // across, top // down, result.chroma_size) for each in chroma)
    return replace(result, planes=(_cut(luma, left, top, result.size), blue, red))


def _cut(plane: Array, x: int, y: int, size: Size) -> Array:
    return plane[y : y + size[1], x : x + size[0]]
