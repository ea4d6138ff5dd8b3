"""How often each contrast occurs at each luminance, in each band of a Laplacian pyramid."""

import math

import numpy as np

from ...base.arrays import Floats
from ...kernels.jit import kernel
from .pyramid import WEIGHTS

_VISIBLE = math.log10(1.01)  # The least contrast that counts. It counts as a whole step.


def count_contrasts(steps: Floats, step: float, counts: Floats) -> None:
    """Add to float64 (bands, backgrounds, contrasts), whose middle contrast is none.

    `steps` is float32 (H, W), and is overwritten: log10 Y over `step`, from the first background.
    """
    blurred = np.empty_like(steps)
    for band, of_band in enumerate(counts):
        _count_band(steps, 1 << band, _VISIBLE / step, blurred, of_band)
        steps, blurred = blurred, steps


@kernel
def _mirrored(at: int, length: int) -> int:
    return max(length - 1 - abs(length - 1 - abs(at)), 0)


@kernel
def _count_band(image: Floats, gap: int, visible: float, blurred: Floats, counts: Floats) -> None:
    """The blur's taps are `gap` apart, so every band has all the pixels."""
    (height, width), most = image.shape, counts.shape[1] // 2
    padded = np.empty(width + 4 * gap, np.float32)
    row = padded[2 * gap :]
    for y in range(height):
        background = blurred[y]
        row[:], background[:] = 0, 0
        for tap in range(5):
            source = image[_mirrored(y + (tap - 2) * gap, height)]
            for x in range(width):
                row[x] += np.float32(WEIGHTS[tap]) * source[x]
        for x in range(2 * gap):
            padded[x] = row[_mirrored(x - 2 * gap, width)]
            row[width + x] = row[_mirrored(width + x, width)]
        for tap in range(5):
            source = padded[tap * gap :]
            for x in range(width):
                background[x] += np.float32(WEIGHTS[tap]) * source[x]
        for x in range(width):
            contrast, level = image[y, x] - background[x], int(background[x] + 0.5)
            size = max(int(abs(contrast) + 0.5), int(abs(contrast) > visible))
            if size <= most and 0 <= level < len(counts):
                counts[level, most + (size if contrast > 0 else -size)] += 1
