"""Data such as depth or alpha is not light: its values map straight onto the display's codes."""

import functools

import numpy as np

from ..colour import eotfs
from ..colour.display import DisplayTarget
from ..colour.inverse_eotfs import LINEAR
from .tone_map import ColourLut, ToneMap

_HDR_KNOTS = 33


@functools.lru_cache(maxsize=4)
def linear_map(black: float, white: float, target: DisplayTarget) -> ToneMap:
    """On an HDR display it looks as it would on an SDR one, up to reference white."""
    matrix = np.identity(3) / (white - black)
    if target.transfer is None:
        lut = ColourLut.baked(lambda codes: codes, 2, matrix, logarithmic=False)
    else:
        lut = ColourLut.baked(
            lambda codes: eotfs.to_linear(codes, "srgb") / target.ceiling,
            _HDR_KNOTS,
            matrix,
            logarithmic=False,
        )
    primaries = target.matrix if target.is_hdr else None
    return ToneMap(lut, target.transfer or LINEAR, dither=False, primaries=primaries)
