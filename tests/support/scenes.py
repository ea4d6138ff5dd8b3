"""Scenes and curves for the operators' tests."""

import numpy as np

from hdrplay import sources
from hdrplay.colour import gamuts
from hdrplay.model.frame import Float, Frame
from hdrplay.model.input_options import InputOptions
from hdrplay.tonemapping import metering, operators
from hdrplay.tonemapping.scene import Scene

STILLS = ("Desk.exr", "dikhololo_night_1k.hdr", "venice_sunset_1k.hdr")


def scene_of(luminance, nits=100.0):
    """The scene of one grey picture, with no adaptation."""
    rgb = np.repeat(np.atleast_2d(luminance)[..., None], 3, axis=2).astype(np.float32)
    stats = metering.meter(Frame(Float(rgb)))
    if not stats.lit:
        return Scene(1.0, 1.0, 1.0, 1.0, nits)
    levels = stats.average, stats.mean, stats.minimum, stats.peak
    return Scene(*levels, nits, (stats,), (1.0,), (stats.average,))


def values_for(operator, **settings):
    known = {each.name: each for each in operator.tunable}
    defaults = {name: each.default for name, each in known.items()}
    return defaults | {name: known[name].parse(given) for name, given in settings.items()}


def display(name, luminance, scene, **settings):
    """Display luminance, clipped to 1."""
    operator = operators.find(name)
    luminance = np.asarray(luminance, np.float32 if operator.local else np.float64)
    return np.minimum(operator.apply(luminance, scene, values_for(operator, **settings)), 1)


def still_luminance(data, name, step=4):
    with sources.open_one([data / "stills" / name], InputOptions()) as clip:
        rgb = clip[0].rgb()[::step, ::step]
    return np.maximum(gamuts.luminance(rgb), 0).astype(np.float32)
