"""False colour: stops from a middle luminance as colours, and marks on faulty pixels."""

import math

import numpy as np

from ...model.frame import Frame
from .gpu import Inputs

Rgb = tuple[float, float, float]  # code values, 0 to 1

# Stops from the middle, evenly spaced. Colours blend between them.
FALSE_COLOURS: list[tuple[int, Rgb]] = [
    (-8, (0.05, 0.02, 0.12)),
    (-6, (0.22, 0.10, 0.48)),
    (-4, (0.13, 0.32, 0.78)),
    (-2, (0.10, 0.58, 0.62)),
    (0, (0.50, 0.50, 0.50)),
    (2, (0.42, 0.72, 0.25)),
    (4, (0.95, 0.85, 0.20)),
    (6, (0.96, 0.55, 0.12)),
    (8, (0.72, 0.20, 0.10)),
]
MARKS: dict[str, Rgb] = {
    "clipped": (1.0, 1.0, 1.0),
    "NaN": (1.0, 0.0, 1.0),
    "Inf": (1.0, 0.0, 0.0),
    "negative": (0.0, 1.0, 1.0),
}

FAULT_UNIFORMS = {
    "nan_mark": MARKS["NaN"],
    "infinity_mark": MARKS["Inf"],
    "negative_mark": MARKS["negative"],
}
RAMP = np.array([[rgb for _, rgb in FALSE_COLOURS]], np.float32)


def false_colour_inputs(frame: Frame, middle: float, ramp: object) -> Inputs:
    """For tonemap.frag. `middle` is the luminance to show as grey, and `ramp` RAMP's texture."""
    stops = math.log2(middle) if middle > 0 else 0.0
    uniforms = {
        "ramp": ramp,
        "ramp_stops": (stops + FALSE_COLOURS[0][0], stops + FALSE_COLOURS[-1][0]),
        "clipped_mark": MARKS["clipped"],
        "own_floats": int(frame.holds_own_floats),
        **FAULT_UNIFORMS,
    }
    return Inputs({"VIEW": "views/false_colour.glsl"}, uniforms)
