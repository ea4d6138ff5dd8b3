"""From sRGB or Display P3 code values to those of a screen with an ICC profile."""

from collections.abc import Callable
from pathlib import Path

import imagecodecs
import numpy as np

from ..base.arrays import Floats
from ..base.errors import Error
from . import eotfs, gamuts

_LARGEST = 2**26  # bytes


def to_profile(path: Path, primaries: str) -> Callable[[Floats], Floats]:
    """Relative colorimetric, by Little CMS. It maps (n, 3) values from 0 to 1."""
    profile = path.read_bytes() if path.is_file() and path.stat().st_size < _LARGEST else b""
    if profile[36:40] != b"acsp" or profile[16:20] != b"RGB ":
        problem = "it is not an RGB profile" if path.exists() else "there is no such file"
        raise Error(f"{path}: {problem}; give the screen's .icc or .icm file")
    *corners, white = gamuts.PRIMARIES[primaries]
    points = [value for x, y in corners for value in (x, y, 1.0)]
    linear = imagecodecs.cms_profile("rgb", whitepoint=(*white, 1), primaries=points, gamma=1)

    def convert(codes: Floats) -> Floats:
        light = eotfs.to_linear(codes, "srgb").astype(np.float32)[None]
        try:
            device = imagecodecs.cms_transform(
                light, linear, profile,
                colorspace="rgb", outcolorspace="rgb", outdtype=np.float32, intent=1,
            )  # fmt: skip
        except (RuntimeError, ValueError) as error:
            remedy = "give the screen's .icc or .icm file"
            raise Error(f"{path}: it is damaged, or is not for a display; {remedy}") from error
        return np.asarray(device).reshape(codes.shape)

    return convert
