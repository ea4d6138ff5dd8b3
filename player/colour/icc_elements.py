"""An ICC profile's floating-point elements (type multiProcessElements), as the steps of a chain."""

import struct

import numpy as np

from ..base.arrays import Floats
from .luts.chain import ChainBuilder, UnsupportedError
from .tags import ToLinear

_RESERVED = b"bACS", b"eACS"  # They do nothing.
_PARAMETER_COUNTS = (4, 5, 5)  # by type of formula


def add_elements(chain: ChainBuilder, tag: bytes) -> None:
    """It follows a step that gives XYZ or Lab, unscaled. Damage raises ValueError."""
    for element in _parts(tag, int.from_bytes(tag[12:16]), 16):
        kind = element[:4]
        if kind in _RESERVED:
            continue
        if element[8:12] != b"\0\3\0\3":  # channels in and out
            raise UnsupportedError
        if kind == b"cvst":
            chain.channels([_curve(each) for each in _parts(element, 3, 12)])
        elif kind == b"matf":
            numbers = _floats(element, 12, 12)
            chain.matrix(numbers[:9].reshape(3, 3), numbers[9:])
        elif kind == b"clut":
            sizes = np.frombuffer(element, np.uint8, 3, 12).tolist()
            chain.cube(_floats(element, 3 * int(np.prod(sizes)), 28).reshape(*sizes, 3))
        else:
            raise UnsupportedError


def _parts(data: bytes, count: int, start: int) -> list[bytes]:
    """By a table of offsets and sizes. Little CMS does not heed the sizes."""
    return [data[offset:] for offset in np.frombuffer(data, ">u4", 2 * count, start)[::2].tolist()]


def _curve(data: bytes) -> ToLinear:
    """Each segment runs from just above one break point, up to the next."""
    count = int.from_bytes(data[8:10])
    if data[:4] != b"curf" or not count:
        raise ValueError("a curve is of no known type")
    breaks = _floats(data, count - 1, 12)
    ends, start = [-np.inf, *breaks, np.inf], 12 + 4 * len(breaks)
    segments: list[ToLinear] = []
    for index in range(count):
        kind, number = struct.unpack("4s4x4s", data[start : start + 12].ljust(12, b"\0"))
        if kind == b"parf" and (formula := int.from_bytes(number[:2])) < len(_PARAMETER_COUNTS):
            numbers = _floats(data, _PARAMETER_COUNTS[formula], start + 12)
            segments.append(_formula(formula, numbers))
        elif kind == b"samf" and 0 < index < count - 1:
            numbers = _floats(data, int.from_bytes(number), start + 12)
            segments.append(_samples(segments[-1], ends[index], ends[index + 1], numbers))
        else:
            raise ValueError("a curve is of no known type")
        start += 12 + 4 * len(numbers)

    def curve(x: Floats) -> Floats:
        values, chosen = np.empty_like(x), np.searchsorted(breaks, x)
        for index, segment in enumerate(segments):
            values[chosen == index] = segment(x[chosen == index])
        return values

    return curve


def _formula(kind: int, numbers: Floats) -> ToLinear:
    """Where a power or a logarithm has no value, Little CMS leaves only the constant."""
    if kind == 0:
        gamma, a, b, c = numbers
        if gamma == 1:
            return lambda x: a * x + b + c
        return lambda x: np.where(a * x + b < 0, 0, (a * x + b) ** gamma) + c
    if kind == 1:
        gamma, a, b, c, d = numbers
        return lambda x: np.where((inner := b * x**gamma + c) > 0, a * np.log10(inner), 0) + d
    a, b, c, d, e = numbers
    return lambda x: a * b ** (c * x + d) + e


def _samples(before: ToLinear, low: float, high: float, values: Floats) -> ToLinear:
    """Its first value is the last of the segment before."""
    with np.errstate(all="ignore"):
        values = np.append(before(np.array([low])), values)
    return lambda x: np.interp(x, np.linspace(low, high, len(values)), values)


def _floats(data: bytes, count: int, start: int) -> Floats:
    return np.frombuffer(data, ">f4", count, start).astype(np.float64)
