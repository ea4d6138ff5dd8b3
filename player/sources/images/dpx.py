"""DPX (SMPTE ST 268). FFmpeg unpacks the samples, and the header says what they mean."""

import struct
from dataclasses import replace
from typing import BinaryIO

from ...colour import gamuts
from ...colour.tags import UNTAGGED, ColourTags, cineon_curve, power_curve, unfollowed
from ...model.input_options import InputOptions
from .. import limits
from ..limits import DecodeError
from .image import Format, StoredImage, pixels_and_alpha, positive, upright

_HEADER, _INDUSTRY_HEADER = 1664, 2048  # where each ends
_FILM_RATE, _VIDEO_RATE = 1724, 1940  # offsets
_UNSET = 0xFFFFFFFF
_EXIF_ORIENTATIONS = dict(enumerate((1, 2, 4, 3, 5, 6, 8, 7)))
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
    from . import _ffmpeg

    data = file.read()
    if len(data) < _HEADER:
        raise DecodeError("it is damaged: its header is cut short")
    order = ">" if data.startswith(b"SDPX") else "<"
    (start,) = struct.unpack_from(f"{order}I", data, 4)
    orientation, width, height, black, white = struct.unpack_from(f"{order}H2x2I4xI4xI", data, 768)
    limits.check_size((width, height))
    limits.check_room((width, height), width * height * data[803] // 8, max(len(data) - start, 0))

    values, bits = _ffmpeg.samples("dpx", data)
    values = upright(values, _EXIF_ORIENTATIONS.get(orientation, 1))
    is_float = values.dtype.kind == "f"
    tags = _tags(data, is_float)
    is_log, narrow = tags.curve is cineon_curve, (16 << bits - 8, 235 << bits - 8)
    levels = narrow if (black, white) == narrow and not is_log else None
    pixels, alpha = pixels_and_alpha(values, 2**bits - 1, levels=levels)

    across, down = struct.unpack_from(f"{order}2I", data, 1628)
    has_rates = min(start, len(data)) >= _INDUSTRY_HEADER
    offsets = (_FILM_RATE, _VIDEO_RATE) if has_rates else ()
    rates = (positive(struct.unpack_from(f"{order}f", data, at)[0]) for at in offsets)
    return StoredImage(
        pixels,
        f"{data[803]}-bit{' float' if is_float else ''}{', log' if is_log else ''}",
        tags,
        alpha=alpha,
        pixel_aspect=across / down if down and _UNSET not in (across, down) else 1.0,
        fps=next((rate for rate in rates if rate and 1 <= rate <= 1000), None),
    )


def _tags(data: bytes, is_float: bool) -> ColourTags:
    transfer, colorimetry = data[801:803]
    tags = _TRANSFERS.get(transfer) or unfollowed(f"its transfer, number {transfer}, is unknown")
    if tags is _LINEAR and not is_float and data[160:164] == b"Lavc":
        tags = unfollowed("it says that it is linear, as all that older FFmpeg writes does")
    return replace(tags, primaries=gamuts.PRIMARIES.get(_PRIMARIES.get(colorimetry, "")))


FORMAT = Format("dpx", (".dpx",), lambda head: head.startswith((b"SDPX", b"XPDS")), _read)
