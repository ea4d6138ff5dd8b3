"""Writing notes in a real window."""

import numpy as np
import pytest

from hdrplay.notes.store import Store
from hdrplay.ui.panels.notes.field import StandIns

PIN_COLOUR = (128, 230, 140)


def has_ring(pixels, x, y):
    around = [pixels[y + down, x + across] for across, down in ((-6, 0), (6, 0), (0, -6), (0, 6))]
    return np.abs(np.subtract(around, PIN_COLOUR)).max() < 70


def test_a_note_is_typed_pinned_edited_deleted_and_brought_back(play, shot, tmp_path):
    store = Store(tmp_path / "n.jsonl")

    def saved(*texts):
        robot.until(lambda: store.refresh() or [each.text for each in store.notes()] == [*texts])

    # The crop keeps columns 140 to 500 of 640, and leaves them where they were in the window.
    robot = play(shot, "--paused", "--notes=n.jsonl", "--crop=1:1")
    robot.press("period")
    robot.expect(index=1)
    before = robot.state["look"]
    robot.press("Return")
    robot.type("quite e.t")
    robot.press("shift+Return")
    robot.move(200, 180, "click", 1)
    robot.type("two")
    robot.press("Return")
    saved("quite e.t\ntwo")
    (note,) = store.notes()
    assert (note.frame, note.pin) == (102, pytest.approx((200.5 / 640, 180.5 / 360), abs=1e-5))
    robot.expect(look=before, index=1, playing=False)
    robot.press("End", "apostrophe")
    robot.expect(index=1)
    robot.sees(lambda pixels: has_ring(pixels, 200, 180))
    robot.click("note 1")
    robot.type(" more")
    robot.press("Escape")
    robot.click("restore note")
    robot.press("Return")
    saved("quite e.t\ntwo more")
    robot.press("Delete")
    saved()
    robot.press("shift+Delete")
    saved("quite e.t\ntwo more")
    assert store.notes()[0].pin == note.pin
    robot.press("ctrl+l", "Return")
    robot.reads("notes are in the review layout")
    assert not any("two more" in each for each in robot.state["texts"])
    robot.press("ctrl+l", "Return")
    robot.type("unfinished")
    robot.idles()
    robot.process.terminate()
    robot.ends()
    store.refresh()
    assert store.notes()[-1].text == "unfinished"


def test_characters_that_imgui_would_lose_come_back_whole():
    text, stand_ins = "a😀\ua000𠮷\ue000日😀", StandIns()
    given = stand_ins.encoded(text)
    assert max(given) < "\ue000"
    assert stand_ins.decoded(given) == text
