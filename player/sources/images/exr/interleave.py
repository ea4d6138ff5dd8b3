"""Packs three planes of half floats into the four-channel pixels that a GPU takes."""

import numpy as np

from ....base.arrays import Array
from ....kernels import background, jit

OPAQUE = np.uint64(0x3C00 << 48)  # 1.0 in the fourth channel


def interleave(planes: list[Array], pixels: Array, top: int, left: int) -> None:
    """Copy (h, w) planes into float16 (H, W, 4) pixels, which they must fit at that corner."""
    red, green, blue = (np.ascontiguousarray(plane).view(np.uint16) for plane in planes)
    with background.if_ready():
        _pack(red, green, blue, pixels.view(np.uint64).reshape(pixels.shape[:2]), top, left)
        return
    for channel, plane in enumerate([*planes, 1]):
        pixels[top : top + red.shape[0], left : left + red.shape[1], channel] = plane


@jit.kernel
def _pack(red: Array, green: Array, blue: Array, words: Array, top: int, left: int) -> None:
    for y in range(red.shape[0]):
        r, g, b, row = red[y], green[y], blue[y], words[top + y, left:]
        for x in range(r.size):
            row[x] = (
                np.uint64(r[x])
                | np.uint64(g[x]) << np.uint64(16)
                | np.uint64(b[x]) << np.uint64(32)
                | OPAQUE
            )
