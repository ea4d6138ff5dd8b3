"""JPEG, turned upright by its Exif orientation. With a gain map, it has two layers."""

import io
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from ....base.arrays import Array
from ....base.errors import cause, hint
from ....colour import inverse_eotfs
from ....colour.icc_source import cmyk_to_rgb, from_profile
from ....colour.tags import UNTAGGED, ColourTags, unfollowed
from ....model.input_options import InputOptions
from ... import limits
from ...limits import DecodeError
from .._exif import from_exif
from ..image import Format, NoSuchLayer, StoredImage, from_codes, upright
from .segments import START, read_segments

_MAX_PIXELS_PER_BYTE = 8 * 64  # Each 8×8 block takes at least a bit.
_LAYERS = ("sdr", "hdr")


def _read(file: BinaryIO, options: InputOptions) -> StoredImage:
    from .. import _pillow
    from .gain_map import apply_gain_map, find_gain_map

    data = file.read()
    base, usual = read_segments(data), "hdr" if options.for_hdr_target else "sdr"
    layer = (options.layer or usual).lower()
    profile, exif = base.profile(), b"".join(base.find(b"Exif\0\0")[:1])
    codes, tags = _decode(data, profile)
    if profile is None:
        tags = from_exif(exif)
    encoding, gain_map, notice = "8-bit", None, None
    try:
        if codes.itemsize == 1 and (gain_map := find_gain_map(data, base)):
            # An eighth of the size is enough to tell whether the layer can be offered.
            levels, _ = _decode(gain_map.jpeg, None, draft=layer != "hdr")
            if layer == "hdr":
                codes, tags = apply_gain_map(codes, tags, levels, gain_map)
            encoding += f", {gain_map.metadata.kind} gain map"
    except (DecodeError, ValueError) as error:
        notice = f"its gain map cannot be used ({cause(error)}), so it shows in SDR; copy it again"
        gain_map = None

    orientation = _pillow.orientation(exif)
    image = StoredImage(from_codes(upright(codes, orientation)), encoding, tags, notice=notice)
    if (gain_map or notice) and layer not in _LAYERS:
        raise NoSuchLayer(f"it has no layer {options.layer!r}; {hint(layer, _LAYERS)}")
    if gain_map:
        return replace(image, layers=_LAYERS, layer=layer)
    return replace(image, layers=("sdr",), layer="sdr") if notice else image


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
