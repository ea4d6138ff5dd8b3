"""A JPEG's gain map: a second image, which says how much brighter each pixel is in HDR."""

from typing import NamedTuple

import numpy as np

from ....base.arrays import Array
from ....colour import eotfs, gamuts
from ....colour.icc_source import from_profile
from ....colour.tags import ColourTags, srgb_curve
from ...limits import DecodeError
from .. import _pillow
from .gain_metadata import GainMetadata, promises_gain_map, read_metadata
from .segments import Segments, later_images

_BAND = 2**16  # pixels that are converted at once, to stay in the processor's cache


class EmbeddedGainMap(NamedTuple):
    jpeg: bytes
    metadata: GainMetadata
    profile: bytes | None


def find_gain_map(data: bytes, base: Segments) -> EmbeddedGainMap | None:
    """Damage raises ValueError or DecodeError."""
    for image in later_images(data, base):
        if metadata := read_metadata(image, base):
            if not image.is_whole(data):
                raise DecodeError("the file is cut short")
            found = EmbeddedGainMap(data[image.start :], metadata, image.profile())
            return None if metadata.base_is_hdr else found
    if promises_gain_map(base):
        raise DecodeError("it is missing")
    return None


def apply_gain_map(
    codes: Array, tags: ColourTags, levels: Array, gain_map: EmbeddedGainMap
) -> tuple[Array, ColourTags]:
    """16-bit PQ codes at the map's full headroom, from both images' 8-bit codes."""
    metadata, (height, width) = gain_map.metadata, codes.shape[:2]
    primaries = own = tags.primaries or gamuts.PRIMARIES["rec709"]
    if gain_map.profile and not metadata.in_base_primaries:
        primaries = from_profile(gain_map.profile).primaries or own
    matrix = np.linalg.solve(gamuts.to_rec709(primaries), gamuts.to_rec709(own)).astype(np.float32)
    planes = [_pillow.resized(plane, (width, height)) for plane in np.moveaxis(levels, 2, 0)]
    planes *= 3 // len(planes)
    curve = tags.curve or srgb_curve
    ramp = np.column_stack([np.linspace(0, 1, 256)] * 3)
    tables = None if tags.mixes_channels else curve(ramp).T.astype(np.float32)
    # By way of half floats, which are finer than the source, PQ is one look-up.
    peak = np.float16(eotfs.PQ_PEAK / eotfs.REFERENCE_WHITE)
    halves = np.arange(peak.view(np.uint16) + 1, dtype=np.uint16).view(np.float16).astype(float)
    pq = eotfs.nits_to_pq(halves * eotfs.REFERENCE_WHITE).clip(0, 1)
    to_pq = np.rint(pq * 65535).astype(np.uint16)

    result, step = np.empty((3, height, width), np.uint16), max(_BAND // width, 1)
    for rows in (slice(top, top + step) for top in range(0, height, step)):
        band = np.broadcast_to(codes[rows], (*codes[rows].shape[:2], 3))
        if tables is None:
            light = np.moveaxis(curve(band / 255), 2, 0)
        else:
            light = np.array([table.take(band[..., at]) for at, table in enumerate(tables)])
        if primaries != own:
            light = np.einsum("ij,jyx->iyx", matrix, light)
        for at, plane in enumerate(planes):
            gain = metadata.gain(plane[rows] / 255, at)
            hdr = (light[at] + metadata.sdr_offset[at]) * gain - metadata.hdr_offset[at]
            index = np.abs(hdr.clip(0, peak)).astype(np.float16).view(np.uint16)  # never −0
            result[at, rows] = to_pq.take(index, mode="clip")
    return np.moveaxis(result, 0, 2), ColourTags("pq", primaries, notice=tags.notice)
