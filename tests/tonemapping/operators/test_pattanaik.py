"""The time course of the eye model."""

import math

import numpy as np
import pytest
from scenes import display

from hdrplay.tonemapping.operators.pattanaik import CONES, RODS
from hdrplay.tonemapping.scene import Scene

FPS = 25


def scene_after(levels, asked=None):
    """The scene at the last of these frames, whose averages are in cd/m²."""

    def past():
        for count, level in enumerate(reversed(levels)):
            if asked is not None:
                asked.add(count)
            yield count / FPS, level

    return Scene(*[levels[-1]] * 4, nits=1, past=past)


def test_steady_light_gives_the_steady_curve():
    light = np.geomspace(0.1, 1000, 20)
    steady = display("pattanaik", light, Scene(30, 30, 30, 30, nits=1))
    for bleaching in (False, True):
        shown = display("pattanaik", light, scene_after([30] * 50), bleaching=bleaching)
        assert shown == pytest.approx(steady)


@pytest.mark.parametrize(("receptor", "tau", "frames"), [(CONES, 0.08, 11), (RODS, 0.15, 19)])
def test_the_level_is_a_fading_mean_cut_at_five_time_constants(receptor, tau, frames):
    fade = math.exp(-1 / FPS / tau)
    share_of_the_last_two = (1 - fade**2) / (1 - fade**frames)
    level = receptor.level(scene_after([1] * 100 + [101] * 2))
    assert level == pytest.approx(1 + 100 * share_of_the_last_two)


def test_a_change_of_light_dazzles_or_blinds_and_then_settles():
    def grey(levels):
        return display("pattanaik", [levels[-1]], scene_after(levels))[0]

    assert grey([10] * 30 + [1000]) > 2 * grey([1000])
    assert grey([1000] * 30 + [10]) < grey([10]) / 2
    assert grey([1000] * 30 + [10] * 20) == pytest.approx(grey([10]))


@pytest.mark.parametrize(("receptor", "tau", "c"), [(CONES, 110, 2.2e8), (RODS, 400, 16)])
def test_bleaching_solves_its_differential_equation(receptor, tau, c):
    levels = [c / 8] * 10 + [c / 1e6] * 40 + [c] * 5 + [c / 1e3] * 20
    pigment, steps = 1 / (1 + levels[0] * tau / c), 400
    for level in levels[1:]:
        for _ in range(steps):
            pigment += ((1 - pigment) / tau - level * pigment / c) / FPS / steps
    assert receptor.pigment(scene_after(levels)) == pytest.approx(pigment, rel=1e-4)


def test_with_bleaching_a_dark_room_stays_dark_long_after_sunlight():
    scene = scene_after([1e4] * 10 + [0.01] * 5 * FPS)
    slow = display("pattanaik", [0.05], scene, bleaching=True)[0]
    assert slow < display("pattanaik", [0.05], scene)[0] / 2


def test_it_asks_for_no_more_of_the_past_than_it_needs():
    asked = set()
    display("pattanaik", [1], scene_after([100] * 10_000, asked))
    assert len(asked) <= 0.75 * FPS + 2
    RODS.pigment(scene_after([100] * 10_000, asked))  # Daylight soon wipes the rods' memory.
    assert len(asked) < 5 * FPS
