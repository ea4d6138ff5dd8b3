"""An ICC profile's tables from XYZ or Lab to a screen's values, as the steps of a chain."""

import numpy as np

from ..base.arrays import Floats
from . import icc_tags
from .icc_elements import add_elements
from .luts.chain import ChainBuilder, UnsupportedError
from .tags import ToLinear

_D50 = np.array([0.9642, 1.0, 0.8249])
_LARGEST_XYZ = 1 + 32767 / 32768
_TO_LAB = np.array([[0, 116, 0], [500, -500, 0], [0, 200, -200]])
_LAB_OFFSET, _LAB_RANGE = np.array([0, 128, 128]), np.array([100, 255, 255])
_OLD_LAB = 0xFF00 / 0xFFFF  # A table of type lut16 keeps version 2's encoding.


def add_tables(chain: ChainBuilder, tag: bytes, *, is_lab: bool) -> None:
    """It follows a step that gives XYZ. Damage raises ValueError."""
    kind = tag[:4]
    if kind == b"mpet":
        add_elements(_to_lab(chain) if is_lab else chain, tag)
        return
    if kind not in (b"mft1", b"mft2", b"mBA ") or tag[8:10] != b"\3\3":
        raise UnsupportedError
    if is_lab:
        scale = (_OLD_LAB if kind == b"mft2" else 1) / _LAB_RANGE
        _to_lab(chain).matrix(np.diag(scale), _LAB_OFFSET * scale)
    else:
        chain.matrix(np.identity(3) / _LARGEST_XYZ)
    # Little CMS interpolates Lab along each axis, since its greys do not lie on the diagonal.
    (_add_b_to_a if kind == b"mBA " else _add_lut)(chain, tag, trilinear=is_lab)


def _to_lab(chain: ChainBuilder) -> ChainBuilder:
    chain.matrix(np.diag(1 / _D50)).function(_lightness)
    return chain.matrix(_TO_LAB, np.array([-16, 0, 0]))


def _lightness(ratio: Floats) -> Floats:
    return np.where(ratio > (6 / 29) ** 3, np.cbrt(ratio), ratio * (841 / 108) + 4 / 29)


def _add_lut(chain: ChainBuilder, tag: bytes, *, trilinear: bool) -> None:
    """The types lut8 and lut16."""
    if tag[:4] == b"mft1":
        depth, first, last, start = 1, 256, 256, 48
    else:
        depth, first, last, start = 2, int.from_bytes(tag[48:50]), int.from_bytes(tag[50:52]), 52
    size = tag[10]
    if min(first, last, size) < 2:
        raise UnsupportedError
    values = _fractions(tag, depth, 3 * (first + size**3 + last), start)
    before, cube, after = np.split(values, [3 * first, -3 * last])
    chain.matrix(icc_tags.numbers(tag, 9, 12).reshape(3, 3)).curves(before.reshape(3, -1).T)
    chain.cube(cube.reshape(size, size, size, 3), trilinear=trilinear)
    chain.curves(after.reshape(3, -1).T)


def _add_b_to_a(chain: ChainBuilder, tag: bytes, *, trilinear: bool) -> None:
    """The type lutBToA, any of whose five parts may be absent."""
    first, matrix, middle, cube, last = np.frombuffer(tag, ">u4", 5, 12).tolist()
    _add_curves(chain, tag, first)
    if matrix:
        numbers = icc_tags.numbers(tag, 12, matrix)
        chain.matrix(numbers[:9].reshape(3, 3), numbers[9:])
    _add_curves(chain, tag, middle)
    if cube:
        head = np.frombuffer(tag, np.uint8, 17, cube).tolist()
        sizes, depth = head[:3], head[16]
        if depth not in (1, 2):
            raise UnsupportedError
        values = _fractions(tag, depth, 3 * int(np.prod(sizes)), cube + 20)
        chain.cube(values.reshape(*sizes, 3), trilinear=trilinear)
    _add_curves(chain, tag, last)


def _add_curves(chain: ChainBuilder, tag: bytes, start: int) -> None:
    if not start:
        return
    curves: list[ToLinear] = []
    for _ in range(3):
        curves.append(icc_tags.tone_curve(tag[start:]))
        start += icc_tags.curve_length(tag[start:])
    chain.channels(curves)


def _fractions(tag: bytes, depth: int, count: int, start: int) -> Floats:
    values: Floats = np.frombuffer(tag, f">u{depth}", count, start) / (256**depth - 1)
    return values
