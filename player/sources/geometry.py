"""Crops, rotates and flips a frame's planes, preserving chroma siting."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from ..base.arrays import Array
from ..model.cropping import cropped_planes, size_within
from ..model.frame import Frame, Planar

if TYPE_CHECKING:
    from av.video.frame import VideoFrame

_STRIP = 64  # rows transposed at a time, so that they stay in the CPU cache


class Orientation(NamedTuple):
    """How to make a stored picture upright: flip it, then transpose it."""

    mirror_across: bool = False
    mirror_down: bool = False
    transpose: bool = False

    @classmethod
    def of(cls, picture: "VideoFrame") -> Self:
        """From the display matrix, to the nearest quarter turn."""
        matrix = picture.side_data.get("DISPLAYMATRIX")
        if matrix is None:
            return cls()
        # A stored (x, y) shows at (a·x + c·y, b·x + d·y).
        a, b, _, c, d = np.frombuffer(bytes(matrix), np.int32)[:5].tolist()
        return cls(b < 0, c < 0, True) if abs(b) > abs(a) else cls(a < 0, d < 0, False)

    def flipped(self) -> Self:
        """The same, and then upside down."""
        if self.transpose:
            return self._replace(mirror_across=not self.mirror_across)
        return self._replace(mirror_down=not self.mirror_down)


def flipped(frame: Frame) -> Frame:
    """Upside down, for sources that store their rows the wrong way round."""
    if isinstance(pixels := frame.pixels, Planar):
        return replace(frame, pixels=upright(pixels, Orientation(mirror_down=True)))
    return replace(frame, pixels=replace(pixels, data=pixels.data[::-1].copy()))


def cropped(pixels: Planar, crop: tuple[int, ...]) -> Planar:
    left, top, right, bottom = crop
    if not any(crop) or min(size_within(pixels.size, (left, top, right, bottom))) < 1:
        return pixels
    view = cropped_planes(pixels, (left, top, right, bottom))
    luma, blue, red = map(np.ascontiguousarray, view.planes)
    return replace(view, planes=(luma, blue, red))


def upright(pixels: Planar, orientation: Orientation) -> Planar:
    if not any(orientation):
        return pixels
    sizes = pixels.size, pixels.chroma_size, pixels.chroma_size
    luma, blue, red = (
        _oriented(plane[:height, :width], orientation)
        for plane, (width, height) in zip(pixels.planes, sizes, strict=True)
    )

    def siting(axis: int) -> float:
        if not orientation[axis]:
            return pixels.siting[axis]
        last = pixels.siting[axis] + (pixels.chroma_size[axis] - 1) * pixels.subsampling[axis]
        return pixels.size[axis] - 1 - last

    x, y = (1, 0) if orientation.transpose else (0, 1)
    return replace(
        pixels,
        planes=(luma, blue, red),
        size=(pixels.size[x], pixels.size[y]),
        subsampling=(pixels.subsampling[x], pixels.subsampling[y]),
        siting=(siting(x), siting(y)),
    )


def _oriented(plane: Array, orientation: Orientation) -> Array:
    plane = plane[
        :: -1 if orientation.mirror_down else 1, :: -1 if orientation.mirror_across else 1
    ]
    if not orientation.transpose:
        return np.ascontiguousarray(plane)
    result = np.empty(plane.shape[::-1], plane.dtype)
    for row in range(0, len(plane), _STRIP):
        result[:, row : row + _STRIP] = plane[row : row + _STRIP].T
    return result
