"""Digital cinema's X'Y'Z' (SMPTE ST 428-1), recoded so that it plays as any SDR video does."""

from dataclasses import replace

import numpy as np

from ....base.arrays import Floats
from ....colour import eotfs, gamuts, h273
from ....model.frame import Planar

# The codes are the colours on the screen, whichever white was graded to, so none is adapted.
XYZ_TO_REC709 = gamuts.to_rec709(gamuts.PRIMARIES["xyz"], adapt_white=False)

_POWER = eotfs.CINEMA_GAMMA / eotfs.BT1886_GAMMA
_TOP = 65535
_STRIP = 32  # rows at a time, so that their floats stay in the CPU cache


def as_bt1886(pixels: Planar) -> Planar:
    """16-bit planes that give under BT.1886 the light that these give under gamma 2.6."""
    width, height = pixels.size
    planes = np.empty((3, height, width), np.uint16)
    for top in range(0, height, _STRIP):
        rows = slice(top, top + _STRIP)
        planes[:, rows] = _signal(pixels, rows) ** _POWER * _TOP + 0.5
    to_signal = h273.to_signal(h273.MATRIX_RGB, 16, full_range=True)
    return Planar((planes[0], planes[1], planes[2]), pixels.size, to_signal, "bt1886")


def _signal(pixels: Planar, rows: slice) -> Floats:
    """(3, rows, width), from 0 to 1."""
    if pixels.subsampling != (1, 1):
        return replace(pixels, eotf="linear").linear(rows, slice(None)).transpose(2, 0, 1)
    codes = np.array([plane[rows, : pixels.size[0]] for plane in pixels.planes], np.float32)
    matrix = pixels.to_signal.astype(np.float32)
    signal: Floats = np.einsum("ij,jyx->iyx", matrix[:, :3], codes) + matrix[:, 3, None, None]
    return signal.clip(0, 1)
