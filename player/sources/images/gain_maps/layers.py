"""The layers `sdr` and `hdr` of a picture with a gain map: its base, and its alternate."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....base.arrays import Array, bands
from ....base.errors import cause, hint
from ....colour import eotfs, gamuts, inverse_eotfs
from ....colour.gamuts import Primaries
from ....colour.tags import ColourTags
from ....model.input_options import InputOptions
from ...limits import DecodeError
from .. import _pillow
from ..image import NoSuchLayer, StoredImage
from .metadata import GainMetadata

_LAYERS = ("sdr", "hdr")


class EmbeddedGainMap(NamedTuple):
    metadata: GainMetadata
    # Decodes it to (H, W, 1 or 3) codes of any size, turned as the base's are. If it is told
    # that they are not needed, it only checks for what damage is cheap to find.
    levels: Callable[[bool], Array | None]
    alternate_primaries: Primaries | None = None


def layered(
    codes: Array,
    tags: ColourTags,
    find: Callable[[], EmbeddedGainMap | None],
    options: InputOptions,
    stored: Callable[[Array, ColourTags], StoredImage],
) -> StoredImage:
    """The layer that the options ask for, which `stored` makes of its codes.

    Damage in the gain map raises ValueError or DecodeError, and gives the base with a notice.
    """
    base = "hdr" if tags.eotf in eotfs.GRADED_HDR else "sdr"
    chosen, notice = options.layer and options.layer.lower(), None
    try:
        if gain_map := find():
            base = "hdr" if gain_map.metadata.base_is_hdr else "sdr"
            layer = chosen or ("hdr" if options.for_hdr_target else base)
            if (levels := gain_map.levels(layer != base)) is not None:
                codes, tags = _alternate(codes, tags, levels, gain_map)
    except (DecodeError, ValueError) as error:
        gain_map, shown = None, base.upper()
        notice = f"its gain map cannot be used ({cause(error)}), so it shows in {shown}"
    image = stored(codes, tags)
    if (gain_map or notice) and chosen and chosen not in _LAYERS:
        raise NoSuchLayer(f"it has no layer {options.layer!r}; {hint(chosen, _LAYERS)}")
    if gain_map:
        encoding = f"{image.encoding}, {gain_map.metadata.kind} gain map"
        return replace(image, encoding=encoding, layers=_LAYERS, layer=layer)
    if notice:
        return replace(image, notice=f"{notice}; copy it again", layers=(base,), layer=base)
    return image


def _alternate(
    codes: Array, tags: ColourTags, levels: Array, gain_map: EmbeddedGainMap
) -> tuple[Array, ColourTags]:
    """16-bit codes with the whole gain applied: PQ, or sRGB from an HDR base."""
    metadata, (height, width) = gain_map.metadata, codes.shape[:2]
    own = (
        tags.primaries or gamuts.PRIMARIES["rec2020" if tags.eotf in eotfs.GRADED_HDR else "rec709"]
    )
    primaries = own if metadata.in_base_primaries else gain_map.alternate_primaries or own
    matrix = gamuts.conversion(own, primaries).astype(np.float32)
    planes = [_pillow.resized(plane, (width, height)) for plane in np.moveaxis(levels, 2, 0)]
    planes *= 3 // len(planes)
    eotf: eotfs.Eotf = "srgb" if metadata.base_is_hdr else "pq"
    to_light, (peak, to_codes) = _decoder(tags, np.iinfo(codes.dtype).max), _encoder(eotf)

    result = np.empty((3, height, width), np.uint16)
    for rows in bands((width, height)):
        light = to_light(np.broadcast_to(codes[rows], (*codes[rows].shape[:2], 3)))
        if primaries != own:
            light = np.einsum("ij,jyx->iyx", matrix, light)
        for at, plane in enumerate(planes):
            gain = metadata.gain(plane[rows] / np.iinfo(levels.dtype).max, at)
            other = (light[at] + metadata.base_offset[at]) * gain - metadata.alternate_offset[at]
            index = np.abs(other.clip(0, peak)).astype(np.float16).view(np.uint16)  # never −0
            result[at, rows] = to_codes.take(index, mode="clip")
    return np.moveaxis(result, 0, 2), ColourTags(eotf, primaries, notice=tags.notice)


def _decoder(tags: ColourTags, top: int) -> Callable[[Array], Array]:
    """From (H, W, 3) codes, 0 to `top`, to (3, H, W) light."""
    eotf = tags.eotf or "srgb"
    curve = tags.curve or functools.partial(eotfs.to_linear, eotf=eotf)
    if tags.mixes_channels or eotf == "hlg":
        return lambda codes: np.moveaxis(curve(codes / top), 2, 0)
    tables = curve(np.column_stack([np.linspace(0, 1, top + 1)] * 3)).T.astype(np.float32, "C")
    return lambda codes: np.array([table.take(codes[..., at]) for at, table in enumerate(tables)])


@functools.cache
def _encoder(eotf: eotfs.Eotf) -> tuple[np.float16, Array]:
    """The most light, and the code of each half float up to it, by its bits.

    Half floats are finer than the source, and make the transfer function one look-up.
    """
    peak = np.float16(eotfs.PQ_PEAK / eotfs.REFERENCE_WHITE if eotf == "pq" else 1)
    light = np.arange(peak.view(np.uint16) + 1, dtype=np.uint16).view(np.float16).astype(float)
    is_pq = eotf == "pq"
    signal = eotfs.nits_to_pq(light * eotfs.REFERENCE_WHITE) if is_pq else inverse_eotfs.SRGB(light)
    return peak, np.rint(signal.clip(0, 1) * 65535).astype(np.uint16)
