"""Converts pixels whose transfer function the renderers do not have."""

import functools

import numpy as np

from ...base.arrays import Array, bands
from ...colour import inverse_eotfs
from ...colour.tags import ColourTags, ToLinear
from ...model.frame import Float, Half, Pixels, Planar

_BAND = 2**18  # pixels that are converted at once, to keep the temporaries small
_WHOLE_RANGE = np.column_stack([np.identity(3), np.zeros(3)]) / 65535


def through_curve(pixels: Pixels, tags: ColourTags, curve: ToLinear) -> Pixels:
    """SDR codes become 16-bit sRGB codes, and the rest linear light. Planes are R', G' and B'."""
    width, height = pixels.size
    with np.errstate(all="ignore"):
        if isinstance(pixels, Planar) and not tags.mixes_channels:
            return _looked_up(pixels, curve, sdr=tags.eotf != "linear")
        light = np.empty((height, width, 3), np.float32)
        if isinstance(pixels, Half) and not tags.mixes_channels:
            for channel, table in enumerate(_half_tables(curve)):
                light[..., channel] = table[pixels.data[..., channel].view(np.uint16)]
            return Float(light)
        if isinstance(pixels, Planar):
            pixels = Planar(pixels.planes, pixels.size, pixels.to_signal, "linear")
        for rows in bands(pixels.size, _BAND):
            light[rows] = curve(pixels.linear(rows, slice(None)))
    return Float(light, is_converted=isinstance(pixels, Planar) or tags.mixes_channels)


def _looked_up(pixels: Planar, curve: ToLinear, *, sdr: bool) -> Planar | Half:
    codes = np.arange(np.iinfo(pixels.planes[0].dtype).max + 1)[:, None]
    signal = codes * pixels.to_signal.diagonal() + pixels.to_signal[:, 3]
    light = curve(signal.clip(0, 1)).T
    if sdr:
        tables = np.rint(inverse_eotfs.SRGB(light.clip(0, 1)) * 65535).astype(np.uint16, "C")
        red, green, blue = map(np.take, tables, pixels.planes)
        return Planar((red, green, blue), pixels.size, _WHOLE_RANGE, "srgb")
    data = np.ones((*pixels.size[::-1], 4), np.float16)
    for channel, table in enumerate(light.astype(np.float16, "C")):
        data[..., channel] = table[pixels.planes[channel]]
    return Half(data, is_converted=True)


@functools.lru_cache(maxsize=4)
def _half_tables(curve: ToLinear) -> Array:
    """For each channel, the light of every half float, by its bits."""
    halves = np.arange(2**16, dtype=np.uint16).view(np.float16).astype(np.float64)
    return curve(np.column_stack([halves] * 3)).T.astype(np.float32, "C")
