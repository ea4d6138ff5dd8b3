"""`hdrplay.score`: what its rows hold, against pictures and formulas from elsewhere."""

import dataclasses
import logging

import numpy as np
import pytest
from movies import picture, write_exr, write_sequence

import hdrplay
from hdrplay.colour.gamuts import LUMINANCE_WEIGHTS
from hdrplay.scoring import measures
from hdrplay.scoring.survey import runs_of
from hdrplay.tonemapping import operators

PLAIN = {"transfer": "linear", "adapt": "none"}


def score(*given, backend="cpu", **keywords):
    return hdrplay.score(*given, seconds=0, backend=backend, **keywords)


def grey(level=1.0, size=(48, 32)):
    return np.repeat(picture(level, size=size)[..., :1], 3, axis=2)


def by_scene(luminance, scene):
    return luminance / (luminance + 4 * scene.average)


def by_itself(luminance):
    return luminance / (luminance + 4 * np.exp(np.log(luminance).mean()))


@pytest.mark.parametrize("backend", ["cpu", "gl"])
def test_the_picture_that_is_scored_is_the_one_that_is_rendered(backend):
    light = picture(size=(200, 180))
    (row,) = score(light, "natural", exposure=1, backend=backend)
    (shown,) = hdrplay.render([light], operator="natural", exposure=1, backend=backend)
    wanted = measures.of_picture(light, shown)
    assert {name: row[name] for name in wanted} == pytest.approx(wanted, abs=1e-6)
    assert row["backend"] == backend
    assert row["fps"] > 0
    assert [row[name] for name in ("flicker", "hue_turn", "speed_up", "error")] == [None] * 4


@pytest.mark.parametrize("backend", ["cpu", "gl"])
def test_flicker_is_the_change_under_the_next_frames_tone_map(backend):
    frames = [grey(level) for level in (1, 1.2, 1, 1.2)]
    (row,) = score(frames, by_scene, backend=backend, **PLAIN)
    relative = frames[0] / np.exp(np.log(frames[0]).mean())
    up, same, down = (255 * relative / (relative + 4 * step) for step in (1.2, 1, 1 / 1.2))
    wanted = (2 * np.abs(up - same).mean() + np.abs(down - same).mean()) / 3
    assert (row["flicker"], row["flicker_frames"]) == (pytest.approx(wanted, rel=0.01), 3)


def on_the_whole_frame(function):
    """As a user's function with `image = True` is run."""
    return dataclasses.replace(operators.find(function), local=True)


def test_motion_alone_is_no_flicker_even_for_a_local_operator():
    frames = [np.roll(grey(size=(96, 64)), 7 * n, axis=1) for n in range(3)]
    rows = score(frames, ["drago", "biswas", on_the_whole_frame(by_itself)], adapt="none")
    assert [row["flicker"] for row in rows] == pytest.approx([0, 0, 0], abs=0.1)


@pytest.mark.parametrize("pan", [0, 7])
def test_a_function_that_meters_the_whole_frame_flickers_as_the_same_curve_does(pan):
    frames = [grey(size=(96, 64)), np.roll(grey(size=(96, 64)), pan, axis=1)]
    frames[1][:4] *= 30  # A lamp comes on.
    whole = map(on_the_whole_frame, (by_itself, by_scene))
    exact, *estimates = (row["flicker"] for row in score(frames, [by_scene, *whole], **PLAIN))
    assert exact > 5
    assert estimates == pytest.approx([exact, exact], rel=0.05)


def test_a_cut_is_left_out_of_flicker():
    (row,) = score([picture()] * 6 + [picture(300, seed=1)] * 6, adapt="none")
    assert (row["flicker"], row["flicker_frames"]) == (0, 10)


def test_the_sampling_error_is_against_the_function_on_every_pixel():
    light = grey(size=(96, 64))
    rows = score(light, by_itself, sweep={"sampling": ["halton", "box"]}, samples=64, **PLAIN)
    for row in rows:
        shown = hdrplay.tonemap(light, operator=by_itself, samples=64, **row["sweep"], **PLAIN)
        errors = shown[..., 0] - by_itself(light @ LUMINANCE_WEIGHTS)
        assert row["sampling_error"] == pytest.approx(255 * np.sqrt(np.mean(errors**2)), rel=0.01)
        assert row["speed_up"] > 0
    assert rows[1]["sampling_error"] > rows[0]["sampling_error"] > 0


def test_a_function_of_colours_has_its_cubes_error():
    def colours(rgb):
        return rgb / (1 + rgb)

    colours.rgb = True
    (row,) = score(picture(), colours, **PLAIN)
    errors = hdrplay.tonemap(picture(), operator=colours, **PLAIN) - colours(picture())
    assert row["sampling_error"] == pytest.approx(255 * np.sqrt(np.mean(errors**2)), rel=0.01)
    assert row["speed_up"] > 0


def test_exposure_is_no_sampling_error():
    plain, raised = score(grey(), by_itself, sweep={"exposure": [0, 2]}, sampling="halton")
    assert raised["sampling_error"] == pytest.approx(plain["sampling_error"])


def test_sweeps_multiply_and_an_operator_with_no_use_for_one_has_one_row():
    def mine(luminance, knee=1.0):
        return luminance / (luminance + knee)

    sweep = {"bias": np.array([0.7, 0.9]), "exposure": [-1, 1]}
    rows = score(picture(), ["drago", mine], sweep=sweep, knee=3)
    assert [(row["operator"], *row["sweep"].values()) for row in rows] == [
        *(("drago", bias, stops) for bias in (0.7, 0.9) for stops in (-1, 1)),
        *(("mine", None, stops) for stops in (-1, 1)),
    ]
    assert len({row["naturalness"] for row in rows}) == 6


def test_presets_can_be_swept_and_choose_the_operator():
    rows = score(picture(), sweep={"preset": ["drago-paper", "ramsey-paper"]})
    assert [row["operator"] for row in rows] == ["drago", "reinhard"]


def test_a_setting_that_no_operator_uses_is_named():
    with pytest.warns(UserWarning, match="key has no effect"):
        score(picture(), ["drago", "stockham"], key=0.3)
    with pytest.raises(hdrplay.Error, match="did you mean bias"):
        score(picture(), ["drago", "hable"], sweep={"biass": [0.7]})


def test_functions_of_one_name_stay_apart_and_one_that_fails_loses_no_other():
    rows = score(picture(), operator=[lambda y: y * np.nan, lambda y: y / (1 + y)])
    assert [row["operator"] for row in rows] == ["<lambda>", "<lambda> (2)"]
    assert "returned NaN" in rows[0]["error"]
    assert (rows[0]["clipped"], rows[1]["error"]) == (None, None)
    assert list(rows[0]) == list(rows[1])


def test_black_bars_change_no_measure():
    light = picture(size=(320, 180))
    boxed = np.pad(light, ((30, 30), (0, 0), (0, 0)))
    plain, barred = (score(each)[0] for each in (light, boxed))
    assert barred["tmqi"] == pytest.approx(plain["tmqi"], abs=1e-3)


def test_pixels_that_are_not_finite_leave_finite_scores():
    light = picture(size=(180, 180))
    light[5, 5], light[9, 9, 0], light[20, 20], light[30, 30] = np.nan, np.inf, -np.inf, -1
    (row,) = score(light, by_scene)
    assert 0 < row["tmqi"] < 1
    assert row["sampling_error"] < 2


def test_graded_video_gets_its_measures_and_its_own_default(data):
    (row,) = score(data / "graded" / "skyline.mkv")
    with hdrplay.open(data / "graded" / "skyline.mkv") as clip:
        wanted = measures.of_picture(clip[0].rgb(), next(hdrplay.render(clip, backend="cpu")), 203)
    assert row["operator"] == "cinema"
    assert {name: row[name] for name in wanted} == pytest.approx(wanted, rel=1e-3)


@pytest.mark.parametrize("length", [241, 242, 263, 1000, 200_003])
def test_runs_lie_apart_and_reach_every_part_of_a_long_source(length):
    span = range(5, 5 + length)
    runs = runs_of(span, every_frame=False)
    indices = [index for run in runs for index in run]
    assert indices == sorted(set(indices))
    assert len(indices) == 240
    assert [(run[10] - 5) * 12 // length for run in runs] == list(range(12))
    assert runs_of(span, every_frame=True) == [span]


def test_a_long_source_is_sampled_and_says_so(caplog):
    caplog.set_level(logging.INFO, "hdrplay")
    frames = [picture(size=(8, 8))] * 300
    (row,) = score(frames, adapt="none")
    assert (row["frames"], row["flicker_frames"], row["source_frames"]) == (24, 12 * 19, 300)
    assert "24 of its 300 frames" in caplog.text
    assert "every_frame=True" in caplog.text
    assert score(frames, frames=(0, 29), every_frame=True)[0]["frames"] == 30


def test_damaged_missing_and_black_frames_are_left_out(tmp_path, caplog):
    folder = write_sequence(tmp_path / "shot", [picture()] * 8)
    (folder / "shot.0002.exr").write_bytes(b"junk")
    (folder / "shot.0004.exr").unlink()
    write_exr(folder / "shot.0008.exr", 0 * picture())
    (row,) = score(folder)
    assert (row["frames"], row["flicker_frames"], row["error"]) == (5, 2, None)
    assert "left out: 2, 4" in caplog.text
    assert "black" in score(0 * picture())[0]["error"]


def test_an_open_clips_files_are_never_replaced(tmp_path):
    hdrplay.save([picture()], tmp_path / "a.png")
    with hdrplay.open(tmp_path / "a.png") as clip, pytest.raises(hdrplay.Error, match="a source"):
        score(clip, sheet=tmp_path / "a.png", overwrite=True)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"target": "hdr10"}, "for an sRGB display"),
        ({"sweep": "bias=1"}, "sweep cannot be"),
        ({"sweep": {"bias": []}}, "has no values"),
        ({"sweep": {"operator": ["drago"]}}, "several operators"),
        ({"sweep": {"bias": range(40), "gamma": range(40)}}, "1,600 looks"),
        ({"sizes": ["big"]}, "size cannot be"),
        ({"output": 3}, "give a path"),
        ({"preset": 3}, "give a file or a name"),
    ],
)
def test_a_slip_gets_one_line(keywords, message):
    with pytest.raises(hdrplay.Error, match=message):
        score(picture(), **keywords)
