"""Finds a JPEG's gain map: a later image in its file, with metadata of its own."""

from collections.abc import Callable

from ....base.arrays import Array
from ....colour.icc_source import from_profile
from ...limits import DecodeError
from ..gain_maps.layers import EmbeddedGainMap
from ..gain_maps.metadata import GainMetadata, from_iso, from_xmp
from .segments import EXIF, ISO_GAIN_MAP, XMP, Segments, later_images, promises_gain_map


def find_gain_map(
    data: bytes, base: Segments, decode: Callable[[bytes, bool], Array]
) -> EmbeddedGainMap | None:
    """`decode` takes a JPEG, and whether a draft will do."""
    described = ((image, _metadata(image, base)) for image in later_images(data, base))
    image, metadata = next((each for each in described if each[1]), (base, None))
    if not metadata:
        if promises_gain_map(base):
            raise DecodeError("it is missing")
        return None
    if not image.is_whole(data):
        raise DecodeError("the file is cut short")

    def levels(is_needed: bool) -> Array | None:
        # An eighth of the size is enough to tell whether the layer can be offered.
        codes = decode(data[image.start :], not is_needed)
        return codes if is_needed else None

    profile = image.profile()
    return EmbeddedGainMap(metadata, levels, from_profile(profile).primaries if profile else None)


def _metadata(image: Segments, base: Segments) -> GainMetadata | None:
    if iso := image.find(ISO_GAIN_MAP):
        return from_iso(iso[0])
    exif = b"".join(base.find(EXIF))
    return next(filter(None, (from_xmp(packet, exif) for packet in image.find(XMP))), None)
