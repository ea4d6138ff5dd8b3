"""The scopes against worked values for colour bars, and with the metadata in a real window."""

import numpy as np
import OpenEXR
import pytest

from hdrplay.colour.display import DisplayTarget
from hdrplay.playback.view.traces import CHROMA_REACH, Scale, traces

# 75% yellow, cyan, red and blue, with their 8-bit Y', Cb and Cr from SMPTE RP 219.
BARS = {
    (191, 191, 0): (168, 44, 136),
    (0, 191, 191): (145, 147, 44),
    (191, 0, 0): (51, 109, 212),
    (0, 0, 191): (28, 212, 120),
}
SIDE = 220


@pytest.mark.parametrize("rgb", BARS)
def test_a_colour_bar_lands_on_its_codes(rgb):
    codes = np.zeros((20, 40, 3), np.uint8)
    codes[:, 20:] = rgb
    picture = traces(codes, Scale(SIDE, DisplayTarget(), True, True)).max(axis=2)
    luma, cb, cr = BARS[rgb]
    assert np.flatnonzero(picture[:, 5]).tolist() == [SIDE - 1]
    assert 235 - np.flatnonzero(picture[:, 30]) == pytest.approx([luma], abs=1)
    lit = np.argwhere(picture[:, 40:]) / (SIDE - 1) - 0.5
    down, across = lit[np.hypot(*lit.T) > 0.05].mean(axis=0) * 2 * CHROMA_REACH * 224
    assert (128 + across, 128 - down) == pytest.approx((cb, cr), abs=1.3)


def test_a_ramp_is_a_diagonal():
    ramp = np.broadcast_to(np.arange(256, dtype=np.uint8)[:, None], (4, 256, 3))
    picture = traces(ramp, Scale(256, DisplayTarget(), True, False)).any(axis=2)
    assert np.array_equal(picture[::-1, :256], np.identity(256, bool))


def test_on_an_hdr_display_a_trace_is_no_brighter_than_reference_white():
    grey = np.full((8, 8, 3), 128, np.uint8)
    picture = traces(grey, Scale(64, DisplayTarget("hdr10"), True, True))
    assert 140 <= picture.max() <= 149  # 203 cd/m² is 58% in PQ.


def trace_rows(pixels):
    """Nothing else in the window is green."""
    is_green = pixels[..., 1] - pixels[..., 0] > 30
    return np.flatnonzero(is_green.sum(axis=1) > 100)


@pytest.mark.parametrize("backend", ["cpu", "gl"])
def test_the_window_follows_the_frame_and_leaves_out_the_mask(play, tmp_path, backend):
    for number, grey in ((1, 0.25), (2, 0.75)):
        rgb = np.full((36, 64, 3), grey, np.float32)
        OpenEXR.File({"cameraTake": f"slate {number}"}, {"RGB": rgb}).write(
            f"{tmp_path}/a.{number}.exr"
        )
    look = "--operator=linear", "--transfer=linear", "--set", "dither=off"
    robot = play(tmp_path / "a.#.exr", "--paused", "--mask=2.39", f"--backend={backend}", *look)
    robot.press("4", "5")
    robot.reads("waveform", "vectorscope")
    pixels = robot.sees(lambda pixels: len(trace_rows(pixels)))
    assert not pixels[44:46, 400:].any()  # The mask ends at row 46.
    assert pixels[46, 400:].all()
    (low,) = trace_rows(pixels)
    robot.press("period")
    robot.sees(lambda pixels: trace_rows(pixels).tolist() in ([low - 59], [low - 60]))  # of 120
    robot.until(lambda: robot.stays_undrawn(turns=4))
    robot.press("I")
    robot.reads("slate 2")
    robot.press("ctrl+l")
    robot.until(lambda: "waveform" not in robot.state["texts"])
