"""The dither that both back ends add, so that they agree code for code."""

import functools

import numpy as np

from ..base.arrays import Floats

TILE = 256  # The noise repeats after this many pixels, each way.
MARGIN = 1 / 64  # of a code: black, white and any exact code survive small rounding errors


@functools.cache
def thresholds() -> Floats:
    """float32 (TILE, TILE). A code is `floor(value · top + threshold)`; undithered, it adds 0.5.

    The tile starts at the placed frame's top left. Each 2×2 block draws one random number, and
    its pixels add 0, ¼, ½ and ¾ to it, wrapping round. So there is no pattern, and no clumps
    either: every block's mean is nearly right. shaders/quantise.glsl computes the same values.
    """
    y, x = np.indices((TILE, TILE), np.uint32)
    hashed = ((x >> 1) + (y >> 1 << 16) + 1) * np.uint32(0x9E3779B1)
    hashed = (hashed ^ (hashed >> 15)) * np.uint32(0x85EBCA77)
    hashed = (hashed ^ (hashed >> 13)) * np.uint32(0xC2B2AE3D)
    # Bayer's order, transposed at random so that it favours neither rows nor columns.
    quarter = ((x ^ y) << 1) | (np.where(hashed & 0x100, y, x) & 1)
    noise = ((hashed + (quarter << 30)) >> 16) / 65535
    tile: Floats = (MARGIN + (1 - 2 * MARGIN) * noise).astype(np.float32)
    return tile
