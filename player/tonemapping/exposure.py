"""What the automatic exposure is doing to a scene, and the fixed adaptation that does the same."""

import math
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.parameters import Parameter, Value
from . import adaptation
from .adaptation.fixed import AVERAGE, SPREAD, STOPS_ABOVE, STOPS_BELOW
from .look import Look
from .operators import EXPOSURE, Operator
from .operators.key import MIDDLE_GREY
from .scene import Scene

_SHADOW = 1 / 16  # of the average: below any curve's shoulder
_TRIED_STOPS = np.linspace(-40, 40, 161)
_FITTING_STEPS = (4, 2, 1, 0.5, 0.25)  # stops
_LEAST_STOPS = 0.05
_CLOSE_ENOUGH = 0.5 / 255


def automatic_stops(look: Look, scene: Scene) -> float:
    """How much brighter the look makes this scene than it would one that averages middle grey.

    That is `log2(0.18 / average)` for most operators, and 0 for one that does not adapt.
    """
    if not look.uses_operator:
        return 0.0
    to_grey = MIDDLE_GREY / scene.average
    if not can_be_tried(look.operator):
        return math.log2(to_grey)
    levels = scene.average, scene.mean, scene.minimum, scene.peak
    average, mean, minimum, peak = (each * to_grey for each in levels)
    plain = replace(scene, frames=(), weights=(), averages=(), past=None)
    grey = Scene(average, mean, minimum, peak, scene.nits)
    look, shadow = look.without(EXPOSURE), scene.average * _SHADOW
    shown = response(look, plain, np.array([shadow]))[0]
    usual = response(look, grey, shadow * to_grey * np.exp2(_TRIED_STOPS))
    if shown <= 0 or np.isclose(usual, shown, rtol=1e-4, atol=0)[len(usual) // 2]:
        return math.log2(to_grey)
    stops = np.interp(math.log2(shown), np.log2(np.maximum(usual, 1e-300)), _TRIED_STOPS)
    return math.log2(to_grey) + float(stops)


def adapts(look: Look) -> bool:
    """Whether a brighter scene is given less exposure."""
    dim = Scene(0.01, 0.02, 0.0001, 1.0, 100.0)
    return abs(automatic_stops(look, dim)) > _LEAST_STOPS


def locked(look: Look, scene: Scene) -> Look:
    """The look with a fixed adaptation, whose curve is as near as can be to this scene's."""
    edges, fractions = scene.histogram
    stops = (edges[:-1] + edges[1:]) / 2 - math.log2(scene.average)
    measured = {
        AVERAGE: scene.average,
        STOPS_ABOVE: math.log2(scene.peak / scene.average),
        STOPS_BELOW: math.log2(scene.average / scene.minimum),
        SPREAD: math.sqrt(fractions @ stops**2),
    }
    values: dict[Parameter, Value] = {
        each: min(max(float(f"{value:.5g}"), each.low), each.high)
        for each, value in measured.items()
    }
    values[adaptation.ADAPT] = "fixed"
    fixed = replace(look, chosen={**look.chosen, **values}, explicit=look.explicit.union(values))
    return _fitted(fixed, scene) if can_be_tried(look.operator) else fixed


def _fitted(look: Look, scene: Scene) -> Look:
    """Some operators read the whole histogram, so the few numbers that stand for it are tuned."""
    luminance = np.array([scene.quantile(each) for each in np.linspace(0.01, 0.999, 32)])

    def codes(adapted: Scene) -> Floats:
        return np.minimum(response(look, adapted, luminance), 1) ** (1 / 2.2)

    def miss(tried: Look) -> float:
        fixed = adaptation.unmetered(tried.adaptation, scene.nits)
        return float(np.sqrt(np.mean((codes(fixed) - wanted) ** 2)))

    wanted = codes(scene)
    least = miss(look)
    for step in _FITTING_STEPS:
        for each in (STOPS_ABOVE, SPREAD, STOPS_BELOW):
            for moved in (step, -step) if least > _CLOSE_ENOUGH else ():
                value = min(max(round(look[each] + moved, 4), each.low), each.high)
                tried = replace(look, chosen={**look.chosen, each: value})
                if (error := miss(tried)) < least * 0.99:
                    look, least = tried, error
    return look


def can_be_tried(operator: Operator) -> bool:
    """Whether its curve is a plain function of luminance and scene."""
    return not (operator.black_box or operator.local)


def response(look: Look, scene: Scene, luminance: Floats) -> Floats:
    operator, values = look.operator, look.operator_values
    if operator.rgb:
        return operator.apply(np.repeat(luminance[:, None], 3, axis=1), scene, values)[:, 1]
    return operator.apply(luminance, scene, values)
