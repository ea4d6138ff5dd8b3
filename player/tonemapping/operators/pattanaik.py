"""Pattanaik, Tumblin, Yee and Greenberg 2000, for luminance only.

"Time-Dependent Visual Adaptation for Fast Realistic Image Display". All levels are in cd/m².
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...base.parameters import Switch
from ..scene import Scene
from .registry import operator

BLEACHING = Switch(
    "bleaching", False, "Adds the eye's slow dark adaptation. It meters every earlier frame.",
    label="dark adaptation",
)  # fmt: skip

STEEPNESS = 0.73
DISPLAY_ADAPTATION = 25.0
WHITE_AND_BLACK = np.array([5, 5 / 32])  # as multiples of the adaptation level
FORGOTTEN = 1e-4  # The bleaching sum stops once earlier frames could change it by this fraction.


def _cone_midpoint(level: float) -> float:
    k4 = (5 * level + 1) ** -4
    return 12.9223 * level / (k4 * level + 0.171 * (1 - k4) ** 2 * math.cbrt(level))


def _rod_midpoint(level: float) -> float:
    j2 = (5e5 * level + 1) ** -2
    return 2.5874 * level / (19000 * j2 * level + 0.2615 * (1 - j2) ** 4 * math.pow(level, 1 / 6))


@dataclass(frozen=True)
class Receptor:
    """Cones or rods."""

    midpoint: Callable[[float], float]  # σ: the light that gives half the response, by level
    neural_seconds: float
    regeneration_seconds: float
    depletion: float  # cd/m² · s

    def level(self, scene: Scene) -> float:
        """A: a mean of the recent light, fading with age."""
        total = weights = 0.0
        for age, goal in _goals(scene):
            if age > 5 * self.neural_seconds + 1e-9:
                break
            weight = math.exp(-age / self.neural_seconds)
            total, weights = total + weight * goal, weights + weight
        return total / weights if weights else scene.average * scene.nits

    def steady_pigment(self, level: float) -> float:
        """B: the fraction of pigment that is left after long enough at this level."""
        return 1 / (1 + level * self.regeneration_seconds / self.depletion)

    def pigment(self, scene: Scene) -> float:
        """B by dB/dt = (1 − B)/τ − G·B/c, from steady state at the first frame.

        Each frame takes B exponentially toward its steady value, so B is a weighted mean of those.
        Summing from the newest lets it stop where the past no longer counts.
        """
        goals = _goals(scene)
        age, goal = next(goals, (0.0, scene.average * scene.nits))
        pigment, remaining = 0.0, 1.0
        for earlier_age, earlier_goal in goals:
            rate = 1 / self.regeneration_seconds + goal / self.depletion
            weight = -remaining * math.expm1((age - earlier_age) * rate)
            pigment += weight * self.steady_pigment(goal)
            remaining -= weight
            age, goal = earlier_age, earlier_goal
            if remaining < FORGOTTEN * pigment:
                break
        return pigment + remaining * self.steady_pigment(goal)


CONES = Receptor(_cone_midpoint, neural_seconds=0.08, regeneration_seconds=110, depletion=2.2e8)
RODS = Receptor(_rod_midpoint, neural_seconds=0.15, regeneration_seconds=400, depletion=16)


@operator("pattanaik", parameters=(BLEACHING,), kind="perceptual")
def curve(luminance: Floats, scene: Scene, *, bleaching: bool) -> Floats:
    """Models the cones and rods, which are dazzled or blinded for a moment when light changes."""
    seen, references = np.zeros(luminance.shape), np.zeros(2)
    for receptor in (CONES, RODS):
        level = receptor.level(scene)
        pigment = receptor.pigment(scene) if bleaching else receptor.steady_pigment(level)
        seen += pigment * _response(luminance * scene.nits, receptor.midpoint(level))
        references += pigment * _response(level * WHITE_AND_BLACK, receptor.midpoint(level))
    return _displayed(seen, *references)


def _displayed(seen: Floats, scene_white: float, scene_black: float) -> Floats:
    """Move the responses into the display's range, and find the light that evokes them there."""
    midpoint = CONES.midpoint(DISPLAY_ADAPTATION)
    display_levels = DISPLAY_ADAPTATION * WHITE_AND_BLACK
    white, black = _response(display_levels, midpoint)
    gain = (white - black) / max(scene_white - scene_black, white - black)
    if scene_white > white:
        seen = white + gain * (seen - scene_white)
    elif scene_black < black:
        seen = black + gain * (seen - scene_black)
    seen = np.clip(seen, 0, white)
    display: Floats = midpoint * (seen / (1 - seen)) ** (1 / STEEPNESS) / display_levels[0]
    return display


def _response(light: Floats, midpoint: float) -> Floats:
    response: Floats = 1 / (1 + (midpoint / light) ** STEEPNESS)
    return response


def _goals(scene: Scene) -> Iterator[tuple[float, float]]:
    """(age in seconds, G) of each frame, newest first. There are none with adaptation off."""
    for age, average in scene.past() if scene.past else ():
        yield age, average * scene.nits
