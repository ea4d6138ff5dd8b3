"""The start of a JPEG XL codestream (ISO/IEC 18181-1), whose colour imagecodecs does not report."""

import struct
from dataclasses import replace
from typing import NamedTuple

from ....base.arrays import Size
from ....colour import gamuts
from ....colour.gamuts import Chromaticity, Primaries
from ....colour.tags import UNTAGGED, ColourTags, from_h273, power_curve
from ...limits import HEADER_CUT_SHORT, DecodeError

Choices = tuple[tuple[int, int], ...]  # for each of four selectors, an offset and a count of bits

_RATIOS = ((1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1))
_ENUM: Choices = ((0, 0), (1, 0), (2, 4), (18, 6))
_ALPHA, _SPOT_COLOUR, _BLACK, _FILTER_ARRAY = 0, 2, 4, 5  # types of extra channel
_GREY, _XYB = 1, 2  # colour spaces
_CUSTOM, _DCI_TRANSFER = 2, 17
_WHITES = {1: gamuts.D65, 10: gamuts.EQUAL_ENERGY, 11: gamuts.PRIMARIES["dci-p3"].white}
_PRIMARIES = {1: "rec709", 9: "rec2020", 11: "p3"}


class Codestream(NamedTuple):
    size: Size
    bits: int = 8
    straight_alpha: bool = False  # whether that is the first extra channel
    lossy: bool = True  # stored as XYB, and not in its own colour space
    tags: ColourTags | None = UNTAGGED  # None if it has an ICC profile instead
    peak: float | None = None  # cd/m²


class _Bits:
    def __init__(self, data: bytes) -> None:
        self._value, self._left = int.from_bytes(data, "little"), 8 * len(data)

    def take(self, count: int = 1) -> int:
        if count > self._left:
            raise DecodeError(HEADER_CUT_SHORT)
        taken = self._value & (1 << count) - 1
        self._value, self._left = self._value >> count, self._left - count
        return taken

    def choice(self, *choices: tuple[int, int]) -> int:
        offset, count = choices[self.take(2)]
        return offset + self.take(count)


def read_header(codestream: bytes) -> Codestream:
    bits = _Bits(codestream[2:])
    size = _size(bits)
    if bits.take():  # Each bundle starts with a bit for "all defaults".
        return Codestream(size)
    if extra_fields := bits.take():
        _skip_extra_fields(bits)
    depth = _depth(bits)
    bits.take()  # whether 16-bit buffers suffice
    alphas = [_extra_channel(bits) for _ in range(bits.choice((0, 0), (1, 0), (2, 4), (1, 12)))]
    lossy, tags = bool(bits.take()), _colour(bits)
    peak = None
    if extra_fields and not bits.take():
        (peak,) = struct.unpack("<e", bits.take(16).to_bytes(2, "little"))
    return Codestream(size, depth, any(alphas[:1]), lossy, tags, peak)


def _size(bits: _Bits) -> Size:
    small = bits.take()

    def side() -> int:
        return 8 * (bits.take(5) + 1) if small else bits.choice((1, 9), (1, 13), (1, 18), (1, 30))

    height, ratio = side(), bits.take(3)
    return height * _RATIOS[ratio - 1][0] // _RATIOS[ratio - 1][1] if ratio else side(), height


def _skip_extra_fields(bits: _Bits) -> None:
    bits.take(3)  # the orientation, which the decoder applies
    if bits.take():
        _size(bits)  # the size to show it at
    if bits.take():  # a preview's size
        eighths: Choices = ((16, 0), (32, 0), (1, 5), (33, 9))
        side = eighths if bits.take() else ((1, 6), (65, 8), (321, 10), (1345, 12))
        bits.choice(*side)
        if not bits.take(3):
            bits.choice(*side)
    if bits.take():  # an animation's rate, loops and timecodes
        bits.choice((100, 0), (1000, 0), (1, 10), (1, 30))
        bits.choice((1, 0), (1001, 0), (1, 8), (1, 10))
        bits.choice((0, 0), (0, 3), (0, 16), (0, 32))
        bits.take()


def _depth(bits: _Bits) -> int:
    if not bits.take():
        return bits.choice((8, 0), (10, 0), (12, 0), (1, 6))
    depth = bits.choice((32, 0), (16, 0), (24, 0), (1, 6))
    bits.take(4)  # the exponent's share
    return depth


def _extra_channel(bits: _Bits) -> bool:
    """Whether it is straight alpha."""
    if bits.take():
        return True
    kind = bits.choice(*_ENUM)
    if kind == _BLACK:
        raise DecodeError("its colour model is CMYK, which cannot be read; save it as RGB")
    _depth(bits)
    bits.choice((0, 0), (3, 0), (4, 0), (1, 3))  # its subsampling
    bits.take(8 * bits.choice((0, 0), (0, 4), (16, 5), (48, 10)))  # its name
    if kind == _SPOT_COLOUR:
        bits.take(64)
    elif kind == _FILTER_ARRAY:
        bits.choice((1, 0), (0, 2), (3, 4), (19, 8))
    return kind == _ALPHA and not bits.take()


def _colour(bits: _Bits) -> ColourTags | None:
    if bits.take():
        return UNTAGGED
    has_profile, space = bits.take(), bits.choice(*_ENUM)
    if has_profile:
        return None
    if space == _XYB:
        raise DecodeError("its colour model is XYB, which cannot be read; save it as RGB")
    code = bits.choice(*_ENUM)
    white = _point(bits) if code == _CUSTOM else _WHITES.get(code, gamuts.D65)
    code = 1 if space == _GREY else bits.choice(*_ENUM)
    if code == _CUSTOM:
        primaries = Primaries(_point(bits), _point(bits), _point(bits), white)
    else:
        primaries = gamuts.PRIMARIES[_PRIMARIES.get(code, "rec709")]._replace(white=white)
    if bits.take():
        gamma = 1e7 / max(bits.take(24), 1)
        tags = ColourTags("linear") if gamma == 1 else ColourTags("srgb", curve=power_curve(gamma))
    elif (transfer := bits.choice(*_ENUM)) == _DCI_TRANSFER:
        tags = ColourTags("srgb", curve=power_curve(2.6))
    else:
        tags = from_h273(0, transfer)
    bits.choice(*_ENUM)  # the rendering intent
    return replace(tags, primaries=primaries)


def _point(bits: _Bits) -> Chromaticity:
    packed = [bits.choice((0, 19), (2**19, 19), (2**20, 20), (2**21, 21)) for _ in "xy"]
    x, y = ((-(each + 1) if each & 1 else each) / 2e6 for each in packed)
    return x, y
