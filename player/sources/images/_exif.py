"""What Exif says of a picture's colour space, which counts only where it has no ICC profile."""

import math
from collections.abc import Mapping
from typing import Any

from ...base.errors import log
from ...colour import gamuts
from ...colour.tags import UNTAGGED, ColourTags, from_gamma, power_curve, unfollowed

_WHITE, _PRIMARIES, _EXIF, _INTEROP = 318, 319, 0x8769, 0xA005  # tags
_COLOUR_SPACE, _GAMMA, _INDEX = 0xA001, 0xA500, 1
_SRGB, _ADOBE, _UNCALIBRATED = 1, 2, 0xFFFF  # Some cameras write the second, which is no standard.
_ADOBE_RGB = ColourTags("srgb", gamuts.ADOBE_RGB, power_curve(563 / 256))


def from_exif(block: bytes) -> ColourTags:
    from PIL import Image

    from ._pillow import FAULTS

    exif = Image.Exif()
    try:
        exif.load(block)
        return from_directories(exif)
    except FAULTS:
        log.debug("ignoring damaged Exif data", exc_info=True)
        return UNTAGGED


def from_exif_box(body: bytes) -> ColourTags:
    """HEIF and JPEG XL start with the block's offset."""
    return from_exif(body[4 + int.from_bytes(body[:4]) :])


def from_directories(exif: Any) -> ColourTags:
    """From Pillow's `Exif`. A camera marks Adobe RGB as uncalibrated, with the index R03 (DCF)."""
    photo: Mapping[int, Any] = exif.get_ifd(_EXIF)
    space = photo.get(_COLOUR_SPACE)
    if space == _SRGB:
        return UNTAGGED
    index = exif.get_ifd(_INTEROP).get(_INDEX) if _INTEROP in photo else None
    if space == _ADOBE or index in ("R03", b"R03\0"):
        return _ADOBE_RGB
    points = [float(each) for tag in (_WHITE, _PRIMARIES) for each in exif.get(tag, ())]
    gamma = float(photo.get(_GAMMA, math.nan))
    if points or gamma > 0:
        return from_gamma(gamma if gamma > 0 else None, points)
    if space == _UNCALIBRATED and index is None:
        return unfollowed("its Exif data says only that it is not sRGB")
    return UNTAGGED
