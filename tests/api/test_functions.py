import subprocess
import sys

import numpy as np
import pytest
from movies import eventful, picture, write_sequence

import hdrplay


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
