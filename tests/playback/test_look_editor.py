import math

import pytest

from hdrplay import sources
from hdrplay.playback.look_editor import LookEditor
from hdrplay.playback.options import PlayOptions
from hdrplay.playback.session import Session
from hdrplay.playback.wipe import Wipe
from hdrplay.renderers.choose import open_renderer
from hdrplay.tonemapping.look import Look


@pytest.fixture
def start(shot):
    sessions = []

    def start(**settings):
        playlist = sources.find([shot], whole_sequence=True)
        sessions.append(Session(playlist, Look().changed(settings), PlayOptions(paused=True)))
        said = []
        return LookEditor(sessions[-1], said.append), said, sessions[-1]

    yield start
    for session in sessions:
        session.__exit__()


def press(tuning, name, presses=1):
    tuning.begin_gesture()
    if name == "operator":
        tuning.step_operator(presses)
    else:
        tuning.step(name, presses)
    return tuning.look.settings()


def test_each_operator_remembers_its_values(start):
    tuning, _, _ = start(operator="reinhard", key=0.36)
    assert press(tuning, "operator")["key"] == 0.36  # aces, never tuned, takes what is in use
    press(tuning, "key", 3)
    press(tuning, "exposure", 3)
    assert press(tuning, "operator", -1).items() >= {"key": 0.36, "exposure": 0}.items()
    assert press(tuning, "operator").items() >= {"key": 0.72, "exposure": 1}.items()


def test_stepping_from_auto_starts_at_what_auto_means(start):
    tuning, _, session = start(operator="reinhard")
    renderer = open_renderer("cpu")
    while not session.player.prepared:
        session.update(renderer)
    scene = session.player.prepared.scene
    assert press(tuning, "white", -3)["white"] == pytest.approx(0.18 * 256 / scene.average / 2)


def test_stepping_from_infinity(start):
    tuning, _, _ = start(operator="reinhard", white="inf")
    assert press(tuning, "white")["white"] == "inf"
    assert math.isfinite(press(tuning, "white", -1)["white"])


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("bias", "reinhard has no bias; it belongs to drago"),
        ("gamma", "srgb transfer has no gamma"),
    ],
)
def test_a_key_with_no_effect_says_so(start, name, answer):
    tuning, said, _ = start(operator="reinhard")
    before = tuning.look
    press(tuning, name)
    assert tuning.look == before
    assert answer in said[-1]


def test_undo_and_redo(start):
    tuning, said, _ = start(bias=1)
    looks = [tuning.look.settings(), press(tuning, "exposure"), press(tuning, "operator")]
    tuning.begin_gesture()
    tuning.reset()
    press(tuning, "bias")  # It is at the end of its range, so this is no change.
    for look in reversed(looks):
        tuning.undo()
        assert tuning.look.settings() == look
    tuning.undo()
    assert said[-1] == "nothing to undo"
    tuning.redo()
    assert tuning.look.settings() == looks[1]
    press(tuning, "ldmax")
    tuning.redo()
    assert said[-1] == "nothing to redo"


def test_a_users_operator_stays_in_the_cycle_as_last_loaded(start, tmp_path):
    file = tmp_path / "mine.py"
    file.write_text("def curve(y, gain=1.0):\n    return y * gain\n")
    tuning, said, session = start(operator=str(file))
    press(tuning, "exposure")
    file.write_text("def curve(y, lift=0.5):\n    return y + lift\n")
    session.player.look = tuning.look.changed({"operator": str(file)})
    assert press(tuning, "operator")["operator"] == "drago"
    assert "lift" in press(tuning, "operator", -1)
    assert said[-1].startswith("mine.py:curve")
    for _ in range(3):
        tuning.undo()
    assert tuning.look.settings().items() >= {"lift": 0.5, "exposure": 0}.items()


def test_the_wipe_shows_clipping_until_the_look_is_tuned():
    look = Look().changed({"metering": "center", "bias": 0.7})
    wipe = Wipe(look)
    assert wipe.left_side(look.changed({"focus_x": 0.1}))[0].operator.name == "linear"
    left, label = wipe.left_side(look.changed({"bias": 0.9}))
    assert left.settings() == look.settings()
    assert "bias 0.7" in label
