import contextlib
import math

import pytest
from movies import CountingClip, Remote, eventful, picture, write_sequence

from hdrplay.pipeline.track import Track
from hdrplay.playback.commands.look import SetLook
from hdrplay.playback.view.view_state import Wipe
from hdrplay.tonemapping.adaptation import method_named
from hdrplay.tonemapping.look import Look


@pytest.fixture
def start(tmp_path):
    rgb = picture()
    rgb[0, 0] = 256
    folder = write_sequence(tmp_path / "shot", [rgb])
    with contextlib.ExitStack() as stack:
        yield lambda **settings: stack.enter_context(Remote(folder, settings=settings))


def test_each_operator_remembers_its_values(start):
    remote = start(operator="reinhard", key=0.36)
    assert remote.run("operator_next")["key"] == 0.36  # aces, never tuned, takes what is in use
    remote.run(*["key_up", "exposure_up"] * 3)
    assert remote.run("operator_previous").items() >= {"key": 0.36, "exposure": 0}.items()
    assert remote.run("operator_next").items() >= {"key": 0.72, "exposure": 1}.items()


def test_stepping_from_auto_starts_at_what_auto_means(start):
    remote = start(operator="reinhard")
    average = remote.settle().scene.average
    assert remote.run(*["white_down"] * 3)["white"] == pytest.approx(0.18 * 256 / average / 2)


def test_stepping_from_infinity(start):
    remote = start(operator="reinhard", white="inf")
    assert remote.run("white_up")["white"] == "inf"
    assert math.isfinite(remote.run("white_down")["white"])


def test_a_key_with_no_effect_says_so(start):
    remote = start(operator="reinhard")
    before = remote.player.look
    remote.run("bias_up")
    assert remote.player.look == before
    assert "the reinhard operator has no 'bias' setting; choose drago" in remote.said[-1]


def test_undo_and_redo(start):
    remote = start(bias=1)
    looks = [remote.run(), remote.run("exposure_up"), remote.run("operator_next")]
    remote.run("reset", "bias_up")  # The bias is at the end of its range, so that is no change.
    for look in reversed(looks):
        assert remote.run("undo") == look
    remote.run("undo")
    assert remote.said[-1] == "nothing to undo"
    assert remote.run("redo") == looks[1]
    remote.run("ldmax_up", "redo")
    assert remote.said[-1] == "nothing to redo"


def test_a_change_of_the_displays_peak_is_undone(start):
    remote = start(target="hdr10", peak=600)
    remote.run("exposure_up", SetLook({"peak": 900}))
    assert remote.run("undo")["exposure"] > 0
    assert remote.player.look.target.peak == 600


def test_a_users_operator_stays_in_the_cycle_as_last_loaded(start, tmp_path):
    file = tmp_path / "mine.py"
    file.write_text("def curve(y, gain=1.0):\n    return y * gain\n")
    remote = start(operator=str(file))
    remote.run("exposure_up")
    file.write_text("def curve(y, lift=0.5):\n    return y + lift\n")
    remote.player.look = remote.player.look.changed({"operator": str(file)})
    assert remote.run("operator_next")["operator"] == "drago"
    assert "lift" in remote.run("operator_previous")
    assert remote.said[-1].startswith("mine.py:curve")
    assert remote.run(*["undo"] * 3).items() >= {"lift": 0.5, "exposure": 0}.items()


def test_the_wipe_shows_clipping_until_the_look_is_tuned():
    look = Look().changed({"metering": "center", "bias": 0.7})
    wipe, clip = Wipe(look), CountingClip(eventful(1))
    beside = wipe.tracks(Track.of(clip, look.changed({"focus_x": 0.1}))).b
    assert beside.look.operator.name == "linear"
    beside = wipe.tracks(Track.of(clip, look.changed({"bias": 0.9}))).b
    left, label = beside.look, beside.label
    assert left.settings() == look.settings()
    assert label == "bias 0.7"


@pytest.mark.parametrize(
    ("held", "now", "labels"),
    [
        ({}, {"bias": 0.7}, ("bias 0.85", "bias 0.7")),
        ({"bias": 0.7}, {"operator": "reinhard"}, ("drago  ·  bias 0.7", "reinhard")),
        ({}, {"operator": "natural"}, ("drago", "natural")),  # though their default gamuts differ
        ({}, {"adapt": "kang"}, ("adaptation shot", "adaptation kang")),
    ],
)
def test_the_sides_are_labelled_with_only_what_differs(held, now, labels):
    look = Look().changed({"operator": "drago", "exposure": 1, "ldmax": 200})
    track = Track.of(CountingClip(eventful(1)), look.changed(now))
    tracks = Wipe(look.changed(held)).tracks(track)
    assert (tracks.b.label, tracks.a.label) == labels


def test_an_operator_tells_of_the_values_that_it_brings_back(start):
    remote = start(operator="reinhard")
    remote.run("operator_next")
    assert "its own" not in remote.said[-1]
    remote.run("exposure_up", "ldmax_up", "operator_previous")
    own = "back to its own exposure 0 stops and display peak (Ldmax) 100 cd/m²"
    assert remote.said[-1].startswith(f"reinhard  ·  {own}  ·  A photographer's")


def test_an_adaptation_says_what_it_does(start):
    remote = start(adapt="drago")
    remote.run("adapt_next")
    assert remote.said[-1] == f"adaptation ramsey  ·  {method_named('ramsey').summary}"
