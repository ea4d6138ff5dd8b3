"""Data such as depth or alpha is not light: its values map straight onto the display's codes."""

import functools
from dataclasses import replace

import numpy as np

from ..base.parameters import Number
from ..colour import eotfs
from ..colour.display import DisplayTarget
from ..colour.inverse_eotfs import LINEAR
from .tone_map import ColourLut, ToneMap

_limit = functools.partial(Number, low=-1e30, high=1e30, step=0.1, words=("auto",))
DATA_MIN = _limit(
    "data_min", "auto", "The value of a data layer that is shown as black.", label="black at"
)
DATA_MAX = _limit(
    "data_max", "auto", "The value of a data layer that is shown as white.", label="white at"
)
PARAMETERS = (DATA_MIN, DATA_MAX)

_HDR_KNOTS = 33
_NARROWEST = 1e-6  # of the limits' size: a range with no width is a threshold


@functools.lru_cache(maxsize=4)
def linear_map(black: float, white: float, target: DisplayTarget) -> ToneMap:
    """On an HDR display it looks as it would on an SDR one, up to reference white."""
    width = white - black or _NARROWEST * (abs(black) or 1)
    matrix = np.identity(3) / width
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
    lut = replace(lut, offset=-black / width)
    return ToneMap(lut, target.transfer or LINEAR, dither=False, primaries=primaries)
