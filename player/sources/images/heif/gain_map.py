"""Finds a HEIF picture's gain map: an input of a `tmap` item, or Apple's auxiliary image."""

from functools import partial

from ....base.arrays import Array
from ....colour.icc_source import from_profile
from ....colour.tags import from_h273
from ...limits import DecodeError
from .. import _pillow
from .._boxes import Fields
from ..gain_maps.layers import EmbeddedGainMap
from ..gain_maps.metadata import from_apple, from_iso
from .decode import TRANSFORMS, check, decode, transformed
from .items import HeifItem

_APPLE_ROLE = b"urn:com:apple:photo:2020:aux:hdrgainmap"


def find_gain_map(base: HeifItem) -> EmbeddedGainMap | None:
    """Newer iPhones write both kinds, and the standard's wins."""
    derived = (each for each in base.referrers(b"dimg") if each.kind == b"tmap")
    if tone_map := next((each for each in derived if each.references[b"dimg"][0] is base), None):
        return _from_tone_map(tone_map, base)
    for image in (each for each in base.referrers(b"auxl") if each.role == _APPLE_ROLE):
        packets = (each.data() for each in image.referrers(b"cdsc") if each.kind == b"mime")
        metadata = from_apple(next(packets, b""), base.exif.data() if base.exif else b"")
        return EmbeddedGainMap(metadata, partial(_levels, image, base))
    return None


def _from_tone_map(tone_map: HeifItem, base: HeifItem) -> EmbeddedGainMap:
    inputs, fields = tone_map.references[b"dimg"], Fields(tone_map.data())
    if len(inputs) != 2:
        raise DecodeError("it is missing")
    if fields.number(1) != 0:
        raise ValueError("it needs a later version of the standard")
    primaries = None
    if profile := tone_map.find(b"colr", b"prof", b"rICC"):
        primaries = from_profile(profile[4:]).primaries
    elif nclx := tone_map.find(b"colr", b"nclx"):
        primaries = from_h273(Fields(nclx[4:]).number(2), 0).primaries
    return EmbeddedGainMap(from_iso(fields.rest), partial(_levels, inputs[1], base), primaries)


def _levels(image: HeifItem, base: HeifItem, is_needed: bool) -> Array | None:
    if not is_needed:
        check(image)
        return None
    levels = decode(image).codes
    if any(kind in TRANSFORMS for kind, _ in image.properties):
        return transformed(levels, image)
    # Some writers crop and turn only the base, and mean the map to follow it.
    if base.find(b"clap"):
        levels = _pillow.resized_codes(levels, base.size)
    return transformed(levels, base)
