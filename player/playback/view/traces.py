"""The traces of the waveform and the vectorscope, from display codes."""

import functools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Bytes, Floats, Size
from ...colour import h273
from ...colour.display import DisplayTarget
from ...renderers.overlays import Overlay, for_target

CHROMA_REACH = 0.62  # of Cb and Cr, at the vectorscope's edge. Full green lies at 0.6.
_WAVEFORM_SHAPE = 1.4  # No wider than it is shown, so that every column shows.
_FAINTEST = 0.22  # One sample alone still shows.
_WAVEFORM_TINT = np.array([0.72, 1.0, 0.78], np.float32)


class Scale(NamedTuple):
    """All that the traces depend on, besides the picture."""

    side: int  # pixels: the height of both, and the vectorscope's width
    target: DisplayTarget
    waveform: bool
    vectorscope: bool


def ycbcr_matrix(target: DisplayTarget) -> Floats:
    """From R'G'B' to Y' from 0 to 1, and Cb and Cr from −½ to ½, as an export would code them."""
    code = h273.MATRIX_BT2020 if target.primaries == "rec2020" else h273.MATRIX_BT709
    return np.linalg.inv(h273.to_signal(code, 8, full_range=True)[:, :3] * 255)


def traces(codes: Bytes, scale: Scale) -> Bytes:
    """(side, W + side, 3) codes for the target: the waveform, and then the vectorscope."""
    side, width = scale.side, min(round(scale.side * _WAVEFORM_SHAPE), codes.shape[1])
    red, green, blue = (codes[..., channel].astype(np.float32) for channel in range(3))
    rows = (ycbcr_matrix(scale.target) / 255).astype(np.float32)
    luma, cb, cr = (row[0] * red + row[1] * green + row[2] * blue for row in rows)
    picture = np.zeros((side, width + side, 4), np.uint8)
    picture[..., 3] = 255
    if scale.waveform:
        glow = _glow(waveform(luma, (width, side)), full=len(codes) / 8)
        picture[:, :width, :3] = glow[..., None] * (255 * _WAVEFORM_TINT)
    if scale.vectorscope:
        glow = _glow(_thickened(vectorscope(cb, cr, side)), full=luma.size / 200)
        picture[:, width:, :3] = glow[..., None] * _hues(side, scale.target)
    return np.ascontiguousarray(for_target(Overlay(picture, 0, 0), scale.target).pixels[..., :3])


def waveform(luma: Floats, size: Size) -> Array:
    """How many of each column's samples lie at each level, with white in the top row."""
    width, height = size
    columns = np.arange(luma.shape[1]) * width // luma.shape[1]
    cells = _nearest(1 - luma, height) * width + columns
    counts = np.bincount(cells.ravel(), minlength=height * width).reshape(height, width)
    return np.asarray(counts / np.bincount(columns))


def vectorscope(cb: Floats, cr: Floats, side: int) -> Array:
    """How many samples have each chroma, with Cb to the right and Cr upward."""
    across, down = (_nearest(0.5 + each / (2 * CHROMA_REACH), side) for each in (cb, -cr))
    return np.bincount((down * side + across).ravel(), minlength=side**2).reshape(side, side)


def _nearest(fractions: Floats, count: int) -> Array:
    return np.asarray(np.clip(fractions * (count - 1) + 0.5, 0, count - 1), np.int32)


def _thickened(counts: Array) -> Array:
    """A flat colour is one point, which would be too small to see."""
    thick = counts.astype(np.float32)
    for _ in range(2):
        padded = np.pad(thick, ((1, 1), (0, 0)))
        thick = (thick + 0.15 * (padded[2:] + padded[:-2])).T
    return thick


def _glow(counts: Array, full: float) -> Floats:
    """From 0 to 1. It is logarithmic, since a highlight that matters may be a few pixels."""
    level = np.log1p(counts, dtype=np.float32) / np.float32(np.log1p(full))
    return np.asarray(np.minimum(level + _FAINTEST * np.minimum(2 * counts, 1), 1))


@functools.lru_cache(maxsize=2)
def _hues(side: int, target: DisplayTarget) -> Floats:
    """A pale form of the colour at each place, as codes."""
    chroma = np.linspace(-CHROMA_REACH, CHROMA_REACH, side)
    cb, cr = np.meshgrid(chroma, -chroma)
    rgb = np.dstack([np.full_like(cb, 0.9), cb, cr]) @ np.linalg.inv(ycbcr_matrix(target)).T
    return np.asarray(255 * np.maximum(rgb / rgb.max(axis=2, keepdims=True), 0.35), np.float32)
