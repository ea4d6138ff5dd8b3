"""A tone map applied pixel by pixel in float64: the truth that both back ends are held to."""

import numpy as np

from hdrplay.tonemapping.tone_map import ColourLut, GainGrid, GainMap, LocalCurve

WEIGHTS = np.array([0.2126, 0.7152, 0.0722])


def display_values(rgb, tone_map, curve=None):
    """Undithered values from 0 to 1. `curve` stands in for its own, such as a shader curve."""
    curve = curve or tone_map.curve
    rgb = np.where(rgb > -np.inf, rgb, 0).astype(np.float64)
    infinite = np.isinf(rgb).any(axis=-1, keepdims=True)
    rgb = np.where(infinite, 1, rgb)
    if isinstance(curve, ColourLut):
        rgb, curve = look_up_colours(curve, rgb), lambda y: y
    y = (rgb @ WEIGHTS)[..., None]
    black = y <= 0
    y = np.where(black, 1, y)
    ratio = np.where(black, 1, rgb / y)
    brightness = y[..., 0] * (0.55 + 0.45 * ratio.max(axis=-1))
    primaries = np.identity(3) if tone_map.primaries is None else tone_map.primaries
    ratio = ratio @ primaries.T

    if isinstance(curve, GainGrid):
        ld = y * gains(curve, brightness)[..., None]
        ratio = np.maximum(ratio, 0)
        ratio /= (ratio @ np.linalg.inv(primaries).T @ WEIGHTS)[..., None]
    else:
        lowest = np.minimum(ratio.min(axis=-1, keepdims=True), 0)
        ratio = np.maximum(1 + (ratio - 1) / (1 - lowest), 0)
        if isinstance(curve, GainMap):
            ld = curve.values[..., None]
        elif isinstance(curve, LocalCurve):
            ld = curve.shown(np.where(black, 0, y)[..., 0].astype(np.float32))[..., None]
        else:
            ld = curve(y) if callable(curve) else look_up(curve, y)
    if getattr(lut := tone_map.curve, "corrections", None) is not None:
        knots = np.linspace(lut.low, lut.high, len(lut.values))
        exponent, gain = (np.interp(np.log2(y), knots, each) for each in lut.corrections)
        ratio = np.maximum(1 + (np.maximum(ratio, 1e-9) ** exponent - 1) * gain, 0)
    colour = ratio**tone_map.saturation * ld
    if tone_map.shoulder:
        colour = rolled_off(tone_map.shoulder, colour)
    elif tone_map.keep_hue:
        colour /= np.maximum(colour.max(axis=-1, keepdims=True), 1)
    return tone_map.transfer(np.where(infinite, 1, np.where(black, 0, np.clip(colour, 0, 1))))


def look_up(lut, luminance):
    stops = np.log2(luminance)
    knots = np.linspace(lut.low, lut.high, len(lut.values))
    return np.interp(stops, knots, lut.values) * np.exp2(np.minimum(stops - lut.low, 0))


def gains(grid, brightness):
    rows, columns, count = grid.values.shape
    stops, quarters = np.divmod(grid.first_level + np.arange(count), 4)
    levels = 2.0 ** (stops - 127) * (1 + quarters / 4)
    brightness = np.clip(brightness, levels[0], levels[-1])
    down, across = (
        tents((np.arange(side) + 0.5) / side * (nodes - 1), nodes)
        for side, nodes in zip(brightness.shape, (rows, columns), strict=True)
    )
    up = tents(np.interp(brightness, levels, np.arange(count)), count)
    return np.einsum("yr,xc,rcl,yxl->yx", down, across, grid.values, up, optimize=True) / brightness


def tents(places, count):
    return np.maximum(1 - np.abs(places[..., None] - np.arange(count)), 0)


def look_up_colours(lut, rgb):
    size, rgb = len(lut.values), rgb @ lut.matrix.T
    if lut.logarithmic:
        stops = np.arange(lut.stops + 1)
        rgb = np.interp(rgb, (2.0**stops - 1) / 512, stops / lut.stops)
    position = np.clip(rgb, 0, 1) * (size - 1)
    knot = np.minimum(position.astype(int), size - 2)
    fractions, result = position - knot, lut.values[tuple(np.moveaxis(knot, -1, 0))].astype(float)
    for axis in np.moveaxis(np.argsort(-fractions, axis=-1), -1, 0):
        onward = knot + np.identity(3, int)[axis]
        rise = np.subtract(*(lut.values[tuple(np.moveaxis(k, -1, 0))] for k in (onward, knot)))
        result += rise * np.take_along_axis(fractions, axis[..., None], -1)
        knot = onward
    return result[..., :3]


def rolled_off(shoulder, colour):
    largest = np.maximum(colour.max(axis=-1, keepdims=True), 1e-9)
    width = shoulder.width * (1 - colour.min(axis=-1, keepdims=True) / largest) + 1e-9
    parabola = 1 - np.maximum(1 + width - colour, 0) ** 2 / (4 * width)
    bent = np.where(colour < 1 - width, colour, parabola)
    top = bent.max(axis=-1, keepdims=True)
    excess = (largest - top) * shoulder.bleed * np.array([0.35, 1, 0.08])
    return bent + (top - bent) * excess / (1 + excess)
