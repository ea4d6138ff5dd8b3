"""Builds an ICC profile for any primaries with the sRGB curve or a gamma, such as Display P3."""

import functools
import struct
from collections.abc import Iterable

import numpy as np

from ..colour import gamuts

_NAMES = {"rec709": "sRGB", "p3": "Display P3"}
_D50 = (0.9642, 1.0, 0.8249)  # XYZ, as the ICC rounds it
_SRGB_CURVE = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
_HEADER_BYTES = 128
_DATE = (2026, 1, 1, 0, 0, 0)  # fixed, so that the same export gives the same bytes


@functools.cache
def matrix_profile(gamut: str, gamma: float | None = None) -> bytes:
    """Version 4. Little CMS can make one too, but names it "RGB built-in" and dates it."""
    primaries = gamuts.PRIMARIES[gamut]
    adaptation = gamuts.adaptation(primaries.white, (_D50[0] / sum(_D50), _D50[1] / sum(_D50)))
    colorants = (adaptation @ gamuts.to_xyz(primaries)).T
    title = f"{gamut}, gamma {gamma:g}" if gamma else _NAMES.get(gamut, gamut)
    curve = b"\0\0\0\0" + _fixed([gamma]) if gamma else b"\0\3\0\0" + _fixed(_SRGB_CURVE)
    tags = {
        b"desc": _text(title),
        b"cprt": _text("No copyright"),
        b"wtpt": b"XYZ \0\0\0\0" + _fixed(_D50),
        b"chad": b"sf32\0\0\0\0" + _fixed(np.ravel(adaptation)),
    }
    for channel, colorant in zip((b"r", b"g", b"b"), colorants, strict=True):
        tags[channel + b"XYZ"] = b"XYZ \0\0\0\0" + _fixed(colorant)
        tags[channel + b"TRC"] = b"para\0\0\0\0" + curve
    table, data = struct.pack(">I", len(tags)), b""
    start = _HEADER_BYTES + 4 + 12 * len(tags)
    for name, body in tags.items():
        table += struct.pack(">4s2I", name, start + len(data), len(body))
        data += body + bytes(-len(body) % 4)
    kind = b"mntrRGB XYZ "
    header = struct.pack(">I4xI12s6H4s28x", start + len(data), 0x04300000, kind, *_DATE, b"acsp")
    return (header + _fixed(_D50)).ljust(_HEADER_BYTES, b"\0") + table + data


def _fixed(values: Iterable[float]) -> bytes:
    return b"".join(struct.pack(">i", round(value * 2**16)) for value in values)


def _text(words: str) -> bytes:
    encoded = words.encode("utf-16-be")
    return struct.pack(">4s4x2I4s2I", b"mluc", 1, 12, b"enUS", len(encoded), 28) + encoded
