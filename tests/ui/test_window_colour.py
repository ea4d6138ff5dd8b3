"""A window that cannot show HDR. tools/check_hdr_window.py has the one that can."""

import numpy as np
import pytest

import hdrplay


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
