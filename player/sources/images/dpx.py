"""DPX (SMPTE ST 268). FFmpeg unpacks most samples, and the header says what they mean."""

import struct
from dataclasses import replace
from typing import BinaryIO

from ...base.arrays import Array, Size
from ...colour import gamuts
from ...colour.tags import UNTAGGED, ColourTags, cineon_curve, from_gamma, power_curve, unfollowed
from ...model.input_options import InputOptions
from .. import limits
from ..limits import DecodeError
from . import _words
from .image import Format, StoredImage, pixels_and_alpha, positive, upright

_HEADER, _INDUSTRY_HEADER = 1664, 2048  # where each ends
_FILM_RATE, _VIDEO_RATE, _GAMMA = 1724, 1940, 1948  # offsets
_USER_DEFINED = _PACKED = 0  # a transfer, and a packing
_CHANNELS = {**dict.fromkeys((0, 1, 2, 3, 4, 6, 8), 1), 50: 3, 51: 4, 52: 4}  # by descriptor
_ABGR = 52
_UNSET = 0xFFFFFFFF
EXIF_ORIENTATIONS = dict(enumerate((1, 2, 4, 3, 5, 6, 8, 7)))
_LINEAR, _LOG = ColourTags("linear"), ColourTags("linear", curve=cineon_curve)
_TRANSFERS = {
    **dict.fromkeys((0, 4, 255), UNTAGGED),
    **dict.fromkeys((1, 3), _LOG),
    2: _LINEAR,
    **dict.fromkeys((5, 6, 7, 8, 9, 10, 14, 16), ColourTags("bt1886")),
    17: ColourTags("pq"),
    19: ColourTags("hlg"),
    21: ColourTags("srgb", curve=power_curve(2.6)),
    22: ColourTags("srgb"),
}
_PRIMARIES = {6: "rec709", 14: "rec2020", 15: "p3", 16: "dci-p3", 18: "ap0"}


def _read(file: BinaryIO, _: InputOptions) -> StoredImage:
    data = file.read()
    if len(data) < _HEADER:
        raise DecodeError("it is damaged: its header is cut short")
    order = ">" if data.startswith(b"SDPX") else "<"
    (start,) = struct.unpack_from(f"{order}I", data, 4)
    orientation, width, height, black, white = struct.unpack_from(f"{order}H2x2I4xI4xI", data, 768)
    limits.check_size((width, height))
    limits.check_room((width, height), width * height * data[803] // 8, max(len(data) - start, 0))

    values, bits = _samples(data, start, (width, height), order)
    values = upright(values, EXIF_ORIENTATIONS.get(orientation, 1))
    is_float = values.dtype.kind == "f"
    has_industry_header = min(start, len(data)) >= _INDUSTRY_HEADER
    gamma = struct.unpack_from(f"{order}f", data, _GAMMA)[0] if has_industry_header else 0
    tags = _tags(data, is_float, gamma)
    is_log, narrow = tags.curve is cineon_curve, (16 << bits - 8, 235 << bits - 8)
    levels = narrow if (black, white) == narrow and not is_log else None
    # The format does not say what alpha means, and compositors keep mattes there.
    pixels, alpha = pixels_and_alpha(values, 2**bits - 1, straight=False, levels=levels)

    across, down = struct.unpack_from(f"{order}2I", data, 1628)
    offsets = (_FILM_RATE, _VIDEO_RATE) if has_industry_header else ()
    rates = (positive(struct.unpack_from(f"{order}f", data, at)[0]) for at in offsets)
    return StoredImage(
        pixels,
        f"{data[803]}-bit{' float' if is_float else ''}{', log' if is_log else ''}",
        tags,
        alpha=alpha,
        pixel_aspect=across / down if down and _UNSET not in (across, down) else 1.0,
        fps=next((rate for rate in rates if rate and 1 <= rate <= 1000), None),
    )


def _samples(data: bytes, start: int, size: Size, order: str) -> tuple[Array, int]:
    """(H, W, channels), and the bits of a sample."""
    from . import _ffmpeg

    descriptor, bits, packing, encoding, gap = struct.unpack_from(f"{order}B2xB2H4xI", data, 800)
    channels = _CHANNELS.get(descriptor)
    if not (channels and bits == 10 and packing == _PACKED and encoding != 1):
        return _ffmpeg.samples("dpx", data)
    count, gap = size[0] * channels, 0 if gap == _UNSET else gap
    words = _words.rows_of_words(data, start, size, -(-count * bits // 32), order, gap)
    values = _words.packed(words, bits, count).reshape(size[1], size[0], channels)
    return values[..., ::-1] if descriptor == _ABGR else values, bits


def _tags(data: bytes, is_float: bool, gamma: float) -> ColourTags:
    transfer, colorimetry = data[801:803]
    tags = _TRANSFERS.get(transfer) or unfollowed(f"its transfer, number {transfer}, is unknown")
    if transfer == _USER_DEFINED and 1 < gamma < 4:  # It is often left at 0 or 1.
        tags = from_gamma(gamma)
    if tags is _LINEAR and not is_float and data[160:164] == b"Lavc":
        tags = unfollowed("it says that it is linear, as all that older FFmpeg writes does")
    return replace(tags, primaries=gamuts.PRIMARIES.get(_PRIMARIES.get(colorimetry, "")))


FORMAT = Format("dpx", (".dpx",), lambda head: head.startswith((b"SDPX", b"XPDS")), _read)
