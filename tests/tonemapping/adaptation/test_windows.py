"""The adaptations that look back, against worked values, and what holds for every adaptation."""

import math

import numpy as np
import pytest
from histories import DEFAULTS, ListHistory, stats_of
from hypothesis import given
from hypothesis import strategies as st

from hdrplay.tonemapping import adaptation

EVERY = [name for name in adaptation.ADAPT.words if name != "fixed"]  # those that meter
STEP = [1] * 10 + [100] * 10


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("none", [1, 100, 100, 100, 100, 100]),
        ("drago", [1, 4.642, 15.849, 73.564, 100, 100]),
        ("ramsey", [1, 2.512, 6.310, 39.811, 100, 100]),
        ("kang", [1, 1.520, 2.154, 3.728, 4.642, 10]),
    ],
)
def test_a_step_gives_the_worked_values(name, expected):
    history = ListHistory(STEP)
    averages = [history.scene(index, name).average for index in (9, 10, 11, 13, 14, 19)]
    assert averages == pytest.approx(expected, abs=5e-4)


def test_every_figure_and_the_histogram_mix_with_the_same_weights():
    dark, bright = np.tile([1.0, 4.0], (16, 12)), np.tile([16.0, 1024.0], (16, 12))
    scene = ListHistory([dark, bright]).scene(1, "drago")
    assert scene.weights == pytest.approx((5 / 9, 4 / 9))
    assert scene.averages == pytest.approx((128, 2))
    assert (scene.average, scene.mean, scene.minimum, scene.peak) == pytest.approx(
        [a ** (4 / 9) * b ** (5 / 9) for a, b in [(2, 128), (2.5, 520), (1, 16), (4, 1024)]]
    )
    edges, fractions = scene.histogram
    assert edges[:-1][fractions > 0].tolist() == [0, 2, 4, 10]
    assert fractions[fractions > 0] == pytest.approx([2 / 9, 2 / 9, 5 / 18, 5 / 18])
    assert math.log2(scene.quantile(0.5)) == pytest.approx(4, abs=1 / 16)


def test_ramsey_stops_at_the_first_refusal_or_at_its_longest():
    def length(frames, **settings):
        return len(ListHistory(frames).scene(len(frames) - 1, "ramsey", **settings).frames)

    assert length([1] * 100) == 60
    assert length([1] * 100, window_max=20) == 20
    assert length([1, 1, 1.11, 0.91, 1.09, *[1] * 6]) == 8
    assert length([1, 1, 0.89, *[1] * 6]) == 6
    assert length([1, 1, 0.89, *[1] * 6], window_tolerance=0.2) == 9
    assert length([2**n for n in range(20)], window_min=7) == 7
    assert length([1] * 20, window_min=9, window_max=3) == 3


@pytest.mark.parametrize("fps", [24, 60])
def test_the_eye_adapts_quickly_to_light_and_slowly_to_darkness(fps):
    def series(tau, first, last):
        ratio = math.exp(-1 / (fps * tau))
        return (ratio**first - ratio ** (last + 1)) / (1 - ratio)

    new = series(0.85, 0, 5)  # Frames lit like this one take the mean of the two time constants.
    for before, tau in [(0.01, 0.2), (100, 1.5)]:
        old = series(tau, 6, round(5 * tau * fps))
        scene = ListHistory([stats_of(before)] * 500 + [1] * 6, fps).scene(505, "eye")
        assert scene.average == pytest.approx(before ** (old / (old + new)))


def test_the_eye_has_no_jump_at_equal_light():
    def weight(last):
        return ListHistory([1] * 30 + [last]).scene(30, "eye").weights[0]

    assert weight(0.999) == pytest.approx(weight(1.001), rel=0.01)


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize("gap", [0, None])
def test_black_and_unreadable_frames_take_no_part(name, gap):
    history = ListHistory([gap, 3, 3, gap, gap, 3, 3, gap, 3])
    for stats, scene in zip(history.frames, history.scenes(name), strict=True):
        if stats and stats.lit:
            assert (scene.average, scene.peak) == pytest.approx((3, 3))
        else:
            assert scene.frames == ()
            assert min(scene.average, scene.mean, scene.minimum, scene.quantile(0.5)) > 0


def test_the_past_runs_back_over_lit_frames_and_reads_only_as_far_as_it_is_followed():
    history = ListHistory([2, 0, None, 4, 8, 16], fps=10)
    past = np.array(list(history.scene(4, "drago").past()))
    assert past == pytest.approx(np.array([(0, 8), (0.1, 4), (0.4, 2)]))
    assert history.scene(4, "none").past is None

    history = ListHistory([1] * 50)
    next(history.scene(49, "drago").past())
    assert min(history.asked) == 45


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize("fps", [12, 24, 59.94])
def test_reach_covers_what_steady_light_asks_for(name, fps):
    history = ListHistory([stats_of(1)] * 1000, fps)
    history.scene(500, name)
    behind, ahead = adaptation.reach(DEFAULTS | {"adapt": name}, fps)
    assert 0 <= behind - (500 - min(history.asked)) <= 4
    assert 0 <= ahead - (max(history.asked) - 500) <= 4


LEVELS = st.sampled_from([None, 0, 1e-9, 0.3, 1, 1.05, 2, 50, 1e30])
RUNS = st.lists(st.tuples(LEVELS, st.integers(1, 9)), min_size=1, max_size=8)


@pytest.mark.parametrize("name", EVERY)
@given(RUNS, st.randoms(use_true_random=False))
def test_any_clip_gives_sound_scenes_in_any_order(name, runs, random):
    levels = [level for level, count in runs for _ in range(count)]
    in_order = ListHistory(levels).scenes(name)
    history = ListHistory(levels)
    for index in random.sample(range(len(levels)), len(levels)):
        scene = history.scene(index, name)
        assert (scene.average, scene.peak) == (in_order[index].average, in_order[index].peak)
        assert 0 < scene.minimum <= scene.average * 1.000001 < scene.peak * 1.00001 < math.inf
        assert sum(scene.weights) == pytest.approx(1 if levels[index] else 0)


def test_only_the_chosen_methods_parameters_are_active():
    def active(**settings):
        return {each.name for each in adaptation.active_parameters(DEFAULTS | settings)}

    assert active(adapt="kang") == {"adapt", "metering"}
    assert active(adapt="eye", metering="center") == {
        *("adapt", "tau_light", "tau_dark"),
        *("metering", "area", "focus_x", "focus_y"),
    }
