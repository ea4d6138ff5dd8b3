"""JPEG, turned upright by its Exif orientation. With a gain map, it has two layers."""

import io
from typing import BinaryIO

import numpy as np

from ....base.arrays import Array
from ....colour import inverse_eotfs
from ....colour.icc_source import cmyk_to_rgb, from_profile
from ....colour.tags import UNTAGGED, ColourTags, unfollowed
from ....model.input_options import InputOptions
from ... import limits
from .._exif import from_exif
from ..image import Format, StoredImage, from_codes, upright
from .segments import EXIF, START, read_segments

_MAX_PIXELS_PER_BYTE = 8 * 64  # Each 8×8 block takes at least a bit.


def _read(file: BinaryIO, options: InputOptions) -> StoredImage:
    from .. import _pillow
    from ..gain_maps.layers import EmbeddedGainMap, layered
    from .gain_map import find_gain_map

    data = file.read()
    base = read_segments(data)
    profile, exif = base.profile(), b"".join(base.find(EXIF)[:1])
    codes, tags = _decode(data, profile)

    def gain_map() -> EmbeddedGainMap | None:
        return find_gain_map(data, base, lambda jpeg, draft: _decode(jpeg, None, draft=draft)[0])

    def stored(codes: Array, tags: ColourTags) -> StoredImage:
        return StoredImage(from_codes(upright(codes, _pillow.orientation(exif))), "8-bit", tags)

    return layered(codes, from_exif(exif) if profile is None else tags, gain_map, options, stored)


def _decode(data: bytes, profile: bytes | None, *, draft: bool = False) -> tuple[Array, ColourTags]:
    from PIL.JpegImagePlugin import JpegImageFile

    from .. import _pillow

    # Not `Image.open`, whose pixel limit is lower than ours and is global to the process.
    with _pillow.translate_errors(), JpegImageFile(io.BytesIO(data)) as image:
        limits.check_size(image.size)
        limits.check_room(image.size, image.width * image.height // _MAX_PIXELS_PER_BYTE, len(data))
        if draft:
            image.draft(None, (1, 1))
        codes = _pillow.codes(image)
        if profile is None:
            return codes, UNTAGGED
        if image.mode != "CMYK":
            return codes, from_profile(profile)
        inks = np.asarray(image)
    try:
        light, primaries = cmyk_to_rgb(inks, profile)
    except ValueError:
        return codes, unfollowed("its ICC profile is damaged")
    signal = inverse_eotfs.SRGB(light.clip(0, 1))
    return np.rint(signal * 65535).astype(np.uint16), ColourTags("srgb", primaries)


FORMAT = Format("jpeg", (".jpg", ".jpeg"), lambda head: head.startswith(START), _read)
