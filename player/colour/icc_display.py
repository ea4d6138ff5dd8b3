"""From sRGB or Display P3 code values to those of a screen with an ICC profile."""

from pathlib import Path

import numpy as np

from ..base import notices
from ..base.arrays import Floats
from ..base.errors import Error
from ..base.files import note_read
from . import eotfs, gamuts, icc_tags
from .icc_source import linear_profile, transformed
from .icc_tables import add_tables
from .luts.chain import ChainBuilder, UnsupportedError

_LARGEST = 2**26  # bytes
_INVERSE_KNOTS = 4096  # Little CMS inverts a table of measurements into one of this size.
_CUBE_SIZE = 129  # Its knots include those of the usual sizes: 17, 33 and 65.
_REMEDY = "give the screen's .icc or .icm file"


class ScreenProfile:
    """Relative colorimetric, as Little CMS converts."""

    def __init__(self, path: Path, primaries: str) -> None:
        note_read(path)
        profile = path.read_bytes() if path.is_file() and path.stat().st_size < _LARGEST else b""
        if profile[36:40] != b"acsp" or profile[16:20] != b"RGB ":
            problem = "it is not an RGB profile" if path.exists() else "there is no such file"
            raise Error(f"{path}: {problem}; {_REMEDY}")
        self._path, self._profile = path, profile
        self._linear = linear_profile(gamuts.PRIMARIES[primaries])

    def convert(self, codes: Floats) -> Floats:
        """It maps (n, 3) values from 0 to 1."""
        return self._from_light(_light_of(codes))

    def add_to(self, chain: ChainBuilder) -> None:
        """The same conversion, step by step."""
        self.convert(np.zeros((1, 3)))  # so that damage shows now
        try:
            self._add_steps(ChainBuilder())
        except UnsupportedError:  # as with more than three channels between two steps
            why = "its tables have an unusual layout"
            notices.warn(f"{why}, so it is sampled at {_CUBE_SIZE}³ colours", str(self._path))
            chain.sampled(self.convert, _CUBE_SIZE)
        else:
            self._add_steps(chain)

    def _add_steps(self, chain: ChainBuilder) -> None:
        to_xyz = _colorants(icc_tags.read_tags(self._linear))
        try:
            tags = icc_tags.read_tags(self._profile)
            chain.function(_light_of).matrix(to_xyz)
            if tables := tags.get(b"B2D1") or tags.get(b"B2A1") or tags.get(b"B2A0"):
                add_tables(chain, tables, is_lab=self._profile[20:24] == b"Lab ")
                return
            from_xyz = np.linalg.inv(_colorants(tags))
            back = np.linalg.inv(from_xyz @ to_xyz)
        except (ValueError, KeyError) as error:  # Little CMS forgives more.
            raise UnsupportedError from error

        def inverse_curves(rgb: Floats) -> Floats:
            return self._from_light(rgb.clip(0, 1) @ back.T)

        chain.matrix(from_xyz)
        if all(_is_table(tags.get(key, b"")) for key in (b"rTRC", b"gTRC", b"bTRC")):
            chain.curves(inverse_curves(np.linspace([0] * 3, 1, _INVERSE_KNOTS)))
        else:
            chain.function(inverse_curves)

    def _from_light(self, light: Floats) -> Floats:
        try:
            codes = transformed(light.astype(np.float32)[None], self._linear, self._profile)
        except ValueError as error:
            problem = "it is damaged, or is not for a display"
            raise Error(f"{self._path}: {problem}; {_REMEDY}") from error
        return codes.reshape(light.shape)


def _is_table(curve: bytes) -> bool:
    return curve[:4] == b"curv" and int.from_bytes(curve[8:12]) > 1


def _light_of(codes: Floats) -> Floats:
    return eotfs.to_linear(codes.clip(0, 1), "srgb")


def _colorants(tags: dict[bytes, bytes]) -> Floats:
    return np.column_stack([icc_tags.numbers(tags[key], 3) for key in (b"rXYZ", b"gXYZ", b"bXYZ")])
