"""The dither that both back ends add, so that they agree code for code."""

import functools

import numpy as np

from ..arrays import Floats

TILE = 256  # The noise repeats after this many pixels, each way.
MARGIN = 1 / 64  # of a code: black, white and any exact code survive small rounding errors


@functools.cache
def thresholds() -> Floats:
    """float32 (TILE, TILE). A code is `floor(value · top + threshold)`; undithered, it adds 0.5.

    The tile starts at the placed frame's top left. It is white noise with its low frequencies
    taken out, so it shows neither a pattern nor clumps.
    """
    state = np.arange(TILE * TILE, dtype=np.uint32)
    for multiplier in (0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D):
        state = (state ^ (state >> 15)) * np.uint32(multiplier)
    noise = (state >> 8).astype(np.int64).reshape(TILE, TILE)
    around = sum(np.roll(noise, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1))
    order = np.argsort(9 * noise - around, axis=None, kind="stable")
    tile = np.empty(TILE * TILE, np.float32)
    tile[order] = np.linspace(MARGIN, 1 - MARGIN, TILE * TILE)
    return tile.reshape(TILE, TILE)
