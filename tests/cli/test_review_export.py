"""Comparisons, channels, burn-ins and data layers, in export and from Python."""

import re
import shlex
from pathlib import Path

import imageio.v3 as imageio
import numpy as np
import OpenEXR
import pytest
from movies import Remote, eventful, picture, write_sequence

import hdrplay
from hdrplay.colour import eotfs
from hdrplay.pipeline.compose.burn_in import timecode
from hdrplay.playback.commands.source import ShowLayer

BACKENDS = pytest.mark.parametrize("backend", ["cpu", "gl"])
RAMP = np.tile(np.linspace(0, 1, 64, dtype=np.float32), (32, 1))


@pytest.fixture
def export(run):
    def exported(*words):
        outcome = run("export", *words, "-o", "out.png", "--overwrite")
        assert outcome.status == 0, outcome.err
        return imageio.imread("out.png").astype(int)

    return exported


def write_layers(path, shift=0):
    planes = {"R": RAMP, "G": RAMP / 2, "B": RAMP / 4, "A": 1 - RAMP, "Z": 5 + 10 * RAMP + shift}
    planes |= {"N.X": 2 * RAMP - 1, "N.Y": 0 * RAMP, "N.Z": 1 + 0 * RAMP}
    planes["Z"][0] = 1e10
    OpenEXR.File({}, {name: plane.copy() for name, plane in planes.items()}).write(str(path))
    return path


@BACKENDS
def test_each_mode_holds_a_as_it_is_and_b_under_the_same_adaptation(export, backend):
    write_sequence(Path("v2"), [2 * each for each in eventful(8)])
    plain = "shot", "--frames=3", "--no-dither", "--backend", backend, "--operator=reinhard"
    plain += ("--white=inf",)
    a, b = export(*plain), export(*plain, "--exposure=1")
    wanted = {"wipe": np.hstack([a[:, :24], b[:, 24:]]), "side": np.hstack([a, b]), "flip": b}
    for mode, picture_ in wanted.items():
        assert np.abs(export(*plain, "--compare=v2", "--compare-mode", mode) - picture_).max() <= 1
    assert not export("shot", "--frames=3", "--compare=shot", "--compare-mode=difference").any()


def test_the_difference_is_of_linear_values_times_the_gain():
    a, b = picture(0.02), picture(0.02, seed=1)
    plain = {"operator": "linear", "transfer": "linear", "compare_mode": "difference"}
    shown = hdrplay.tonemap(a, compare=b, compare_gain=2, **plain)
    np.testing.assert_allclose(shown, np.minimum(4 * np.abs(a - b), 1), atol=2e-3)
    assert not hdrplay.tonemap(a, compare=a, compare_mode="difference", operator="natural").any()


def test_an_exported_flip_takes_turns():
    a, b = [np.full((2, 2), 0.1)] * 36, [np.full((2, 2), 0.4)] * 36
    frames = hdrplay.render(a, compare=b, compare_mode="flip", operator="linear")
    assert [each.mean() > 0.5 for each in frames] == [True] * 12 + [False] * 12 + [True] * 12


def test_only_frames_past_the_ends_of_b_bring_advice_in_the_callers_words(tmp_path, caplog):
    folder = write_sequence(tmp_path / "v2", eventful(4))
    (folder / "shot.0002.exr").unlink()
    with hdrplay.open(folder) as clip:
        list(hdrplay.render(clip, compare=clip, backend="cpu"))
        assert "no frame to go with" not in caplog.text
        list(hdrplay.render(clip, compare=clip[:3], backend="cpu"))
    assert "go with 4, and holds its nearest; choose others with frames= or compare_" in caplog.text


def test_faults_of_b_are_named_and_its_files_are_guarded(run):
    write_sequence(Path("v2"), eventful(5))
    words = "export", "shot", "--compare", "v2"
    assert "no frame to go with 6-8" in run(*words, "-o", "a/f.#.png").err
    assert run(*words, "-o", "v2/shot.####.exr", "--overwrite").status != 0
    Path("v2/shot.0003.exr").write_bytes(b"v/1\x01")
    stopped = run(*words, "-o", "b/f.#.png")
    assert (stopped.status, "shot.0003.exr" in stopped.err) == (1, True)
    assert run(*words, "-o", "c/f.#.png", "--on-error", "hold").status == 0
    assert (
        "needs a second source" in run("export", "shot", "--compare-mode=side", "-o", "a.mp4").err
    )


@BACKENDS
def test_data_is_linear_over_its_range_unless_an_operator_is_named(export, backend):
    words = write_layers("a.exr"), "--backend", backend, "--layer"
    depth = export(*words, "Z")
    assert np.abs(depth[1:, :, 0] - 255 * RAMP[1:]).max() <= 0.51
    assert (depth[0] == 255).all()
    narrow = export(*words, "Z", "--set=data_min=10", "--set=data_max=5")
    assert np.abs(narrow[1, :, 0] - 255 * np.clip(1 - 2 * RAMP[1], 0, 1)).max() <= 0.51
    wanted = np.dstack([RAMP, 0 * RAMP + 0.5, 0 * RAMP + 1]) * 255
    assert np.abs(export(*words, "N") - wanted).max() <= 0.51
    assert (export(*words, "Z", "--operator=linear") == 255).all()
    moved = "--compare", write_layers("b.exr", shift=2), "--compare-mode=difference"
    assert np.abs(export(*words, "Z", *moved)[1:] - 51).max() <= 1


@BACKENDS
def test_each_channel_shows_as_grey(export, backend):
    plain = write_layers("a.exr"), "--backend", backend, "--operator=linear", "--transfer=linear"
    luma = 0.2126 + 0.7152 / 2 + 0.0722 / 4
    wanted = {"r": RAMP, "g": RAMP / 2, "b": RAMP / 4, "a": 1 - RAMP, "luma": luma * RAMP}
    for channel, plane in wanted.items():
        shown = export(*plain, "--no-dither", "--channel", channel)
        assert np.abs(shown - 255 * plane[..., None]).max() <= 1, channel
    assert (export("shot", "--frames=1", "--channel=a") == 255).all()


@pytest.mark.parametrize(
    ("target", "white"), [("sdr", 1), ("hdr10", eotfs.nits_to_pq(np.array(203)))]
)
def test_a_burn_in_is_at_reference_white_whatever_the_look_and_counts_frames(target, white):
    black = [np.zeros((720, 1280), np.float32)] * 2
    first, second = hdrplay.render(black, burn_in=True, exposure=-3, target=target)
    assert first.max() == pytest.approx(white, abs=0.004)
    assert first[:600].max() < 1e-4
    changed = (first != second).any(axis=(0, 2))
    assert changed[1000:].any()
    assert not changed[:1000].any()


def test_the_timecode_counts_whole_frames(tmp_path):
    clip = hdrplay.open(write_sequence(tmp_path, [picture()]), fps="30000/1001")
    assert [timecode(clip, each) for each in (29, 30, 109_835)] == [
        "00:00:00:29",
        "00:00:01:00",
        "01:01:01:05",
    ]


def test_an_operators_own_argument_wins_over_a_keyword():
    def curve(luminance, channel=0.5):
        return luminance * 0 + channel

    shown = hdrplay.tonemap(np.ones((4, 4)), operator=curve, channel=0.25, transfer="linear")
    assert shown == pytest.approx(0.25, abs=1e-3)


@pytest.mark.parametrize("layer", ["rgba", "Z"])
def test_the_copied_command_exports_what_was_saved(run, layer):
    with Remote(write_layers("a.exr"), write_layers("b.exr", shift=2)) as remote:
        remote.settle()
        remote.run("lock", ShowLayer(layer), "compare_source", "compare_mode", "compare_mode")
        remote.run("burn_in", "channel_next")
        remote.settle()
        remote.run("save_picture", "copy_command")
    assert run(*shlex.split(remote.copied[0])[1:], "--backend=cpu").status == 0
    (saved,), (exported,) = Path().glob("hdrplay-a-*.png"), Path("a-sdr").iterdir()
    assert imageio.imread(saved).shape == (32, 128, 3)
    assert np.array_equal(imageio.imread(saved), imageio.imread(exported))


@pytest.mark.parametrize(
    ("operator", "stops"), [("reinhard", ["+1.0", "−1.0"]), ("linear", [])], ids=str
)
def test_a_burn_in_gives_the_automatic_exposure_of_a_look_that_adapts(burnt, operator, stops):
    for level in (0.09, 0.36):
        list(hdrplay.render([np.full((32, 64), level)], burn_in=True, operator=operator))
    assert re.findall(r"auto exposure (\S+) stops", "\n".join(burnt)) == stops
