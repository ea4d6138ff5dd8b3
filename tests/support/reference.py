"""A tone map applied pixel by pixel in float64: the truth that both back ends are held to."""

import numpy as np

from hdrplay.tonemapping.tone_map import GainMap

WEIGHTS = np.array([0.2126, 0.7152, 0.0722])


def display_values(rgb, tone_map, curve=None):
    """Undithered values from 0 to 1. `curve` stands in for its own, such as a shader curve."""
    rgb = np.where(rgb > -np.inf, rgb, 0).astype(np.float64)
    infinite = np.isinf(rgb).any(axis=-1, keepdims=True)
    rgb = np.where(infinite, 1, rgb)
    y = (rgb @ WEIGHTS)[..., None]
    black = y <= 0
    y = np.where(black, 1, y)
    ratio = np.where(black, 1, rgb / y)

    lowest = np.minimum(ratio.min(axis=-1, keepdims=True), 0)
    ratio = np.maximum(1 + (ratio - 1) / (1 - lowest), 0)

    curve = curve or tone_map.curve
    if isinstance(curve, GainMap):
        ld = curve.values[..., None]
    else:
        ld = curve(y) if callable(curve) else look_up(curve, y)
    colour = ratio**tone_map.saturation * ld
    if tone_map.keep_hue:
        colour /= np.maximum(colour.max(axis=-1, keepdims=True), 1)
    encoded = tone_map.transfer(np.clip(colour, 0, 1))
    return np.where(infinite, 1, np.where(black, 0, encoded))


def look_up(lut, luminance):
    stops = np.log2(luminance)
    knots = np.linspace(lut.low, lut.high, len(lut.values))
    return np.interp(stops, knots, lut.values) * np.exp2(np.minimum(stops - lut.low, 0))
