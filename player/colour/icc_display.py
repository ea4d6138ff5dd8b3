"""From sRGB or Display P3 code values to those of a screen with an ICC profile."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..base.arrays import Floats
from ..base.errors import Error
from ..base.files import note_read
from . import eotfs, gamuts
from .icc_source import linear_profile, transformed

_LARGEST = 2**26  # bytes
_REMEDY = "give the screen's .icc or .icm file"


def to_profile(path: Path, primaries: str) -> Callable[[Floats], Floats]:
    """Relative colorimetric, by Little CMS. It maps (n, 3) values from 0 to 1."""
    note_read(path)
    profile = path.read_bytes() if path.is_file() and path.stat().st_size < _LARGEST else b""
    if profile[36:40] != b"acsp" or profile[16:20] != b"RGB ":
        problem = "it is not an RGB profile" if path.exists() else "there is no such file"
        raise Error(f"{path}: {problem}; {_REMEDY}")
    linear = linear_profile(gamuts.PRIMARIES[primaries])

    def convert(codes: Floats) -> Floats:
        light = eotfs.to_linear(codes, "srgb").astype(np.float32)[None]
        try:
            return transformed(light, linear, profile).reshape(codes.shape)
        except ValueError as error:
            raise Error(f"{path}: it is damaged, or is not for a display; {_REMEDY}") from error

    return convert
