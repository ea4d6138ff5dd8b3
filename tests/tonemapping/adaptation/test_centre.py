"""Centre metering from the grid, against a Gaussian over every pixel."""

import math

import numpy as np
import pytest
from histories import ListHistory

from hdrplay.tonemapping.adaptation import focus_sigma

Y, X = np.mgrid[:160, :240] + 0.5


def centred(picture, **settings):
    return ListHistory([picture]).scene(0, "none", metering="center", **settings)


def test_the_disc_of_two_sigma_covers_the_area():
    inside = np.hypot(X - 120, Y - 80) < 2 * focus_sigma(0.15, 1.5) * 160
    assert inside.mean() == pytest.approx(0.15, abs=0.002)


@pytest.mark.parametrize(("x", "y", "area"), [(0.5, 0.5, 0.15), (0.2, 0.9, 0.05), (1, 0, 0.6)])
def test_it_matches_a_gaussian_over_the_lit_pixels(x, y, area):
    logs = X / 60 - Y / 80 + np.sin(X / 30) * np.cos(Y / 40)
    lit = Y > 20
    variance = area * 240 * 160 / (4 * math.pi)
    weights = lit * np.exp(-((X - 240 * x) ** 2 + (Y - 160 * y) ** 2) / (2 * variance))
    scene = centred(np.exp(logs) * lit, focus_x=x, focus_y=y, area=area)
    assert scene.average == pytest.approx(math.exp(np.average(logs, weights=weights)), rel=0.02)
    assert scene.peak == np.exp(logs[lit]).max()


def test_a_focus_on_nothing_meters_what_is_lit():
    picture = np.where((X > 220) & (Y > 140), np.where(X > 230, 8.0, 2.0), 0)
    assert centred(picture, focus_x=0, focus_y=0, area=0.01).average == pytest.approx(4, rel=1e-4)


def test_moving_the_focus_meters_the_same_statistics_anew():
    history = ListHistory([np.where(X < 120, 1.0, 100.0)] * 3)
    for x, expected in [(0.1, 1), (0.9, 100), (0.5, 10)]:
        scene = history.scene(2, "ramsey", metering="center", focus_x=x)
        assert scene.average == pytest.approx(expected, rel=0.01)
        assert next(scene.past())[1] == pytest.approx(expected, rel=0.01)
