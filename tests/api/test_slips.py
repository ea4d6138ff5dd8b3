"""What a researcher is told after the usual slips."""

import threading

import imageio.v3 as imageio
import numpy as np
import pytest
from movies import picture

import hdrplay
from hdrplay.base import watchdog


def test_saving_what_render_gave_warns_of_a_second_tone_mapping(tmp_path, recwarn):
    hdrplay.save([picture()], tmp_path / "once.png")
    assert not recwarn
    with pytest.warns(UserWarning, match="tone mapped already"):
        hdrplay.save(hdrplay.render([picture()]), tmp_path / "twice.png")


def test_one_frame_can_be_saved(tmp_path):
    frame = hdrplay.demo()[45]
    hdrplay.save(frame, tmp_path / "one.png")
    assert np.abs(imageio.imread(tmp_path / "one.png") - 255 * hdrplay.tonemap(frame)).max() <= 1


@pytest.mark.parametrize(("white", "count"), [(1, 0), (255, 1)])
def test_results_on_the_wrong_scale_get_one_notice(caplog, white, count):
    list(hdrplay.render([picture()] * 3, operator=lambda y: white * y / (1 + y)))
    assert caplog.text.count("far above 1") == count


def test_a_long_wait_for_an_operator_is_not_silent(caplog, monkeypatch):
    monkeypatch.setattr(watchdog, "_OVERDUE", 0)

    def curve(luminance):
        while "still waiting" not in caplog.text:
            threading.Event().wait(0.01)
        return luminance

    hdrplay.tonemap(picture(), operator=curve)
    assert "curve() at line" in caplog.text


def test_a_scene_prints_as_one_short_line():
    printed = []
    hdrplay.tonemap(picture(), operator=lambda y, scene: printed.append(repr(scene)) or y)
    assert printed[0].startswith("Scene(average=")
    assert len(printed[0]) < 200
