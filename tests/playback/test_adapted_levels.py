"""What the timeline is told of the adaptation: its window, and its level at every frame."""

import numpy as np
import pytest
from histories import ListHistory
from movies import CountingClip, Rig, picture

from hdrplay.playback.engine import adapted_levels

LIGHT_ON = [picture(1)] * 70 + [picture(32)] * 10


def filled(rig):
    levels = rig.player.adapted_levels
    levels.of(rig.player.look)
    return len(list(levels.fill()))


def stops_over_the_first(rig):
    levels = rig.player.adapted_levels.of(rig.player.look)
    return np.log2(levels / levels[0])


@pytest.mark.parametrize(
    ("adapt", "expected"),
    [
        ("none", [9]),
        ("drago", [5, 6, 8, 9]),
        ("ramsey", [0, 1, 2, 3, 4, 5, 6, 8, 9]),
        ("eye", [0, 1, 2, 3, 4, 5, 6, 8, 9]),
        ("fixed", []),
    ],
)
def test_a_scene_names_its_frames_and_leaves_out_a_damaged_one(adapt, expected):
    history = ListHistory([1] * 7 + [None] + [1] * 4)
    scene = history.scene(9, adapt)
    assert sorted(scene.indices) == expected
    assert not expected or scene.frames == tuple(history.frames[each] for each in scene.indices)


def test_shots_window_looks_ahead_as_far_as_the_cut():
    assert ListHistory([1] * 40 + [1000] * 40).scene(30, "shot").indices == tuple(range(6, 40))


def test_ramseys_window_grows_to_60_and_falls_to_5():
    with Rig(CountingClip(LIGHT_ON), {"adapt": "ramsey"}) as rig:
        for index, first in ((20, 0), (69, 10), (71, 67), (78, 70)):
            rig.transport.seek(index)
            rig.settle()
            assert sorted(rig.player.prepared.window) == list(range(first, index + 1))


def test_levels_are_worked_out_only_when_asked_for_and_only_once():
    with Rig(CountingClip(LIGHT_ON), {"adapt": "ramsey"}) as rig:
        rig.fill()
        assert not list(rig.player.adapted_levels.fill())
        assert np.isnan(stops_over_the_first(rig)).tolist() == [False] + [True] * 79
        assert filled(rig) == 80
        assert stops_over_the_first(rig)[69:76] == pytest.approx([0, 1, 2, 3, 4, 5, 5], abs=0.01)
        rig.player.look = rig.player.look.changed({"exposure": 1})
        assert filled(rig) == 0
        rig.player.look = rig.player.look.changed({"adapt": "none"})
        assert filled(rig) == 80
        assert stops_over_the_first(rig)[69:72] == pytest.approx([0, 5, 5], abs=0.01)


def test_a_long_clip_is_traced_at_few_frames(monkeypatch):
    monkeypatch.setattr(adapted_levels, "MOST_TRACED", 21)
    with Rig(CountingClip(LIGHT_ON)) as rig:
        rig.fill()
        assert filled(rig) == 20
        assert np.flatnonzero(~np.isnan(stops_over_the_first(rig))).tolist() == [*range(0, 80, 4)]


def test_a_window_has_them_worked_out_in_spare_time():
    with Rig(CountingClip(LIGHT_ON), headless=False, paused=True) as rig:
        rig.until(lambda: not np.isnan(stops_over_the_first(rig)).any())
        rig.until(lambda: rig.player.adapted_levels.revision)
