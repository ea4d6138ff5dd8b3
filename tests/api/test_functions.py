import json
import subprocess
import sys
import warnings

import imageio.v3 as imageio
import numpy as np
import pytest
from movies import eventful, picture, write_sequence

import hdrplay
from hdrplay.cli.main import main


def test_open_gives_frames_of_linear_light(tmp_path):
    arrays = eventful(3)
    with hdrplay.open(write_sequence(tmp_path, arrays) / "shot.####.exr", fps=30) as clip:
        assert (len(clip), clip.fps) == (3, 30)
        assert np.array_equal(clip[-1].rgb(), arrays[2])
        assert [frame.rgb().dtype for frame in clip] == [np.float32] * 3
        with pytest.raises(IndexError):
            clip[3]


@pytest.mark.parametrize("backend", ["gl", "cpu"])
def test_tonemap_gives_reinhards_worked_values(backend):
    ramp = np.array([[0.001, 0.1, 1, 10, 1000]])
    sdr = hdrplay.tonemap(ramp, operator="reinhard", transfer="linear", backend=backend)
    assert (sdr.dtype, sdr.shape) == (np.float32, (1, 5, 3))
    assert sdr[0, :, 0] == pytest.approx([0.00018, 0.01768, 0.15254, 0.64289, 1], abs=2e-4)


def test_a_frame_brings_its_own_defaults(data):
    with hdrplay.open(data / "video" / "hdr10-av1.mp4") as clip:
        frame = clip[0]
    as_light = hdrplay.tonemap(frame.rgb(), operator="cinema", nits=203)
    assert np.abs(hdrplay.tonemap(frame) - as_light).mean() < 2 / 255


def test_render_takes_a_clip_a_path_or_arrays(tmp_path):
    arrays = eventful(4)
    folder = write_sequence(tmp_path, arrays)
    expected = list(hdrplay.render(hdrplay.open(folder)))
    for movie in (folder, str(folder), sorted(folder.iterdir()), arrays, np.array(arrays)):
        assert np.array_equal(list(hdrplay.render(movie)), expected)


def test_play_leaves_the_callers_clip_open(data):
    with hdrplay.open(data / "video" / "sample.mp4") as clip:
        report = hdrplay.play(clip, headless=True, untimed=True, size=(64, 36), exposure=1)
        assert (report["frames_shown"], report["look"]["exposure"]) == (len(clip), 1)
        assert clip[0].rgb().max() > 0


def test_operators_are_those_of_the_command(capsys):
    main(["operators", "--json"])
    assert hdrplay.operators() == json.loads(capsys.readouterr().out)


def test_clips_and_frames_describe_themselves(tmp_path):
    clip = hdrplay.open(write_sequence(tmp_path, eventful(3), first=1001), fps="24000/1001")
    facts = "3 frames (1001 to 1003), 48×32, 23.976 fps, exr, linear, rec709"
    assert repr(clip) == f"<Clip 'shot.####.exr': {facts}>"
    assert repr(clip[0]) == "<Frame 48×32, linear, 1.0 is 100 cd/m²>"
    assert np.asarray(clip[0], np.float64).dtype == np.float64


def test_a_notebook_shows_a_frame_tone_mapped_and_no_larger_than_a_page(tmp_path):
    with hdrplay.demo() as clip:
        frame = clip[0]
    assert np.abs(imageio.imread(frame._repr_png_()) - 255 * hdrplay.tonemap(frame)).max() < 1.6
    wide = hdrplay.open(write_sequence(tmp_path, [picture(size=(2560, 20))]))[0]
    assert imageio.imread(wide._repr_png_()).shape == (10, 1280, 3)


def test_render_takes_a_size_and_flips():
    assert next(hdrplay.render([picture()], size="16p")).shape == (16, 24, 3)
    flipped = next(hdrplay.render([picture()], flip=True))
    assert flipped == pytest.approx(hdrplay.tonemap(picture())[::-1], abs=1e-3)


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"key": 0.3}, "key has no effect: the drago operator has no such setting; choose .*reinh"),
        ({"operator": "hable", "gamma": 2}, "gamma has no effect: the srgb transfer"),
        ({"tau_dark": 2}, "tau_dark has no effect: .* only when adapt is eye"),
        ({"peak": 600}, "peak has no effect: the sdr target"),
        ({"target": "hlg", "peak": 2000}, "peak has no effect above 1000: HLG"),
    ],
)
def test_an_ignored_setting_warns_at_the_callers_line(settings, reason, tmp_path):
    for call in (
        lambda: hdrplay.tonemap(picture(), **settings),
        lambda: hdrplay.render([picture()], **settings),
        lambda: hdrplay.play([picture()], headless=True, untimed=True, **settings),
        lambda: hdrplay.save([picture()], tmp_path / "a.png", **settings),
    ):
        with pytest.warns(UserWarning, match=reason) as caught:
            call()
        assert [each.filename for each in caught] == [__file__]


def test_a_setting_that_is_used_or_comes_from_a_preset_does_not_warn(tmp_path):
    (tmp_path / "look.toml").write_text("bias = 0.7")
    with warnings.catch_warnings(record=True, action="always") as caught:
        used = {"operator": "reinhard", "key": 0.3, "target": "hdr10", "peak": 600, "bias": None}
        hdrplay.tonemap(picture(), preset=tmp_path / "look.toml", lut="", **used)
    assert caught == []


@pytest.mark.parametrize(
    "call",
    [
        lambda: hdrplay.open("nowhere.exr"),
        lambda: hdrplay.open(7),
        lambda: hdrplay.tonemap(np.zeros((4, 4, 2))),
        lambda: hdrplay.tonemap(np.zeros((0, 4, 3))),
        lambda: hdrplay.tonemap("picture.exr"),
        lambda: hdrplay.tonemap(picture(), bias=7),
        lambda: hdrplay.tonemap(picture(), bais=0.7),
        lambda: hdrplay.tonemap(picture(), backend="metal"),
        lambda: hdrplay.tonemap(picture(), operator=lambda y: y[:3]),
        lambda: hdrplay.render([picture()], operator="nothing"),
        lambda: hdrplay.render([]),
        lambda: hdrplay.render(None),
        lambda: hdrplay.render(picture()),
        lambda: hdrplay.render([picture()], frames=range(9)),
        lambda: hdrplay.render([picture()], frames="1-3"),
        lambda: hdrplay.render([picture()], preset=3),
        lambda: hdrplay.play([picture()], headless=True, size=640),
        lambda: hdrplay.play([picture()], headless=True, size=(0, 0)),
    ],
)
def test_bad_input_raises_our_error(call):
    with pytest.raises(hdrplay.Error):
        call()


def test_the_cpu_back_end_loads_no_graphics_library():
    program = (
        "import sys, numpy, hdrplay; hdrplay.tonemap(numpy.ones((4, 4, 3)), backend='cpu');"
        "print([name for name in ('moderngl', 'glfw', 'slimgui', 'av') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
