"""A frame: its pixels in their stored format, and how to convert them to linear light.

Every array is upright, with the top row first, and is never modified. Rows may lie apart, as in a
cropped view, and all but a hardware decoder's chroma are contiguous along them.
"""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import DTypeLike

from ..base.arrays import Array, Bytes, Floats, Size
from ..colour import eotfs, gamuts
from ..colour.eotfs import Eotf

_ALL = slice(None)
_IDENTITY = gamuts.IDENTITY.tolist()  # Lists compare several times as fast.


@dataclass(frozen=True, eq=False)
class _Packed:
    data: Array
    overhead: float = field(default=1.0, repr=False)  # A cropped view keeps all of its buffer.
    is_converted: bool = field(default=False, repr=False)  # from the values that the file holds

    @property
    def size(self) -> Size:
        return self.data.shape[1], self.data.shape[0]

    @property
    def nbytes(self) -> int:
        return round(self.data.nbytes * self.overhead)

    def linear(self, rows: slice | Array, columns: slice | Array) -> Floats:
        return self.data[rows, columns, :3].astype(np.float32)


class Half(_Packed):
    """float16 (H, W, 4). The fourth channel is ignored: GPUs take four faster than three."""


class Float(_Packed):
    """float32 (H, W, 3)."""


class Rgbe(_Packed):
    """uint8 (H, W, 4). A channel is `byte · 2^(exponent − 136)`, and exponent 0 is black."""

    def linear(self, rows: slice | Array, columns: slice | Array) -> Floats:
        data: Bytes = self.data[rows, columns]
        exponent = data[..., 3:].astype(np.int32)
        mantissa = np.where(exponent > 0, data[..., :3], 0).astype(np.float32)
        values: Floats = np.ldexp(mantissa, exponent - 136)
        return values


@dataclass(frozen=True, eq=False)
class Planar:
    """Three planes of integer codes, all uint8 or all uint16: Y'CbCr, or R'G'B'.

    A plane's rows may be padded on the right. Chroma is interpolated bilinearly.
    """

    planes: tuple[Array, Array, Array]
    size: Size
    to_signal: Floats  # 3×4: (code, code, code, 1) to R'G'B' from 0 to 1
    eotf: Eotf
    subsampling: tuple[int, int] = (1, 1)  # pixels per chroma sample, in x and y
    siting: tuple[float, float] = (0.0, 0.0)  # first chroma sample, in pixels from the first pixel
    overhead: float = field(default=1.0, repr=False)  # A cropped view keeps all of its buffers.

    @property
    def chroma_size(self) -> Size:
        (width, height), (across, down) = self.size, self.subsampling
        return -(-width // across), -(-height // down)

    @functools.cached_property
    def chroma_pairs(self) -> Array | None:
        """(H, W, 2), if Cb and Cr are views of one interleaved plane, as in NV12 and P010."""
        _, blue, red = self.planes
        step = blue.itemsize
        if blue.strides[1] != 2 * step or red.ctypes.data != blue.ctypes.data + step:
            return None
        return as_strided(blue, (*blue.shape, 2), (*blue.strides, step), writeable=False)

    @property
    def nbytes(self) -> int:
        first, second, third = self.planes
        return round((first.nbytes + second.nbytes + third.nbytes) * self.overhead)

    def linear(self, rows: slice, columns: slice) -> Floats:
        x, y = np.arange(self.size[0])[columns], np.arange(self.size[1])[rows]
        luma, *chroma = self.planes
        codes = np.dstack([luma[np.ix_(y, x)], *(self._chroma_at(plane, x, y) for plane in chroma)])
        signal = codes @ self.to_signal[:, :3].T + self.to_signal[:, 3]
        return eotfs.to_linear(signal, self.eotf)

    def _chroma_at(self, plane: Array, x: Array, y: Array) -> Floats:
        for axis, pixels in enumerate((y, x)):
            last = self.chroma_size[1 - axis] - 1
            at = np.clip((pixels - self.siting[1 - axis]) / self.subsampling[1 - axis], 0, last)
            before = at.astype(np.intp)
            weight = np.expand_dims(at - before, 1 - axis)
            after = np.minimum(before + 1, last)
            plane = plane.take(before, axis) * (1 - weight) + plane.take(after, axis) * weight
        return plane


Pixels = Rgbe | Half | Float | Planar


@dataclass(frozen=True, eq=False)
class Frame:
    """One decoded frame of a clip."""

    pixels: Pixels
    # From the pixels' linear values to Rec.709, with any scale that the header asks for.
    matrix: Floats = field(default_factory=lambda: gamuts.IDENTITY)
    nits: float = 100.0  # cd/m² of the value 1.0
    pixel_aspect: float = 1.0  # a pixel's width over its height
    metadata: Mapping[str, str] | None = None  # of its own file, if it has one
    # As in `ClipInfo`, where they may change from frame to frame.
    format: str | None = None
    encoding: str | None = None
    primaries: str | None = None
    # Makes a PNG. That takes a renderer, so the Python API supplies it.
    previewer: ClassVar[Callable[["Frame"], bytes] | None] = None

    def __repr__(self) -> str:
        aspect = f", pixel aspect {self.pixel_aspect:.4g}" if self.pixel_aspect != 1 else ""
        size = "{}×{}".format(*self.size)
        return f"<Frame {size}{aspect}, {self.eotf}, 1.0 is {self.nits:g} cd/m²>"

    def _repr_png_(self) -> bytes | None:
        return Frame.previewer(self) if Frame.previewer else None

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ValueError("a frame's stored pixels must be converted; leave out copy=False")
        return np.asarray(self.rgb(), dtype)

    @property
    def size(self) -> Size:
        return self.pixels.size

    @property
    def eotf(self) -> Eotf:
        return self.pixels.eotf if isinstance(self.pixels, Planar) else "linear"

    @property
    def holds_own_floats(self) -> bool:
        """Whether a negative value is the file's. Any other is only a colour out of gamut."""
        return isinstance(self.pixels, Half | Float) and not self.pixels.is_converted

    @property
    def needs_matrix(self) -> bool:
        return bool(self.matrix.tolist() != _IDENTITY)

    def rgb(self) -> Floats:
        """float32 (H, W, 3): linear Rec.709, top row first. Negative and non-finite values stay."""
        return self.region(_ALL, _ALL)

    def region(self, rows: slice, columns: slice) -> Floats:
        """A region of `rgb()`. Only that region is converted."""
        values = self.pixels.linear(rows, columns)
        if self.needs_matrix:
            # A non-finite channel stays in its place, and counts as 0 in the other two.
            finite = np.isfinite(values)
            values = np.where(finite, np.where(finite, values, 0) @ self.matrix.T, values)
        with np.errstate(over="ignore"):
            return values.astype(np.float32, copy=False)


def square_pixel_size(size: Size, pixel_aspect: float) -> Size:
    """The size once pixels are square. One side is stretched, so that no detail is lost."""
    width, height = size
    return round(width * max(pixel_aspect, 1)), round(height / min(pixel_aspect, 1))
