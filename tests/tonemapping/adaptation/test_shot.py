"""`shot`: cuts, flashes, fades, small bright things, and what it costs to read."""

import numpy as np
import pytest
from histories import ListHistory, stats_of

from hdrplay.tonemapping.adaptation import starts_shot

ROWS, COLUMNS = 48, 96


def picture(seed, spread=1.0, width=COLUMNS):
    """Blocks of light with grain, `spread` stops about a log-average of 1."""
    random = np.random.default_rng(seed)
    stops = np.kron(random.normal(size=(ROWS // 8, width // 8)), np.ones((8, 8)))
    stops += random.normal(0, 0.2, stops.shape)
    return np.exp2(spread * (stops - stops.mean()) / stops.std())


ROOM, STREET = picture(1), picture(2, spread=2)


def held(luminance, count):
    return [stats_of(luminance)] * count


def panning(count):
    wide = picture(3, width=COLUMNS + 8 * (count // 8 + 1))
    return [wide[:, left : left + COLUMNS] for left in range(count)]


def with_light(luminance, columns, level):
    changed = luminance.copy()
    changed[:, :columns] = level
    return changed


def figures(frames, fps=24.0, **settings):
    scenes = ListHistory(frames, fps).scenes("shot", **settings)
    return np.array([(each.average, each.mean, each.minimum, each.peak) for each in scenes])


def averages(frames, fps=24.0):
    return figures(frames, fps)[:, 0]


@pytest.mark.parametrize(
    "second",
    [ROOM * 100, ROOM / 2, STREET, STREET / 30, 1.0],
    ids=["brighter", "a stop darker", "equal average", "darker", "flat at equal average"],
)
def test_a_cut_takes_effect_on_its_frame_and_nothing_leaks(second):
    shots = held(ROOM, 30), held(second, 30)
    assert ListHistory(shots[0] + shots[1]).cuts() == [30]
    np.testing.assert_array_equal(figures(shots[0] + shots[1]), np.vstack([*map(figures, shots)]))


@pytest.mark.parametrize("gap", [0, None])
@pytest.mark.parametrize("length", [1, 3, 10])
def test_nothing_leaks_across_black_or_unreadable_frames(gap, length):
    frames = held(ROOM, 20) + [gap] * length + held(STREET * 9, 20)
    assert ListHistory(frames).cuts() == [20 + length]
    assert averages(frames)[[19, 20 + length]] == pytest.approx([1, 9])


def test_a_lamp_that_warms_up_is_one_cut():
    frames = [*held(STREET / 40, 20), STREET * 0.55, STREET * 0.9, *held(STREET, 20)]
    assert ListHistory(frames).cuts() == [20]


def test_four_frames_make_a_shot():
    frames = held(ROOM, 20) + held(STREET * 9, 4) + held(ROOM, 20)
    assert ListHistory(frames).cuts() == [20, 24]
    assert averages(frames)[19:25] == pytest.approx([1, 9, 9, 9, 9, 1])


@pytest.mark.parametrize("levels", [(1, 9), (1, 50, 0.1), (900, 200, 40, 8, 1, 30, 2, 500)])
def test_unrelated_stills_are_each_a_shot(levels):
    frames = [picture(seed, spread=3) * level for seed, level in enumerate(levels)]
    assert averages(frames) == pytest.approx(levels)


@pytest.mark.parametrize("start", [0, 1, 20, 36, 37])
@pytest.mark.parametrize("gains", [(12,), (40, 12, 3), (0.01, 0.01, 0.01)])
def test_a_flash_is_no_cut_and_moves_nothing(start, gains):
    frames = held(ROOM, 40)
    frames[start : start + len(gains)] = [ROOM * gain for gain in gains]
    history = ListHistory(frames)
    assert history.cuts() == []
    np.testing.assert_array_equal(figures(frames), figures(held(ROOM, 40)))
    assert history.scene(start, "shot").quantile(0.99) == pytest.approx(
        np.quantile(ROOM, 0.99), 0.05
    )


def test_a_flash_during_a_pan_is_no_cut():
    frames = panning(60)
    flashed = [frame * (12 if 30 <= index < 33 else 1) for index, frame in enumerate(frames)]
    assert ListHistory(flashed).cuts() == []
    assert averages(flashed) == pytest.approx(averages(frames), rel=0.01)


def test_a_blinking_lamp_is_no_cut():
    frames = (held(ROOM, 6) + held(with_light(ROOM, 10, 200), 6)) * 8
    assert ListHistory(frames).cuts() == []
    assert np.abs(np.diff(np.log2(averages(frames)))).max() < 0.02


@pytest.mark.parametrize("stops", [-10, -3, 3, 10])
def test_a_slow_change_is_followed_without_lag(stops):
    gains = np.logspace(0, stops, 180, base=2)
    adapted = averages([ROOM * gain for gain in gains])
    assert adapted[27:-27] == pytest.approx(gains[27:-27], rel=1e-6)
    steps = np.diff(np.log2(adapted)) / (stops / 179)
    assert steps.min() > 0
    assert steps.max() < 1.01


@pytest.mark.parametrize("length", [5, 8, 16])
@pytest.mark.parametrize("stops", [-7, 7])
def test_a_quick_change_is_followed_without_a_jolt(length, stops):
    light = np.interp(np.arange(80), (30, 30 + length), (0, stops))
    frames = [ROOM * 2**each for each in light]
    assert ListHistory(frames).cuts() == []
    adapted = np.log2(averages(frames))
    assert (np.diff(adapted) * stops >= -1e-9).all()
    assert np.abs(adapted - light)[:31].max() < 0.75  # It is hardly given away beforehand.
    assert np.abs(adapted - light).max() < 1.6


FADES = {
    "even in light": np.linspace(1, 0, 25),
    "short": np.linspace(1, 0, 5),
    "long": np.linspace(1, 0, 90),
    "even in code values": np.linspace(1, 0, 37) ** 2.4,
    "even in stops": np.append(np.logspace(0, -3, 40), 0),
    "on twos": np.repeat(np.linspace(1, 0, 13), 2),
    "ending before black": np.linspace(1, 0, 25)[:-1],
    "resting near black": np.append(np.linspace(1, 0, 25), [0] * 12) + 1e-4,
}


@pytest.mark.parametrize("direction", [1, -1], ids=["out", "in"])
@pytest.mark.parametrize("name", FADES)
def test_a_fade_keeps_the_shots_adaptation(name, direction):
    gains = np.concatenate([np.full(40, FADES[name][0]), FADES[name]])[::direction]
    adapted = figures([ROOM * gain for gain in gains])[gains > 0]
    assert adapted / figures(held(ROOM * gains.max(), 2))[0] == pytest.approx(1)


def test_a_fade_that_eases_over_a_moving_picture_still_fades():
    t = np.clip((np.arange(90) - 40) / 40, 0, 1)
    gains = 1 - t * t * (3 - 2 * t)
    frames = panning(90)
    adapted = averages([frame * gain for frame, gain in zip(frames, gains, strict=True)])[:80]
    assert np.ptp(adapted[48:]) == 0
    assert adapted[-1] == pytest.approx(averages(frames)[40], rel=0.15)
    assert np.abs(np.diff(np.log2(adapted))).max() < 0.02


@pytest.mark.parametrize("black", [0, 1, 6])
def test_each_side_of_a_dip_to_black_keeps_its_own_shot(black):
    ramp = np.linspace(1, 0, 13)[:-1]
    first = held(ROOM, 20) + [ROOM * gain for gain in ramp]
    second = [STREET * 5 * gain for gain in ramp[::-1]] + held(STREET * 5, 20)
    adapted = averages(first + [0] * black + second)
    assert adapted[:32] == pytest.approx(1)
    assert adapted[-32:] == pytest.approx(5)


def test_a_fade_straight_after_a_cut_keeps_the_new_shot():
    frames = held(STREET * 30, 20) + [ROOM * gain for gain in np.linspace(1, 0, 20)]
    assert averages(frames)[:-1] == pytest.approx([30] * 20 + [1] * 19)


def test_lights_dimmed_to_a_dark_room_are_no_fade():
    gains = np.interp(np.arange(100), (30, 54), (1, 0.02))
    assert averages([ROOM * gain for gain in gains])[[0, 80]] == pytest.approx([1, 0.02])


def test_a_cut_to_night_after_failing_light_is_no_fade():
    frames = [ROOM * gain for gain in np.logspace(0, -1, 20, base=2)] + held(STREET / 5000, 20)
    assert averages(frames)[20:] == pytest.approx(1 / 5000)


def test_a_dropped_frame_in_slowly_failing_light_is_no_fade():
    gains = np.logspace(0, -6, 120, base=2)
    frames = [ROOM * gain * (index != 80) for index, gain in enumerate(gains)]
    assert averages(frames)[79] == pytest.approx(gains[79], rel=0.05)


def test_a_small_bright_thing_pulls_neither_the_peak_nor_the_mean_far():
    def adapted(level):
        changed = ROOM.copy()
        changed[:4, :6] = level
        return figures(held(changed, 5))[2]

    assert adapted(20)[3] == 20  # An ordinary highlight counts in full.
    assert adapted(1e6)[[1, 3]] == pytest.approx(adapted(20)[[1, 3]], rel=0.25)
    assert figures(held(with_light(ROOM, 3, 1e6), 5))[2, 3] == 1e6  # So does a large light.


def test_the_full_peak_keeps_a_small_highlight_but_not_a_flash():
    lit = ROOM.copy()
    lit[0, 0] = 1e4
    frames = held(lit, 10) + held(lit * 12, 2) + held(lit, 10)
    scene = ListHistory(frames).scene(10, "shot")
    assert scene.peak < 30
    assert scene.full_peak == pytest.approx(1e4)


def test_a_still_is_metered_exactly():
    still = ROOM.copy()
    still[0, 0] = 1e6
    assert figures([still])[0] == pytest.approx(
        [np.exp(np.log(still).mean()), still.mean(), still.min(), 1e6]
    )


def test_a_highlight_at_the_focus_keeps_its_room():
    frame = np.ones((ROWS, COLUMNS))
    frame[:6, :7] = 1e6
    settings = {"metering": "center", "focus_x": 0, "focus_y": 0, "area": 0.01}
    average, _, _, peak = figures(held(frame, 5), **settings)[2]
    assert 1e5 < average < peak == 1e6


def test_with_no_future_a_flash_moves_nothing_and_a_cut_shows_on_its_fourth_frame():
    frames = held(ROOM, 10) + held(ROOM * 12, 3) + held(ROOM, 10) + held(STREET * 9, 6)
    live = [ListHistory(frames[: i + 1]).scene(i, "shot").average for i in range(len(frames))]
    assert live == pytest.approx([1] * 26 + [9] * 3)


@pytest.mark.parametrize(("fps", "most"), [(24, 32), (240, 56)])
def test_it_reads_about_a_second_ahead(fps, most):
    frames = held(ROOM, 110) + held(STREET, 17) + held(ROOM * 9, 100)
    for index in range(80, 130):
        history = ListHistory(frames, fps)
        history.scene(index, "shot")
        assert max(history.asked) - index <= most


def test_endlessly_failing_light_is_read_only_so_far():
    history = ListHistory(np.logspace(0, -15, 500, base=2))
    history.scene(200, "shot")
    assert min(history.asked) >= 200 - 32
    assert max(history.asked) <= 200 + 32 + 96


def test_slowly_rising_light_is_read_no_further_ahead_than_usual():
    history = ListHistory(np.logspace(0, 6, 150, base=2))
    history.scene(40, "shot")
    assert max(history.asked) <= 40 + 32


def test_finding_a_cut_reads_only_a_few_frames():
    for index, needed in [(10, {9, 10}), (20, set(range(16, 24)))]:
        history = ListHistory(held(ROOM, 20) + held(STREET, 20))
        assert starts_shot(history, index) == (index == 20)
        assert history.asked == needed
