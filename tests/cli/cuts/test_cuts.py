"""--cut: several sources as one timeline."""

import json
import subprocess

import numpy as np
import pytest
from movies import picture, write_exr, write_sequence
from videos import RATE, beep, onset, pattern, samples, times

import hdrplay


def drifting(level, count=5):
    """So alike that nothing would take the join of two for a cut."""
    return [picture(level * 1.1**at, seed=0) for at in range(count)]


@pytest.fixture
def shots(tmp_path):
    return [
        write_sequence(tmp_path / "sh010", drifting(1), first=1001),
        write_sequence(tmp_path / "sh020", drifting(1.7), first=11),
    ]


@pytest.mark.parametrize(
    "settings",
    [{}, {"adapt": "eye"}, {"adapt": "kang"}, {"adapt": "ramsey"}, {"operator": "natural"},
     {"path": "sampled", "adapt": "drago"}],
    ids=str,
)  # fmt: skip
def test_each_shot_is_as_it_is_alone(shots, settings):
    alone = [each for shot in shots for each in hdrplay.render(shot, backend="cpu", **settings)]
    cut = list(hdrplay.render(shots, cut=True, backend="cpu", **settings))
    np.testing.assert_allclose(cut, alone, atol=1e-6)


def test_kinds_sizes_and_rates_may_differ(run, ffmpeg, shots, tmp_path):
    ffmpeg(*pattern(4, "32x32", 50), "-c:v", "ffv1", video := tmp_path / "plate.mkv")
    still = write_exr(tmp_path / "still.exr", picture(30, size=(96, 64)))
    packed = tmp_path / "packed.hdrm"
    assert run("pack", shots[1], "-o", packed).status == 0
    parts = [shots[0], video, still, packed, shots[0]]
    how = {"size": (48, 32), "backend": "cpu"}
    alone = [each for part in parts for each in hdrplay.render(part, **how)]
    with hdrplay.open(parts, cut=True) as cut:
        np.testing.assert_allclose(list(hdrplay.render(cut, **how)), alone, atol=1e-6)
        assert [each.indices for each in cut[3:10].shots()] == [range(2), range(2, 6), range(6, 7)]
        assert [len(each.indices) for each in cut[9:2:-2].shots()] == [1, 2, 1]
    assert run("export", "--cut", *parts, "-o", "cut.mov").status == 0
    periods = [1 / 24] * 5 + [1 / 50] * 4 + [1 / 24] * 10
    np.testing.assert_allclose(np.diff(times(ffmpeg, "cut.mov")), periods, atol=1e-3)
    listed = run("info", "--cut", *parts, "--json").json["shots"]
    assert [(each["name"], each["first"], each["source_first"]) for each in listed] == [
        ("shot", 0, 1001), ("plate", 5, 0), ("still", 9, 0), ("packed", 10, 11), ("shot", 15, 1001),
    ]  # fmt: skip


def test_sound_stays_with_its_shot_and_a_mov_has_timecode(run, ffmpeg, program, shots):
    for name, at in (("a.mov", 0.1), ("b.mov", 0.2)):  # The sound outlasts the picture.
        ffmpeg(*pattern(12, rate=24), *beep(at, 2), "-c:v", "png", "-c:a", "pcm_s16le", name)
    words = "export", "--cut", "a.mov", shots[0], "b.mov"
    assert run(*words, "-o", "all.mov").status == 0
    heard = samples(ffmpeg, "all.mov")
    assert onset(heard) == pytest.approx(0.1, abs=0.003)
    assert onset(heard[RATE // 4 :]) + 0.25 == pytest.approx(17 / 24 + 0.2, abs=0.003)
    assert len(heard) / RATE == pytest.approx(29 / 24, abs=0.03)
    assert run(*words, "--frames", "19-28", "-o", "part.mov").status == 0
    assert onset(samples(ffmpeg, "part.mov")) == pytest.approx(0.2 - 2 / 24, abs=0.003)
    probe = [program("ffprobe"), "-v", "error", "-show_streams", "-of", "json", "part.mov"]
    streams = json.loads(subprocess.run(probe, capture_output=True, check=True).stdout)["streams"]
    (track,) = (each for each in streams if each["codec_tag_string"] == "tmcd")
    assert track["tags"]["timecode"] == "00:00:00:19"


def test_the_burn_in_names_the_shot_and_its_frame_and_says_what_is_held(run, burnt, shots):
    (shots[0] / "shot.1003.exr").unlink()
    (shots[1] / "shot.0011.exr").write_bytes(b"")
    outcome = run("export", "--cut", *shots, "--burn-in", "--on-error", "hold", "-o", "f.#.png")
    assert outcome.status == 0, outcome.err
    assert [each.split(" · ")[0].strip() for each in burnt if ":00:" in each][1:7] == [
        "1002", "1003 (held 1002)", "1004", "1005", "11 (held 12)", "12",
    ]  # fmt: skip
    assert {"sh010/shot", "sh020/shot"} <= set(burnt)
    assert run("export", shots[0], "--burn-in", "--frames", "1003", "-o", "one.png").status == 0
    assert any("1003 (held 1002)" in each and "00:00:00:02" in each for each in burnt[-4:])


def test_every_shot_is_protected(run, shots):
    before = (frame := shots[1] / "shot.0012.exr").read_bytes()
    for output in (frame, shots[1] / "shot.####.exr"):
        outcome = run("export", "--cut", *shots, "--frames", "0", "-o", output, "--overwrite")
        assert outcome.status
        assert "source" in outcome.err
    assert frame.read_bytes() == before
    assert "one shot" in run("pack", "--cut", *shots, "-o", "cut.hdrm").err
