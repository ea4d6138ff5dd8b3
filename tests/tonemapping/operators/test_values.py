"""Each curve against numbers that were worked out without it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scenes import display, scene_of, values_for

from hdrplay.tonemapping.operators import REGISTRY
from hdrplay.tonemapping.scene import Scene

SCENE = Scene(average=1, mean=20, minimum=0.001, peak=1000, nits=100)
LEVELS = [0.001, 0.1, 1, 10, 1000]


def flat(level, nits=100):
    return Scene(level, level, level, level, nits)


def automatic(name, scene, **settings):
    operator = REGISTRY[name]
    return operator.automatic(scene, **operator.keywords(values_for(operator, **settings)))


@pytest.mark.parametrize(
    ("name", "settings", "expected"),
    [
        ("drago", {}, [0.00040, 0.02961, 0.18099, 0.51518, 1]),
        ("drago", {"bias": 0.7}, [0.00024, 0.02253, 0.17303, 0.63253, 1]),
        ("drago", {"ldmax": 80, "exposure": 1}, [0.00058, 0.04119, 0.20858, 0.47560, 0.8]),
        ("reinhard", {}, [0.00018, 0.01768, 0.15254, 0.64289, 1]),
        ("reinhard", {"key": 0.36, "white": 4}, [0.00036, 0.03483, 0.27066, 0.95870, 1]),
        ("reinhard", {"key": 1, "white": "inf"}, [1 / 1001, 1 / 11, 1 / 2, 10 / 11, 1000 / 1001]),
        ("stockham", {}, [0.00014, 0.01380, 0.10033, 0.34708, 1]),
        ("tumblin", {}, [0.00012, 0.02000, 0.26226, 1, 1]),
        ("ward94", {}, [0.00057, 0.05672, 0.56720, 1, 1]),
        ("ashikhmin", {}, [0, 0.14025, 0.35518, 0.57012, 1]),
        ("pattanaik", {}, [0, 0.01911, 0.21252, 1, 1]),
        ("bt2390", {"source_peak": 1000}, [0.00049, 0.04926, 0.48946, 1, 1]),
        ("schlick", {"p": 11}, [0.011 / 1000.01, 1.1 / 1001, 11 / 1010, 110 / 1100, 1]),
        ("linear", {}, [0.001, 0.1, 1, 1, 1]),
        ("linear", {"exposure": -2, "ldmax": 50}, [0.000125, 0.0125, 0.125, 1, 1]),
        ("linear", {"normalise": True}, [1e-6, 1e-4, 0.001, 0.01, 1]),
    ],
)
def test_worked_values(name, settings, expected):
    assert display(name, LEVELS, SCENE, **settings) == pytest.approx(expected, abs=5.1e-6)


def test_hable_is_the_published_curve():
    def film(x, a=0.15, b=0.5, c=0.1, d=0.2, e=0.02, f=0.3):
        return (x * (a * x + c * b) + d * e) / (x * (a * x + b) + d * f) - e / f

    expected = [min(film(2 * 0.18 * level) / film(11.2), 1) for level in LEVELS]
    assert display("hable", LEVELS, SCENE) == pytest.approx(expected)


def test_aces_at_round_inputs():
    # x is 0.1 and 1.
    expected = [0.0281 / 0.2233, 2.54 / 3.16]
    assert display("aces", [1 / 6, 10 / 6], SCENE, key=1) == pytest.approx(expected)


def test_schlick_puts_the_average_at_middle_grey_unless_that_would_darken():
    assert display("schlick", [1, 1000], SCENE) == pytest.approx([0.18, 1])
    narrow = replace(SCENE, peak=2)
    assert display("schlick", [1, 2], narrow, headroom=1) == pytest.approx([0.5, 1])


@pytest.mark.parametrize(
    ("nits", "log_cones", "log_rods", "rod_share"),
    [
        (1e-5, -0.72, -2.86, 1),  # both thresholds at their floors
        (0.01, -0.71382, -2.26183, 0.999875),  # both on their curves
        (1, -0.40749, -0.395, 0.987624),
        (1000, 1.745, 2.605, 0),  # Weber's law, and the rods are blind
    ],
)
def test_ferwerda_in_each_regime(nits, log_cones, log_rods, rod_share):
    on_display = 10**0.48967  # the cones' threshold at 50 cd/m²
    expected = nits / 100 * on_display * (10**-log_cones + rod_share * 10**-log_rods)
    assert display("ferwerda", [1], flat(1, nits))[0] == pytest.approx(expected, rel=1e-3)


def test_tumblin_shows_a_scene_as_bright_as_the_display_unchanged():
    assert display("tumblin", [1, 20, 70], flat(20, nits=1)) == pytest.approx([0.01, 0.2, 0.7])


def test_bt2390_leaves_alone_what_the_display_can_show():
    scene = Scene(0.1, 0.2, 0.001, 2, nits=203)
    assert display("bt2390", [0.01, 1, 2], scene, ldmax=200) == pytest.approx([0.005, 0.5, 1])


class TestHistogramOperators:
    # Even over 20 stops, so the quantile q lies at 2^(20q).
    EVEN = scene_of(np.exp2(np.linspace(0, 20, 40_000)).reshape(200, 200))

    def test_exponential_finds_its_exponent_and_cuts_the_tails(self):
        n = 1 / (20 * (0.98 - 0.1))
        floor = 2 ** (20 * (0.002 - 0.98) * n)
        shown = display("exponential", np.exp2([0, 2, 19.6, 20]), self.EVEN)
        assert automatic("exponential", self.EVEN)["n"] == pytest.approx(n, rel=0.005)
        assert shown == pytest.approx([0, (0.5 - floor) / (1 - floor), 1, 1], abs=0.003)

    def test_exponential_by_hand(self):
        settings = {"n": 0.5, "k": 2, "low": 0.2, "high": 0.6}  # from 2^4 to 2^12
        expected = (2 * 0.25 - 1 / 16) / (1 - 1 / 16)
        assert display("exponential", [256], self.EVEN, **settings) == pytest.approx(expected, 0.01)
        operator = REGISTRY["exponential"]
        keywords = operator.keywords(values_for(operator, **settings))
        assert operator.saturation(self.EVEN, **keywords) == pytest.approx(0.9 / 1.4)

    def test_ward97_turns_an_even_histogram_into_a_power_law(self):
        shown = display("ward97", np.exp2([0, 10, 20]), self.EVEN)
        assert shown == pytest.approx([0, 9 / 99, 1], abs=0.002)

    def test_ward97_never_shows_much_more_contrast_than_the_scene_has(self):
        crowded = np.concatenate([np.linspace(0, 20, 20_000), np.linspace(9, 11, 20_000)])
        scene = scene_of(np.exp2(crowded).reshape(200, 200))
        # With the display's black put back. Plain equalisation would give 12.6 for these 2 stops.
        darker, brighter = display("ward97", np.exp2([9, 11]), scene) * 99 + 1
        assert 3.8 < brighter / darker < 4.2

    def test_ward97_is_linear_for_a_scene_that_fits(self):
        scene = scene_of(np.linspace(1, 50, 100))
        assert display("ward97", [1, 25, 50], scene) == pytest.approx([0.02, 0.5, 1], rel=1e-5)

    def test_ward97_equalises_a_few_isolated_levels(self):
        scene = scene_of(np.repeat([1, 1000, 1e6], [50, 25, 25]))
        expected = [(100**0.5 - 1) / 99, (100**0.75 - 1) / 99]
        assert display("ward97", [30, 30_000], scene) == pytest.approx(expected)


class TestKey:
    @pytest.mark.parametrize(("stops", "key"), [(10, 0.18), (14.9, 0.36), (0, 0.045), (25, 0.72)])
    def test_auto_goes_by_where_the_average_lies_in_the_range(self, stops, key):
        scene = replace(TestHistogramOperators.EVEN, average=2.0**stops)
        assert automatic("reinhard", scene, key="auto")["key"] == pytest.approx(key, rel=0.01)

    def test_ramsey_is_the_mean_of_each_frames_floored_key(self):
        scene = replace(SCENE, averages=(1, 2, 1000))
        expected = (0.115 * math.pi / 2 + 0.115 * math.pi / 4 + 0.045) / 3
        assert automatic("reinhard", scene, key="ramsey")["key"] == pytest.approx(expected)
        shown = display("reinhard", [1], scene, key="ramsey", white="inf")
        assert shown == pytest.approx(expected / (1 + expected))

    def test_white_follows_the_peak_and_the_exposure_down_to_1(self):
        assert automatic("reinhard", SCENE, exposure=1)["white"] == pytest.approx(360)
        assert automatic("reinhard", flat(5))["white"] == 1


class TestFlatFrames:
    @pytest.mark.parametrize("name", ["drago", "stockham", "schlick"])
    def test_headroom_keeps_grey_from_turning_white(self, name):
        assert 0.15 < display(name, [3], flat(3))[0] < 0.35
        assert display(name, [3], flat(3), headroom=1) == pytest.approx(1)

    @pytest.mark.parametrize(
        ("name", "expected"),
        [("ashikhmin", 0.5), ("exponential", math.sqrt(2) - 1), ("ward97", math.sqrt(0.5))],
    )
    def test_a_range_is_widened_to_one_stop(self, name, expected):
        scene = scene_of(np.full((8, 8), 3.0))
        assert display(name, [3], scene) == pytest.approx(expected, rel=1e-3)
