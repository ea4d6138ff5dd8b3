"""The tags of an ICC profile (ICC.1, versions 2 and 4). Damage raises ValueError."""

import struct

import numpy as np

from ..base.arrays import Floats
from .tags import ToLinear

_TABLE = 128  # where the header ends and the tag table starts
_PARAMETER_COUNTS = (1, 3, 4, 5, 7)  # by type of parametric curve


def read_tags(profile: bytes) -> dict[bytes, bytes]:
    if len(profile) < _TABLE + 4 or profile[36:40] != b"acsp":
        raise ValueError("it has no header")
    count = int.from_bytes(profile[_TABLE : _TABLE + 4])
    table = profile[_TABLE + 4 :][: 12 * count]
    if len(table) < 12 * count or count > 256:
        raise ValueError("it is cut short")
    tags = {}
    for name, start, length in struct.iter_unpack(">4sII", table):
        if start + length > len(profile):
            raise ValueError("it is cut short")
        tags[name] = profile[start : start + length]
    return tags


def description(tag: bytes) -> str:
    if tag[:4] == b"mluc":
        length, start = int.from_bytes(tag[20:24]), int.from_bytes(tag[24:28])
        text = tag[start : start + length].decode("utf-16-be", "replace")
    else:
        text = tag[12:].partition(b"\0")[0].decode("latin-1")
    return text.strip("\0 ")[:80]


def numbers(tag: bytes, count: int, start: int = 8) -> Floats:
    """Values in s15.16 fixed point."""
    values: Floats = np.frombuffer(tag, ">i4", count, start) / 65536
    return values


def tone_curve(tag: bytes) -> ToLinear:
    if tag[:4] == b"para" and int.from_bytes(tag[8:10]) < len(_PARAMETER_COUNTS):
        return _parametric(numbers(tag, _PARAMETER_COUNTS[int.from_bytes(tag[8:10])], 12))
    if tag[:4] != b"curv":
        raise ValueError("a curve is of no known type")
    table = np.frombuffer(tag, ">u2", int.from_bytes(tag[8:12]), 12)
    if len(table) < 2:
        return _parametric(np.array([table[0] / 256 if len(table) else 1.0]))
    return lambda signal: np.interp(signal, np.linspace(0, 1, len(table)), table / 65535)


def curve_length(tag: bytes) -> int:
    """In bytes, with its padding, where curves follow one another. It must be a valid one."""
    if tag[:4] == b"para":
        return 12 + 4 * _PARAMETER_COUNTS[int.from_bytes(tag[8:10])]
    return 12 + 4 * ((int.from_bytes(tag[8:12]) + 1) // 2)


def _parametric(given: Floats) -> ToLinear:
    """Every type is a case of the last: (a·x + b)^gamma + e from d up, and c·x + f below."""
    gamma, a, b, c, d, e, f = given.tolist() + [1, 1, 0, 0, 0, 0, 0][len(given) :]
    if len(given) == 4:
        c, e, f = 0.0, c, c
    return lambda x: np.where(x >= d, np.maximum(a * x + b, 0) ** gamma + e, c * x + f)
