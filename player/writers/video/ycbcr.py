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
    """Short loops over separate planes of a row, so that each one vectorises."""
    height, width, _ = pixels.shape
    rows = pixels.reshape(height, 3 * width)
    rgb = np.empty((3, width), np.float32)
    chroma = np.empty((2, width + 2), np.float32)  # summed over its rows, with a border
    for top in range(0, height, down):
        chroma[:] = 0
        for step in range(down):
            y = min(top + step, height - 1)
            row, r, g, b, codes = rows[y], rgb[0], rgb[1], rgb[2], luma[y]
            for x in range(width):
                r[x], g[x], b[x] = row[3 * x], row[3 * x + 1], row[3 * x + 2]
            to_r, to_g, to_b, offset = matrix[0]
            for x in range(width):
                codes[x] = np.int32(to_r * r[x] + to_g * g[x] + to_b * b[x] + offset)
            for plane in range(2):
                (to_r, to_g, to_b, _), sums = matrix[plane + 1], chroma[plane, 1:]
                for x in range(width):
                    sums[x] += to_r * r[x] + to_g * g[x] + to_b * b[x]
        for plane in range(2):
            sums, codes = chroma[plane], (red if plane else blue)[top // down]
            sums[0], sums[-1] = sums[1], sums[-2]
            scale, offset = np.float32(0.25 / down), matrix[plane + 1, 3]
            for x in range((width + 1) // 2):
                around = sums[2 * x] + sums[2 * x + 2] + (sums[2 * x + 1] + sums[2 * x + 1])
                codes[x] = np.int32(around * scale + offset)
