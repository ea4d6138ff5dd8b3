"""Reads the metadata of Dolby Vision that has no ordinary base layer: profiles 5 and 10.0.

PyAV hands over the bytes of FFmpeg's AVDOVIMetadata, so its layout is checked before it is used.
"""

import struct
from typing import NamedTuple

import av
import numpy as np
from av.video.frame import VideoFrame

from ....base.arrays import Array, Floats

_LIBAVUTIL_VERSIONS = (60, 61)  # the major versions whose layout this is
_OFFSETS = struct.Struct("3N")  # of the header, the mapping and the colour metadata
_HEADER = struct.Struct("4xB3xBxBB4xB")  # RPU profile, log2 denominator, full range, bits, no EL
_CURVE = np.dtype(
    [
        ("pivot_count", "u1"),
        ("pivots", "u2", 9),
        ("method", "i4", 8),
        ("polynomial_order", "u1", 8),
        ("polynomial", "i8", (8, 3)),
        ("mmr_order", "u1", 8),
        ("mmr_constant", "i8", 8),
        ("mmr", "i8", (8, 3, 7)),
    ],
    align=True,
)
_CURVES_AT, _MAPPING_SIZE = 8, 5144  # bytes, in AVDOVIDataMapping
_COLOUR = struct.Struct("4x42iH")  # 21 rationals, then the EOTF
_POLYNOMIAL, _MMR = 0, 1
_PQ = 65535


class UntrustedMetadata(Exception):
    """Its text says why, as a clause."""


class Curve(NamedTuple):
    """One component's pieces. Each is a constant, plus powers 1 to 3 of seven terms, weighted.

    The terms are I, P, T, IP, IT, PT and IPT. A polynomial uses only its own component's.
    """

    pivots: Floats  # from 0 to 1, one more than the pieces
    constants: Floats  # by piece
    weights: Floats  # by piece, power and term
    has_mmr: bool


class Reshaping(NamedTuple):
    bits: int
    curves: tuple[Curve, ...]
    neutral: Floats  # the reshaped I, P and T of black
    ipt_to_signal: Floats  # 3×3, before the PQ EOTF
    linear_to_lms: Floats  # 3×3, after it


def is_ipt(picture: VideoFrame) -> bool:
    """Whether its planes hold Dolby's IPT, and not Y'CbCr. The header only grows at its end."""
    if not (data := _metadata(picture)):
        return False
    try:
        profile, _, full_range, *_ = _HEADER.unpack_from(data, _OFFSETS.unpack_from(data)[0])
    except struct.error:
        return False
    return bool(profile == 0 and full_range == 1)


def reshaping_of(picture: VideoFrame) -> Reshaping:
    if av.library_versions["libavutil"][0] not in _LIBAVUTIL_VERSIONS:
        raise UntrustedMetadata(f"cannot be read through PyAV {av.__version__}")
    if not is_ipt(picture):
        raise UntrustedMetadata("is missing, or is for another profile")
    return parse(_metadata(picture))


def parse(data: bytes) -> Reshaping:
    try:
        header_at, mapping_at, colour_at = _OFFSETS.unpack_from(data)
        _, log2_denominator, _, bits, is_single_layer = _HEADER.unpack_from(data, header_at)
        *terms, eotf = _COLOUR.unpack_from(data, colour_at)
    except (struct.error, OverflowError) as error:
        raise UntrustedMetadata("is cut short") from error
    if colour_at - mapping_at != _MAPPING_SIZE:
        raise UntrustedMetadata("has an unknown layout")
    if eotf != _PQ or not is_single_layer:
        raise UntrustedMetadata("does not describe a single layer of PQ")
    _require(8 <= bits <= 16 and 13 <= log2_denominator <= 32 and min(terms[1::2]) > 0)
    stored = np.frombuffer(data, _CURVE, 3, mapping_at + _CURVES_AT)
    top = 2**bits - 1
    curves = tuple(_curve(stored[n], n, top, 2.0**-log2_denominator) for n in range(3))
    ratios = np.divide(terms[::2], terms[1::2])
    to_signal, to_lms = ratios[:9].reshape(3, 3), ratios[12:].reshape(3, 3)
    _require(min(abs(np.linalg.det(each)) for each in (to_signal, to_lms)) > 1e-3)
    # The offsets are fractions of 2^bits, and the curves work in fractions of the top code.
    return Reshaping(bits, curves, ratios[9:12] * (top + 1) / top, to_signal, to_lms)


def _curve(stored: Array, component: int, top: int, unit: float) -> Curve:
    count = int(stored["pivot_count"]) - 1
    pivots = stored["pivots"][: count + 1] / top
    _require(1 <= count <= 8 and all(np.diff(pivots) >= 0) and pivots[0] < pivots[-1] <= 1)
    constants, weights = np.zeros(count), np.zeros((count, 3, 7))
    for piece, method in enumerate(stored["method"][:count]):
        if method == _POLYNOMIAL:
            order = int(stored["polynomial_order"][piece])
            _require(1 <= order <= 2)
            constants[piece] = stored["polynomial"][piece, 0]
            weights[piece, :order, component] = stored["polynomial"][piece, 1 : order + 1]
        else:
            order = int(stored["mmr_order"][piece])
            _require(method == _MMR and 1 <= order <= 3 and component > 0)
            constants[piece] = stored["mmr_constant"][piece]
            weights[piece, :order] = stored["mmr"][piece, :order]
    return Curve(pivots, constants * unit, weights * unit, _MMR in stored["method"][:count])


def _require(is_valid: object) -> None:
    if not is_valid:
        raise UntrustedMetadata("is damaged")


def _metadata(picture: VideoFrame) -> bytes:
    metadata = picture.side_data.get("DOVI_METADATA")
    return b"" if metadata is None else bytes(metadata)
