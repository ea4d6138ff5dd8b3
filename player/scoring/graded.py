"""How much of a graded picture survives on an sRGB screen with white at 203 cd/m², in ICtCp."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Floats
from ..colour import eotfs, gamuts

# ITU-R BT.2100
_TO_LMS = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
_TO_ICTCP = np.array([[2048, 2048, 0], [6610, -13613, 7003], [17933, -17390, -543]]) / 4096

_CODES = 1023  # of 10-bit PQ
_LEAST_STEP = 2 / _CODES  # of intensity from pixel to pixel, to be visible
_FLATTENED = 1 / 3  # of a step's size
_LEAST_CHROMA = 0.02  # A paler colour has no hue to speak of.
_BLACK, _MIDS_FROM, _MIDS_TO = eotfs.nits_to_pq(np.array([0.1, 2, 40]))
_FEWEST_PIXELS = 500  # for a measure of part of the picture


class Graded(NamedTuple):
    """None where the source has too little of what is measured."""

    flat_highlights: float | None  # the share of their visible steps that are flattened
    hue_turn: float | None  # degrees
    midtone_shift: float | None  # PQ codes
    colour_kept: float | None  # the share of the highlights' chroma
    contrast_kept: float | None  # the share of the intensity's standard deviation


def ictcp(nits: Floats) -> Floats:
    """From linear Rec.709 in cd/m²."""
    lms = nits @ (_TO_LMS @ gamuts.from_rec709("rec2020")).T.astype(nits.dtype)
    result: Floats = eotfs.nits_to_pq(np.maximum(lms, 0)) @ _TO_ICTCP.T.astype(nits.dtype)
    return result


def graded(nits: Floats, picture: Floats) -> Graded:
    """Of the source, as linear Rec.709 in cd/m², and its picture, as display values from 0 to 1."""
    source = ictcp(nits)
    shown = ictcp(eotfs.REFERENCE_WHITE * eotfs.to_linear(picture, "srgb"))
    highlights = nits.max(axis=-1) > eotfs.REFERENCE_WHITE
    intensity, new_intensity = source[..., 0], shown[..., 0]
    colour, new_colour = _chroma_plane(source), _chroma_plane(shown)
    midtones = (intensity > _MIDS_FROM) & (intensity < _MIDS_TO)
    return Graded(
        _mean(_flattened(intensity, new_intensity, highlights)),
        _hue_turn(colour, new_colour),
        _mean(_CODES * np.abs(new_intensity[midtones] - intensity[midtones])),
        _colour_kept(np.abs(colour[highlights]), np.abs(new_colour[highlights])),
        _contrast_kept(intensity[intensity > _BLACK], new_intensity[intensity > _BLACK]),
    )


def _chroma_plane(values: Floats) -> Array:
    """T and P of ITU-R BT.2124, in which distances are even, as a complex number."""
    return 0.5 * values[..., 1] + 1j * values[..., 2]


def _flattened(intensity: Floats, shown: Floats, highlights: Array) -> Array:
    """For each visible step, whether little of it is left in its own direction."""
    if min(intensity.shape) < 2:
        return np.zeros(0)
    step, new_step = (
        (across + 1j * down)[highlights] for down, across in map(np.gradient, (intensity, shown))
    )
    visible = np.abs(step) > _LEAST_STEP
    is_flattened: Array = (new_step[visible] / step[visible]).real < _FLATTENED
    return is_flattened


def _hue_turn(colour: Array, shown: Array) -> float | None:
    """Weighted by the chroma that is left, since grey shows no wrong hue."""
    has_hue = np.abs(colour) > _LEAST_CHROMA
    weights = np.abs(shown[has_hue])
    if not weights.size or weights.max() < 1 / _CODES:
        return None
    turns = np.abs(np.angle(shown[has_hue] / colour[has_hue], deg=True))
    return float(np.average(turns, weights=weights))


def _colour_kept(chroma: Floats, shown: Floats) -> float | None:
    """Adding chroma earns nothing."""
    before, kept = _mean(chroma), _mean(np.minimum(chroma, shown))
    return kept / before if kept is not None and before and before > 1 / _CODES else None


def _contrast_kept(intensity: Floats, shown: Floats) -> float | None:
    if intensity.size < _FEWEST_PIXELS or np.ptp(intensity) < 1 / _CODES:
        return None
    return min(float(shown.std() / intensity.std()), 1.0)


def _mean(values: Array) -> float | None:
    return float(values.mean(dtype=float)) if values.size >= _FEWEST_PIXELS else None
