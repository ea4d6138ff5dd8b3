"""The colour space that an image's embedded ICC profile describes."""

import functools
import re
from dataclasses import replace

import numpy as np

from ..base.arrays import Array, Floats
from . import eotfs, gamuts, icc_tags
from .eotfs import Eotf
from .gamuts import Primaries
from .tags import ColourTags, from_h273, srgb_curve, unfollowed

_RAMP = np.linspace(0, 1, 256)
_CODE_TOLERANCE = 1.5 / 255  # Compact sRGB profiles are up to about a code off the formula.
_XY_TOLERANCE = 2e-3  # Makers round and adapt the same primaries differently.
_HDR_NAMES: dict[Eotf, str] = {"pq": r"(?<![a-z])pq(?![a-z])|2084", "hlg": r"(?<![a-z])hlg"}
_WIDE = gamuts.PRIMARIES["rec2020"]  # what a profile made of tables is converted to


def from_profile(profile: bytes, *, floats: bool = False) -> ColourTags:
    """A damaged profile gives a notice. `floats` says that the samples are floating point."""
    try:
        with np.errstate(all="ignore"):
            tags, name = _described(profile)
    except (ValueError, np.linalg.LinAlgError):
        return unfollowed("its ICC profile is damaged")
    if floats and tags.eotf == "srgb" and not tags.curve:
        notice = (
            f"its ICC profile, {name!r}, has the sRGB curve, but its floats are read as linear; "
            "if the picture looks pale, give --input-transfer srgb"
        )
        return ColourTags("linear", tags.primaries, notice=notice)
    return tags


def cmyk_to_rgb(inks: Array, profile: bytes) -> tuple[Floats, Primaries]:
    """Linear light and its primaries. Raises ValueError if the profile is damaged."""
    return transformed(inks, profile, linear_profile(_WIDE), "cmyk"), _WIDE


@functools.lru_cache(maxsize=8)
def _described(profile: bytes) -> tuple[ColourTags, str]:
    tags, model = icc_tags.read_tags(profile), profile[16:20]
    name = icc_tags.description(tags.get(b"desc", b""))
    if model not in (b"RGB ", b"GRAY"):
        return unfollowed(f"its ICC profile, {name!r}, is not for RGB or grey"), name
    colorants = [tags[key] for key in (b"rXYZ", b"gXYZ", b"bXYZ") if key in tags]
    primaries = _primaries(colorants) if len(colorants) == 3 else None
    if len(cicp := tags.get(b"cicp", b"")) >= 12:
        coded = from_h273(cicp[8], cicp[9])
        if coded.eotf and (coded.primaries or primaries):
            return replace(coded, primaries=coded.primaries or primaries), name

    keys = [b"kTRC"] * 3 if model == b"GRAY" else [b"rTRC", b"gTRC", b"bTRC"]
    has_curves = (primaries or model == b"GRAY") and all(key in tags for key in keys)
    found = _from_curves([tags[key] for key in keys], primaries) if has_curves else None
    if found and not found.curve and b"A2B0" not in tags:
        return found, name
    # A profile cannot hold light above white, so these carry a tone-mapped stand-in.
    for eotf, pattern in _HDR_NAMES.items():
        if re.search(pattern, name.lower()):
            named = gamuts.PRIMARIES["p3"] if "p3" in name.lower() else None
            return ColourTags(eotf, primaries or named), name
    if found and (b"A2B0" not in tags or model == b"GRAY"):
        return found, name
    table = functools.partial(_through_tables, profile)
    table(np.zeros((1, 1, 3)))  # so that damage shows now
    return ColourTags("srgb", _WIDE, table, mixes_channels=True), name


def _primaries(colorants: list[bytes]) -> Primaries:
    """The colorants are adapted to D50, so the space's own white is found by trying known ones."""
    to_d50 = np.column_stack([icc_tags.numbers(tag, 3) for tag in colorants])
    if abs(np.linalg.det(to_d50)) < 1e-4:
        raise ValueError("its primaries describe no colour space")
    for known in (*gamuts.PRIMARIES.values(), gamuts.ADOBE_RGB):
        expected = gamuts.adaptation(known.white, gamuts.D50) @ gamuts.to_xyz(known)
        if np.allclose(to_d50, expected, rtol=0, atol=_XY_TOLERANCE):
            return known
    columns = np.column_stack([to_d50, to_d50.sum(axis=1)])
    points = (columns[:2] / columns.sum(axis=0)).T
    if not np.isfinite(points).all() or points[3, 1] <= 0:
        raise ValueError("its primaries describe no colour space")
    return Primaries(*((float(x), float(y)) for x, y in points))


def _from_curves(tags: list[bytes], primaries: Primaries | None) -> ColourTags:
    curves = [icc_tags.tone_curve(tag) for tag in tags]
    light = np.array([curve(_RAMP) for curve in curves])
    if not np.isfinite(light).all() or (light[:, -1] <= light[:, 0]).any():
        raise ValueError("a curve does not rise")
    standards: dict[Eotf, Floats] = {
        "srgb": srgb_curve(_RAMP),
        "linear": _RAMP,
        "pq": eotfs.pq_to_nits(_RAMP) / eotfs.PQ_PEAK,
        "hlg": eotfs.hlg_to_scene(_RAMP),
    }
    for eotf, standard in standards.items():
        # Compare as codes, but for the darkest, which a table of 16 bits cannot tell apart.
        near = np.abs(np.interp(light, standard, _RAMP) - _RAMP) < _CODE_TOLERANCE
        if (near | (np.abs(light - standard) < 2 / 65535)).all():
            return ColourTags(eotf, primaries)

    def each_channel(signal: Floats) -> Floats:
        return np.stack([curve(signal[..., at]) for at, curve in enumerate(curves)], axis=-1)

    return ColourTags("srgb", primaries, each_channel)


def _through_tables(profile: bytes, signal: Floats) -> Floats:
    codes = np.rint(signal.clip(0, 1) * 65535).astype(np.uint16)
    return transformed(codes, profile, linear_profile(_WIDE))


def linear_profile(primaries: Primaries) -> bytes:
    import imagecodecs

    points = [value for x, y in primaries[:3] for value in (x, y, 1.0)]
    white = *primaries.white, 1
    return bytes(imagecodecs.cms_profile("rgb", whitepoint=white, primaries=points, gamma=1))


def transformed(codes: Array, source: bytes, target: bytes, model: str = "rgb") -> Floats:
    """From one profile to an RGB one, by Little CMS, relative colorimetric. Raises ValueError."""
    import imagecodecs

    try:
        values = imagecodecs.cms_transform(
            np.ascontiguousarray(codes), source, target,
            colorspace=model, outcolorspace="rgb", outdtype=np.float32, intent=1,
        )  # fmt: skip
    except RuntimeError as error:
        raise ValueError("Little CMS cannot use it") from error
    return np.asarray(values)
