"""Kodak's Cineon, the forerunner of DPX. Its codes are printing density."""

import struct
from typing import BinaryIO

import numpy as np

from ...base.arrays import Array, Size
from ...colour.tags import ColourTags, cineon_curve
from ...model.input_options import InputOptions
from .. import limits
from ..limits import DecodeError
from . import _words
from .dpx import EXIF_ORIENTATIONS
from .image import Format, StoredImage, pixels_and_alpha, upright

_ORDERS = {b"\x80\x2a\x5f\xd7": ">", b"\xd7\x5f\x2a\x80": "<"}
_HEADER, _FILM_HEADER = 1024, 2048  # where each ends
_CHANNELS, _CHANNEL, _RATE = 196, 28, 1072  # an offset, a length and an offset
_LEFT_JUSTIFIED, _RIGHT_JUSTIFIED = 5, 6  # in 32-bit words
_UNSET = 0xFFFFFFFF
_LOG = ColourTags("linear", curve=cineon_curve)


def _read(file: BinaryIO, _: InputOptions) -> StoredImage:
    data = file.read()
    if len(data) < _HEADER:
        raise DecodeError(limits.HEADER_CUT_SHORT)
    order, (orientation, count) = _ORDERS[data[:4]], data[192:194]
    (start,) = struct.unpack_from(f"{order}I", data, 4)
    places = range(_CHANNELS, _CHANNELS + _CHANNEL * min(count, 4), _CHANNEL)
    shapes = {struct.unpack_from(f"{order}2xBx2I", data, at) for at in places}
    if count not in (1, 3, 4) or len(shapes) != 1 or (count > 1 and data[680]):
        raise DecodeError("its channels are not grey or interleaved RGB; save it as DPX")
    bits, width, height = shapes.pop()
    limits.check_size((width, height))
    codes = _samples(data, start, (width, height), count, bits, order)
    codes = upright(codes.reshape(height, width, count), EXIF_ORIENTATIONS.get(orientation, 1))
    pixels, alpha = pixels_and_alpha(codes, 2**bits - 1, straight=False)
    rate = struct.unpack_from(f"{order}f", data, _RATE)[0] if start >= _FILM_HEADER else 0
    fps = rate if 1 <= rate <= 1000 else None
    return StoredImage(pixels, f"{bits}-bit, log", _LOG, alpha=alpha, fps=fps)


def _samples(data: bytes, start: int, size: Size, channels: int, bits: int, order: str) -> Array:
    packing, count = data[681] & 0x7F, size[0] * channels
    (gap,) = struct.unpack_from(f"{order}I", data, 684)
    gap = 0 if gap == _UNSET else gap
    if bits == 10 and packing in (_LEFT_JUSTIFIED, _RIGHT_JUSTIFIED):
        words = _words.rows_of_words(data, start, size, -(-count // 3), order, gap)
        shifts = (22, 12, 2) if packing == _LEFT_JUSTIFIED else (20, 10, 0)
        return _words.filled(words, shifts, bits, count)
    if bits not in (8, 16):
        raise DecodeError(f"its {bits}-bit samples in packing {packing} cannot be read; use DPX")
    step, room = bits // 8, max(len(data) - start, 0)
    stride = count * step + gap
    if room >= size[1] * (stride + -stride % 4):  # Only some writers fill a row's last word.
        stride += -stride % 4
    limits.check_room(size, stride * size[1] - gap, room)
    samples = np.ndarray((size[1], count), f"{order}u{step}", data, start, (stride, step))
    return samples.astype(f"u{step}")


FORMAT = Format("cineon", (".cin",), lambda head: head[:4] in _ORDERS, _read)
