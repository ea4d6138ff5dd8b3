"""A window that cannot show HDR. tools/check_hdr_window.py has the one that can."""

from types import SimpleNamespace

import numpy as np
import pytest

import hdrplay
from hdrplay.colour.display import DisplayTarget
from hdrplay.tonemapping.look import Look
from hdrplay.ui.platform import window_colour


@pytest.mark.parametrize("target", ["hdr10", "hlg"])
def test_it_says_so_once_and_shows_sdr(play, shot, target):
    with hdrplay.open(shot) as clip:
        wanted = hdrplay.tonemap(clip[0].rgb(), backend="cpu")[130:300] * 255

    def is_sdr(pixels):
        return np.abs(pixels[130:300] - wanted).max() <= 2

    robot = play(shot, "--paused", "--target", target)
    robot.sees(is_sdr)
    robot.type("eee")
    robot.expect(exposure=1)
    robot.press("BackSpace")  # The look that it started with asks for HDR again.
    robot.expect(exposure=0)
    robot.sees(is_sdr)
    assert robot.errors.count(f"cannot show {target}, so it shows SDR") == 1


def test_where_hdr_is_taken_hlg_becomes_pq_with_one_notice(monkeypatch, caplog):
    def connect(self, _):
        self._surface, self._takes_hdr = SimpleNamespace(screen_peak=lambda: 2000), True

    monkeypatch.setattr(window_colour, "is_wayland", lambda: True)
    monkeypatch.setattr(window_colour.WindowColour, "_connect", connect)
    colour = window_colour.WindowColour(None, None)
    look = colour.fitted(colour.fitted(Look(target=DisplayTarget("hlg"))))
    assert look.target == DisplayTarget("hdr10", 1000)
    assert ["shows hlg as the same light in PQ" in line for line in caplog.messages] == [True]
