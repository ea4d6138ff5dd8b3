"""Each planted fault is one finding, and clean footage has none."""

import numpy as np
import pytest
from shots_to_check import CLEAN, STEADY, Shots, planted

import hdrplay


def found(movie, **settings):
    return [(f["frame"], f["last"], f["kind"]) for f in hdrplay.check(movie, **settings)]


@pytest.mark.parametrize("name", CLEAN)
def test_clean_footage_is_not_accused(name):
    assert found(Shots(1).make(name)) == []


@pytest.mark.parametrize("name", STEADY)
def test_each_fault_is_found_once(name):
    shot = Shots(1, (128, 72)).make(name)[:18]
    for kind, amount, length in [
        ("firefly", 2000 if name == "stars" else 200, 1),
        ("pop", 1 / 3, 1),
        ("pop", -1 / 3, 3),
        ("pop", 2, 10),
        ("black", None, 2),
        *([("repeat", None, 1)] if name != "static" else []),
        ("size", None, 1),
    ]:
        assert found(planted(shot, kind, 8, amount, length)) == [(8, 7 + length, kind)]


@pytest.mark.parametrize("dtype", [np.float16, np.float32])
@pytest.mark.parametrize("size", [(1, 1), (17, 3), (48, 9)])
def test_one_bad_value_is_found_in_any_channel_and_corner(dtype, size):
    width, height = size
    values = [(np.nan, "nan"), (np.inf, "inf"), (-np.inf, "inf"), (-0.01, "negative")]
    for at, (value, kind) in enumerate(values):
        x, y = (width - 1) * (at % 2), (height - 1) * (at // 2)
        frame = np.ones((height, width, 3), dtype)
        frame[y, x, at % 3] = value
        (finding,) = hdrplay.check([frame])
        assert [finding[key] for key in ("kind", "pixels", "x", "y")] == [kind, 1, x, y]


def test_a_frame_of_nan_is_not_also_black_or_a_pop():
    shot = Shots(0).make("pan")
    shot[5][:] = np.nan
    assert found(shot) == [(5, 5, "nan")]


def test_a_pop_and_a_firefly_are_measured():
    shot = planted(planted(Shots(0).make("pan"), "pop", 4, -0.5, 2), "firefly", 15)
    pop, firefly = hdrplay.check(shot)
    assert pop["stops"] == pytest.approx(-0.5, abs=0.03)
    assert (firefly["pixels"], firefly["x"], firefly["y"]) == (1, 20, 7)


@pytest.mark.parametrize(
    ("kind", "amount"), [("pop", 1), ("black", None), ("size", None), ("firefly", 500)]
)
@pytest.mark.parametrize("at", [0, 11])
def test_a_fault_at_either_end_is_blamed_on_that_frame(kind, amount, at):
    assert found(planted(Shots(0).make("pan")[:12], kind, at, amount)) == [(at, at, kind)]


def test_pops_that_are_near_each_other_stay_apart():
    shot = Shots(0).make("64 samples")
    for at, stops, length in (4, 0.5, 20), (12, -0.5, 1), (15, 1, 2):
        shot = planted(shot, "pop", at, stops, length)
    assert found(shot) == [(4, 23, "pop"), (12, 12, "pop"), (15, 16, "pop")]


def test_a_slight_change_of_light_is_no_pop():
    assert found(planted(Shots(0).make("static"), "pop", amount=0.25)) == []


def test_faults_within_a_quick_fade_are_found():
    shot = Shots(0).lit_by(2 ** (-0.3 * np.arange(24)))
    assert found(planted(shot, "pop", amount=1)) == [(11, 11, "pop")]
    assert found(planted(shot, "black")) == [(11, 11, "black")]


def test_a_long_freeze_is_told_from_a_hold_by_catching_up():
    assert found(planted(Shots(0).make("pan"), "repeat", 8, length=6)) == [(8, 13, "repeat")]


@pytest.mark.parametrize("at", [8, 16])
def test_noise_that_stops_is_a_repeat_however_long(at):
    shot = planted(Shots(0).make("64 samples"), "repeat", at, length=8)
    assert found(shot) == [(at, at + 7, "repeat")]


def test_a_few_glaring_fireflies_are_found_even_in_every_frame():
    shot = Shots(0, (192, 108)).make("64 samples")[:8]
    for at, frame in enumerate(shot):
        frame[10 + at * 37 % 90, 10 + at * 71 % 170] = 5000
    assert found(shot, frames=(1, 6)) == [(at, at, "firefly") for at in range(1, 7)]


def test_the_demo_is_clean_where_its_lamp_comes_on_and_its_sun_glints():
    with hdrplay.demo() as clip:
        assert found(clip[8:72]) == []


@pytest.mark.parametrize(
    ("path", "faults"),
    [
        ("sequences/beachball_singlepart", []),
        ("video/dolbyVision-hdr.MOV", []),
        ("video/hdr10plus_regular.mkv", [(0, 258, "black")]),  # ffprobe finds no luma above 64.
    ],
)
def test_public_footage_is_not_accused_falsely(data, path, faults):
    assert found(data / path) == faults


def test_faults_are_found_through_a_lossy_codec(ffmpeg, tmp_path):
    shot = Shots(0, (192, 108)).make("pan")
    shot = planted(planted(planted(shot, "pop", 4, 0.5), "repeat", 11), "black", 18)
    codes = (255 * np.clip(shot, 0, 1) ** (1 / 2.4)).round().astype(np.uint8)
    raw = "-f", "rawvideo", "-pix_fmt", "rgb24", "-s", "192x108", "-i", "-"
    ffmpeg(*raw, "-pix_fmt", "yuv420p", "-crf", 16, tmp_path / "a.mp4", stdin=codes.tobytes())
    assert found(tmp_path / "a.mp4") == [(4, 4, "pop"), (11, 11, "repeat"), (18, 18, "black")]


def test_a_video_that_is_black_throughout_is_no_leader(ffmpeg, tmp_path):
    black = "-f", "lavfi", "-i", "color=black:s=32x32:r=24:d=4"
    ffmpeg(*black, tmp_path / "a.mp4")
    assert found(tmp_path / "a.mp4") == [(0, 95, "black")]
    ffmpeg(*black, "-vf", "negate=enable='gte(n,90)'", led := tmp_path / "b.mp4")
    assert hdrplay.check(led) == hdrplay.check(led, frames=(30, 40)) == []
