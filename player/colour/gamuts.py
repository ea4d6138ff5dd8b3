"""Primaries, luminance, and the matrices from any linear RGB to Rec.709."""

import functools
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats

Chromaticity = tuple[float, float]  # CIE x, y

LUMINANCE_WEIGHTS = np.array([0.2126, 0.7152, 0.0722])
IDENTITY = np.identity(3)
D65 = (0.3127, 0.3290)
D50 = (0.3457, 0.3585)  # the white that ICC profiles are adapted to
EQUAL_ENERGY = (1 / 3, 1 / 3)
_ACES_WHITE = (0.32168, 0.33767)
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)


class Primaries(NamedTuple):
    red: Chromaticity
    green: Chromaticity
    blue: Chromaticity
    white: Chromaticity


PRIMARIES = {
    "rec709": Primaries((0.64, 0.33), (0.30, 0.60), (0.15, 0.06), D65),
    "rec2020": Primaries((0.708, 0.292), (0.170, 0.797), (0.131, 0.046), D65),
    "p3": Primaries((0.680, 0.320), (0.265, 0.690), (0.150, 0.060), D65),
    "dci-p3": Primaries((0.680, 0.320), (0.265, 0.690), (0.150, 0.060), (0.314, 0.351)),
    "ap0": Primaries((0.7347, 0.2653), (0.0, 1.0), (0.0001, -0.077), _ACES_WHITE),
    "ap1": Primaries((0.713, 0.293), (0.165, 0.830), (0.128, 0.044), _ACES_WHITE),
    "xyz": Primaries((1.0, 0.0), (0.0, 1.0), (0.0, 0.0), EQUAL_ENERGY),
}
ADOBE_RGB = Primaries((0.64, 0.33), (0.21, 0.71), (0.15, 0.06), D65)


def name_of(primaries: Primaries) -> str:
    """The usual name, allowing for the rounding in a file's header, or "custom"."""
    for name, known in PRIMARIES.items():
        if np.allclose(primaries, known, rtol=0, atol=5e-4):
            return name
    return "custom"


def to_xyz(primaries: Primaries) -> Floats:
    """The matrix from linear RGB to CIE XYZ, with white at Y = 1."""
    columns = np.array([[x, y, 1 - x - y] for x, y in primaries[:3]]).T
    matrix: Floats = columns * np.linalg.solve(columns, _white_xyz(primaries.white))
    return matrix


def to_rec709(primaries: Primaries, *, adapt_white: bool = True) -> Floats:
    """The matrix to linear Rec.709. Adapting the white (Bradford) keeps grey grey."""
    if name_of(primaries) == "rec709":
        return IDENTITY
    matrix = to_xyz(primaries)
    if adapt_white:
        matrix = adaptation(primaries.white, D65) @ matrix
    return np.linalg.solve(to_xyz(PRIMARIES["rec709"]), matrix)


@functools.cache
def from_rec709(name: str) -> Floats:
    """The matrix from linear Rec.709 to the primaries of this name."""
    return np.linalg.inv(to_rec709(PRIMARIES[name]))


def conversion(source: Primaries, target: Primaries) -> Floats:
    """The matrix from linear RGB in one set of primaries to another."""
    return np.linalg.solve(to_rec709(target), to_rec709(source))


def adaptation(source: Chromaticity, target: Chromaticity) -> Floats:
    """The Bradford matrix from XYZ under one white to XYZ under another."""
    gains = (_BRADFORD @ _white_xyz(target)) / (_BRADFORD @ _white_xyz(source))
    return np.linalg.solve(_BRADFORD, gains[:, None] * _BRADFORD)


def luminance(rgb: Floats) -> Floats:
    """Y of linear Rec.709 pixels. NaN and −Inf channels count as 0, and +Inf stays."""
    result: Floats = np.where(rgb > -np.inf, rgb, 0) @ LUMINANCE_WEIGHTS
    return result


def _white_xyz(white: Chromaticity) -> Floats:
    x, y = white
    return np.array([x / y, 1.0, (1 - x - y) / y])
