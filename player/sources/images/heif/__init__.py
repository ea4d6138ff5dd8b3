"""HEIF stills: AVIF and HEIC. An animated one is a video."""

import contextlib
from typing import BinaryIO

import numpy as np

from ....base.arrays import Array
from ....colour import eotfs
from ....colour.icc_source import from_profile
from ....colour.tags import UNTAGGED, ColourTags, from_h273
from ....model.input_options import InputOptions
from ...limits import DecodeError
from .._boxes import boxes
from .._exif import from_exif_box
from ..image import Format, StoredImage, pixels_and_alpha

_STILL_BRANDS = {b"avif", b"heic", b"heix", b"mif1", b"mif2", b"mif3"}
_SEQUENCE_BRANDS = {b"avis", b"msf1", b"hevc", b"hevx"}


def _recognises(head: bytes) -> bool:
    if head[4:8] != b"ftyp":
        return False
    brands = {head[at : at + 4] for at in range(8, min(int.from_bytes(head[:4]), len(head)), 4)}
    return bool(brands & _STILL_BRANDS) and head[8:12] not in _SEQUENCE_BRANDS


def _read(file: BinaryIO, options: InputOptions) -> StoredImage:
    from .. import _pillow
    from ..gain_maps.layers import layered
    from .decode import decode, transformed
    from .gain_map import find_gain_map
    from .items import primary_and_alpha
    from .mini import from_mini

    data = file.read()
    headers = (each for each in boxes(data) if each[0] in (b"meta", b"mini"))
    kind, body = next(headers, (b"", memoryview(b"")))
    item, alpha = from_mini(body, data[12:16]) if kind == b"mini" else primary_and_alpha(data, body)
    codes, primaries, transfer, encoding = decode(item)
    tags = from_h273(primaries, transfer)
    owners = item, *item.references.get(b"dimg", [])[:1]
    profile = next(filter(None, (each.find(b"colr", b"prof", b"rICC") for each in owners)), None)
    # Beside PQ or HLG, a profile is only a fallback for programs that know neither.
    if profile and tags.eotf not in eotfs.GRADED_HDR:
        tags = from_profile(profile[4:])
    elif tags == UNTAGGED and item.exif:
        with contextlib.suppress(DecodeError):
            tags = from_exif_box(item.exif.data())

    opacity = decode(alpha).codes[..., :1] if alpha else None
    if opacity is not None and opacity.shape[:2] != codes.shape[:2]:
        opacity = _pillow.resized_codes(opacity, (codes.shape[1], len(codes)))

    def stored(codes: Array, tags: ColourTags) -> StoredImage:
        if opacity is not None:
            codes = np.dstack([codes, transformed(opacity, item)])
        straight = alpha not in item.references.get(b"prem", ())
        pixels, kept = pixels_and_alpha(codes, 65535, straight=straight)
        return StoredImage(pixels, encoding, tags, alpha=kept)

    return layered(transformed(codes, item), tags, lambda: find_gain_map(item), options, stored)


FORMAT = Format("heif", (".avif", ".heic", ".heif", ".hif"), _recognises, _read)
