"""A user's operator that is slow, or never returns, does not hold the window's thread."""

import threading

import numpy as np
import pytest
from movies import CountingClip, Remote, Rig, eventful, write_sequence

from hdrplay.base import watchdog

ENDLESS = "def curve(luminance):\n    while True:\n        pass\n"
GREY = "def curve(luminance):\n    return luminance * 0 + 0.5\n"


@pytest.fixture(autouse=True)
def watched(monkeypatch):
    monkeypatch.setattr(watchdog, "_TIMEOUT", 0.02)
    with watchdog.watching():
        yield


def operator_threads():
    return [each for each in threading.enumerate() if each.name == "hdrplay-operator"]


def test_a_slow_one_shows_once_it_returns(monkeypatch):
    monkeypatch.setattr(watchdog, "_OVERDUE", 120)
    released = threading.Event()

    def curve(luminance):
        released.wait()
        return luminance / (1 + luminance)

    with Rig(CountingClip(eventful(3)), {"operator": curve}, paused=True) as rig:
        rig.fill()
        assert "waiting for it to return" in rig.player.problem
        assert not rig.player.is_settled
        released.set()
        late = rig.settle()
        assert rig.player.problem is None
    with Rig(CountingClip(eventful(3)), {"operator": curve}, paused=True) as rig:
        assert np.array_equal(rig.settle(), late)


def test_an_endless_one_is_named_while_play_goes_on_and_stopped_by_a_fix(tmp_path, monkeypatch):
    monkeypatch.setattr(watchdog, "_OVERDUE", 0)
    monkeypatch.setattr(watchdog, "_TIMEOUT", 0.5)
    (file := tmp_path / "mine.py").write_text(ENDLESS)
    with Rig(CountingClip(eventful(10)), {"operator": f"{file}:curve"}) as rig:
        rig.until(lambda: len(rig.shown) > 5, 1 / 24)
        assert "mine.py, curve() at line 1: it has not returned" in rig.player.problem
        (endless,) = operator_threads()
        file.write_text(GREY)
        rig.until(lambda: rig.player.problem is None, 1 / 24)
        endless.join()


def test_a_file_that_never_finishes_loading_leaves_the_last_curve(tmp_path, monkeypatch):
    monkeypatch.setattr(watchdog, "_TIMEOUT", 0.5)
    (file := tmp_path / "mine.py").write_text(GREY)
    shot = write_sequence(tmp_path / "shot", eventful(2))
    with Remote(shot, settings={"operator": f"{file}:curve"}) as remote:
        before = remote.settle().tone_map
        file.write_text("while True:\n    pass\n")
        while not remote.player.problem:
            remote.session.update(remote.renderer)
        assert "mine.py" in remote.player.problem
        assert remote.player.prepared.tone_map is before
