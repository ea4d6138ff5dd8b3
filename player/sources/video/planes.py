"""A decoded picture as three planes of codes, without a copy where its layout allows."""

import functools
import re
from typing import NamedTuple

import numpy as np
from av.video.format import VideoFormat
from av.video.frame import VideoFrame
from av.video.plane import VideoPlane

from ...base.arrays import Array
from .. import buffers

_PLANAR = re.compile(r"(yuv[aj]?4\d\dp|gbra?p|gray)(\d+le)?")
_SUBSAMPLINGS = {(1, 1): "444", (2, 1): "422", (2, 2): "420"}
_DEPTHS = (8, 10, 12, 16)


class Layout(NamedTuple):
    format: str  # FFmpeg's name for it
    bits: int
    subsampling: tuple[int, int]

    @property
    def is_rgb(self) -> bool:
        return self.format.startswith("gbr")

    @property
    def is_grey(self) -> bool:
        return self.format.startswith("gray")


@functools.cache
def layout_for(format_name: str) -> Layout:
    """The pixel format itself if it is planar, or else a planar one of no fewer bits."""
    source = VideoFormat(format_name)
    bits = max(component.bits for component in source.components)
    subsampling = 16 // source.chroma_width(16), 16 // source.chroma_height(16)
    if _PLANAR.fullmatch(format_name) and bits <= 16:
        return Layout(format_name, bits, subsampling)

    bits = next((depth for depth in _DEPTHS if depth >= bits), 16)
    if source.is_rgb or source.has_palette or format_name.startswith("xyz"):
        family, bits = "gbrp", 16 if source.is_bayer else bits
    elif len(source.components) < 3:
        family = "gray"
    else:
        family = f"yuv{_SUBSAMPLINGS.get(subsampling, '444')}p"
    return layout_for(family if bits == 8 else f"{family}{bits}le")


def planes_of(picture: VideoFrame, *, copy: bool = False) -> tuple[Array, Array, Array]:
    """Y', Cb and Cr, or R', G' and B'. Grey gives its one plane three times."""
    layout = layout_for(picture.format.name)
    if layout.format != picture.format.name:
        picture = picture.reformat(format=layout.format)
    arrays = [_view(plane, layout.bits) for plane in picture.planes[:3]]
    arrays = _copied(arrays) if copy else arrays
    first, second, third = arrays * 3 if layout.is_grey else arrays
    return (third, first, second) if layout.is_rgb else (first, second, third)


def _view(plane: VideoPlane, bits: int) -> Array:
    codes = np.frombuffer(memoryview(plane), np.uint8 if bits == 8 else np.uint16)
    rows = codes.reshape(plane.height, -1)
    return rows if plane.line_size > 0 else rows[::-1]


def _copied(planes: list[Array]) -> list[Array]:
    """Copy out of the decoder's pool, which never shrinks and would grow to the cache's size."""
    sizes = [plane.size for plane in planes]
    memory = buffers.empty((sum(sizes),), planes[0].dtype)
    parts = np.split(memory, np.cumsum(sizes[:-1], dtype=int))
    copies = [part.reshape(plane.shape) for part, plane in zip(parts, planes, strict=True)]
    for copy, plane in zip(copies, planes, strict=True):
        copy[...] = plane
    return copies
