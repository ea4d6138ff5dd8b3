"""Converts R'G'B' code values to limited-range Y'CbCr, with left-sited chroma.

swscale is not exact enough: from 16 bits it makes white 943 instead of 940.
"""

import numpy as np

from ...base.arrays import Array
from ...colour import h273
from ...kernels import jit


def fill_planes(
    pixels: Array, planes: tuple[Array, Array, Array], bits: int, down: int, matrix_code: int
) -> None:
    """Chroma is subsampled by 2 horizontally and by `down` vertically. Rows may be padded."""
    decoding = h273.to_signal(matrix_code, bits, full_range=False)
    matrix = np.linalg.inv(np.vstack([decoding, [0, 0, 0, 1]]))[:3]
    matrix[:, :3] /= np.iinfo(pixels.dtype).max
    matrix[:, 3] += 0.5  # so that truncating rounds
    _convert(pixels, matrix.astype(np.float32), down, *planes)


@jit.kernel
def _convert(pixels: Array, matrix: Array, down: int, luma: Array, blue: Array, red: Array) -> None:
    height, width, _ = pixels.shape
    sums = np.empty((width + 2, 3), np.float32)  # one row of chroma's pixels, with a border
    for top in range(0, height, down):
        sums[:] = 0
        for step in range(down):
            y = min(top + step, height - 1)
            for x in range(width):
                r, g, b = pixels[y, x, 0], pixels[y, x, 1], pixels[y, x, 2]
                luma[y, x] = matrix[0, 0] * r + matrix[0, 1] * g + matrix[0, 2] * b + matrix[0, 3]
                sums[x + 1, 0] += r
                sums[x + 1, 1] += g
                sums[x + 1, 2] += b
        for channel in range(3):
            sums[0, channel], sums[-1, channel] = sums[1, channel], sums[-2, channel]
        for x in range(0, width, 2):
            cb, cr = matrix[1, 3], matrix[2, 3]
            for channel in range(3):
                around = sums[x, channel] + 2 * sums[x + 1, channel] + sums[x + 2, channel]
                cb += matrix[1, channel] * around / (4 * down)
                cr += matrix[2, channel] * around / (4 * down)
            blue[top // down, x // 2], red[top // down, x // 2] = cb, cr
