"""A decoded picture as three planes of codes, without a copy where its layout allows."""

import functools
import re
import weakref
from typing import NamedTuple

import numpy as np
from av.video.format import VideoFormat
from av.video.frame import VideoFrame
from av.video.plane import VideoPlane
from numpy.typing import DTypeLike

from ....base.arrays import Array
from ... import buffers

_PLANAR = re.compile(r"(yuv[aj]?4\d\dp|gbra?p|gray)(\d+le)?")
_SEMI_PLANAR = re.compile(r"nv(12|16|24)|p[024]1[026]le")  # what hardware decoders give
_SUBSAMPLINGS = {(1, 1): "444", (2, 1): "422", (2, 2): "420"}
_MOST_LENT = 80  # frames: all that adaptation looks ahead to at any rate, and some in flight
_DEPTHS = (8, 10, 12, 16)


class Layout(NamedTuple):
    format: str  # FFmpeg's name for it
    bits: int
    subsampling: tuple[int, int]
    shift: int = 0  # unused bits below each code
    has_alpha: bool = False

    @property
    def is_xyz(self) -> bool:
        return self.format.startswith("xyz")

    @property
    def is_grey(self) -> bool:
        return self.format.startswith("gray")

    @property
    def is_ycbcr(self) -> bool:
        return not self.format.startswith(("gbr", "gray", "xyz"))


@functools.cache
def layout_for(format_name: str) -> Layout:
    """The pixel format itself if it can be read as it is, or else one of no fewer bits."""
    source = VideoFormat(format_name)
    bits = max(component.bits for component in source.components)
    subsampling = 16 // source.chroma_width(16), 16 // source.chroma_height(16)
    has_alpha = source.has_palette or any(component.is_alpha for component in source.components)
    if _PLANAR.fullmatch(format_name) and bits <= 16:
        return Layout(format_name, bits, subsampling, has_alpha=has_alpha)
    if _SEMI_PLANAR.fullmatch(format_name) or format_name.startswith("xyz12"):
        return Layout(format_name, bits, subsampling, shift=-bits % 8)

    bits = next((depth for depth in _DEPTHS if depth >= bits), 16)
    is_grey = len(source.components) < 3 and not source.has_palette
    if source.is_rgb or source.has_palette or (is_grey and has_alpha):
        family, bits = "gbrap" if has_alpha else "gbrp", 16 if source.is_bayer else bits
    elif is_grey:
        family = "gray"
    else:
        family = "yuva444p" if has_alpha else f"yuv{_SUBSAMPLINGS.get(subsampling, '444')}p"
    return layout_for(family if bits == 8 else f"{family}{bits}le")


def readable(picture: VideoFrame) -> VideoFrame:
    """The picture in the format of its layout."""
    wanted = layout_for(picture.format.name).format
    return picture if wanted == picture.format.name else picture.reformat(format=wanted)


def planar(picture: VideoFrame) -> VideoFrame:
    """As `readable`, and with a hardware decoder's Cb and Cr in planes of their own."""
    layout = layout_for(picture.format.name)
    if not _SEMI_PLANAR.fullmatch(layout.format):
        return readable(picture)
    depth = "" if layout.bits == 8 else f"{layout.bits}le"
    return picture.reformat(format=f"yuv{_SUBSAMPLINGS[layout.subsampling]}p{depth}")


def planes_of(picture: VideoFrame, *, copy: bool = False) -> tuple[Array, Array, Array]:
    """Y', Cb and Cr, or R', G' and B', or X', Y' and Z'. Grey gives its one plane three times."""
    picture, layout = readable(picture), layout_for(picture.format.name)
    arrays = [_view(plane, layout.bits) for plane in picture.planes[:3]]
    if layout.is_xyz:
        packed = arrays[0][:, : 3 * picture.width].view(">u2" if "be" in layout.format else "<u2")
        arrays = _copied([packed[:, channel::3] for channel in range(3)], np.uint16)
    elif len(arrays) == 2:
        luma, pairs = _copied(arrays, arrays[0].dtype) if copy else arrays
        arrays = [luma, pairs[:, :-1:2], pairs[:, 1::2]]
    elif copy:
        arrays = _copied(arrays, arrays[0].dtype)
    first, second, third = arrays * 3 if layout.is_grey else arrays
    return (third, first, second) if layout.format.startswith("gbr") else (first, second, third)


class PoolLoans:
    """Limits how much of a decoder's pool its frames may keep, since that pool never shrinks."""

    def __init__(self) -> None:
        self._lent: weakref.WeakValueDictionary[int, Array] = weakref.WeakValueDictionary()

    def planes_of(self, picture: VideoFrame) -> tuple[Array, Array, Array]:
        """Copied only once the limit is reached."""
        may_lend = len(self._lent) < _MOST_LENT
        is_upright = all(plane.line_size > 0 for plane in picture.planes)
        planes = planes_of(picture, copy=not (may_lend and is_upright))
        # Views lead back to this array, which lives as long as any of them.
        if isinstance(owner := planes[1].base, np.ndarray) and may_lend:
            self._lent[id(owner)] = owner
        return planes


def alpha_of(picture: VideoFrame) -> Array:
    """Only for a layout that has alpha. Its codes have the layout's bits."""
    return _view(readable(picture).planes[3], layout_for(picture.format.name).bits)


def with_alpha(picture: VideoFrame, alpha: Array, bits: int) -> VideoFrame:
    """A copy with the same codes and tags, and this alpha of so many bits."""
    layout = layout_for(picture.format.name)
    depth = layout.bits if layout.bits in (8, 10) else 16
    is_rgb = layout.format.startswith("gbr")
    family = "gbrap" if is_rgb else f"yuva{_SUBSAMPLINGS.get(layout.subsampling, '444')}p"
    joined = picture.reformat(
        format=family if depth == 8 else f"{family}{depth}le",
        src_color_range=picture.color_range,
        dst_color_range=picture.color_range,
        threads=1,
    )
    scale = (2**depth - 1) / (2**bits - 1)
    alpha_of(joined)[:, : picture.width] = alpha if scale == 1 else np.rint(alpha * scale)
    return joined


def _view(plane: VideoPlane, bits: int) -> Array:
    codes = np.frombuffer(memoryview(plane), np.uint8 if bits == 8 else np.uint16)
    rows = codes.reshape(plane.height, -1)
    return rows if plane.line_size > 0 else rows[::-1]


def _copied(planes: list[Array], dtype: DTypeLike) -> list[Array]:
    copies = allocated(planes, dtype)
    for copy, plane in zip(copies, planes, strict=True):
        copy[...] = plane
    return copies


def allocated(like: list[Array], dtype: DTypeLike) -> list[Array]:
    """Empty planes of the same shapes, in one pooled buffer."""
    sizes = [plane.size for plane in like]
    parts = np.split(buffers.empty((sum(sizes),), dtype), np.cumsum(sizes[:-1], dtype=int))
    return [part.reshape(plane.shape) for part, plane in zip(parts, like, strict=True)]
