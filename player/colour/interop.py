"""The Color Interop Forum's colour space IDs, such as `lin_ap1_scene` or `pq_rec2020_display`."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from . import eotfs, gamuts
from .tags import ColourTags, power_curve, srgb_curve, unfollowed

_GAMUTS = {
    **{name: gamuts.PRIMARIES[name] for name in ("rec709", "rec2020", "ap0", "ap1")},
    "p3d65": gamuts.PRIMARIES["p3"],
    "adobergb": gamuts.ADOBE_RGB,
    **dict.fromkeys(("ciexyzd65", "xyzd65"), gamuts.PRIMARIES["xyz"]),
}


def _acescc(signal: Floats) -> Floats:
    light = 2 ** (signal * 17.52 - 9.72)
    return np.where(light < 2**-15, (light - 2**-16) * 2, light)


def acescct_curve(signal: Floats) -> Floats:
    toe = (signal - 0.0729055341958355) / 10.5402377416545
    return np.where(signal <= 0.155251141552511, toe, 2 ** (signal * 17.52 - 9.72))


_TRANSFERS = {
    "lin": ColourTags("linear"),
    "pq": ColourTags("pq"),
    "hlg": ColourTags("hlg"),
    **dict.fromkeys(("srgb", "srgbe", "srgbx"), ColourTags("srgb", curve=srgb_curve)),
    **{f"g{n}": ColourTags("srgb", curve=power_curve(n / 10)) for n in (18, 22, 26)},
    "g24": ColourTags("bt1886", curve=power_curve(2.4)),
    "acescc": ColourTags("linear", curve=_acescc),
    "acescct": ColourTags("linear", curve=acescct_curve),
}
_EXCEPTIONS = {
    ("g22", "adobergb"): power_curve(563 / 256),
    ("g26", "xyzd65"): power_curve(eotfs.CINEMA_GAMMA, eotfs.CINEMA_PEAK),
}


def from_interop_id(name: str) -> ColourTags | None:
    """None if the ID itself says that the space is not known."""
    if name in ("", "unknown"):
        return None
    if name == "data":
        return ColourTags("linear", gamuts.PRIMARIES["rec709"])  # that is, left as it is
    # A namespace, as in `ocio:acescct_ap1_scene`, says only who coined the name.
    words = name.lower().rpartition(":")[2].removesuffix("_scene").removesuffix("_display")
    transfer, _, gamut = words.partition("_")
    if transfer not in _TRANSFERS or gamut not in _GAMUTS:
        return unfollowed(f"its colorInteropID, {name[:80]!r}, is unknown")
    tags = _TRANSFERS[transfer]
    curve = _EXCEPTIONS.get((transfer, gamut), tags.curve)
    return replace(tags, primaries=_GAMUTS[gamut], curve=curve)
