"""Composites straight alpha over black."""

from dataclasses import replace

import numpy as np

from ....base.arrays import Array
from ....model.frame import Planar

_STRIP = 32  # rows at a time, so that their floats stay in the CPU cache


def over_black(pixels: Planar, alpha: Array, opaque: int) -> Planar:
    """Blends the codes, not the light, as video editors do. `opaque` is alpha's top code."""
    width, height = pixels.size
    alpha = alpha[:height, :width]
    if alpha.min() >= opaque:
        return pixels
    blacks = np.linalg.solve(pixels.to_signal[:, :3], -pixels.to_signal[:, 3]).tolist()
    coarse = _averaged(alpha, pixels.subsampling)
    first, second, third = (
        _faded(plane, weights, opaque, black)
        for plane, weights, black in zip(
            pixels.planes, (alpha, coarse, coarse), blacks, strict=True
        )
    )
    return replace(pixels, planes=(first, second, third))


def _averaged(alpha: Array, subsampling: tuple[int, int]) -> Array:
    """The mean over each chroma sample's pixels."""
    across, down = subsampling
    if subsampling == (1, 1):
        return alpha
    whole = np.pad(alpha, ((0, -len(alpha) % down), (0, -alpha.shape[1] % across)), "edge")
    total = np.zeros((len(whole) // down, whole.shape[1] // across), np.float32)
    for y, x in np.ndindex(down, across):
        total += whole[y::down, x::across]
    return total / (across * down)


def _faded(plane: Array, alpha: Array, opaque: int, black: float) -> Array:
    result = np.empty(alpha.shape, plane.dtype)
    for top in range(0, len(alpha), _STRIP):
        rows = slice(top, top + _STRIP)
        codes = np.subtract(plane[rows, : alpha.shape[1]], black, dtype=np.float32)
        codes *= np.minimum(alpha[rows], opaque)
        result[rows] = codes / opaque + (black + 0.5)
    return result
