"""The flicker benchmark's targets, on small frames from real stills."""

from functools import partial

import flicker_benchmark
import flicker_clips as clips
import pytest

SHOT = partial(flicker_benchmark.play_hdrplay, operator="drago", adapt="shot")
RAMSEY = partial(SHOT, adapt="ramsey")


@pytest.fixture(scope="module")
def still_sets(data):
    return flicker_benchmark.load_stills(data / "stills", (96, 54))[::3]


@pytest.mark.parametrize(
    ("trial", "target"),
    [
        (clips.blinking_lamp, 1),
        (clips.flash, 0.001),
        (clips.logo, 1),
        (clips.logo_in_all, 11),
        (clips.pan_into_sun, 1.5),
        (clips.hard_cut, 0),
        (clips.level_cut, 0),
        (clips.fade, 40),
    ],
)
def test_shot_meets_its_target_and_beats_ramsey(still_sets, trial, target):
    shot, ramsey = (max(trial(stills, play) for stills in still_sets) for play in (SHOT, RAMSEY))
    assert shot <= target
    assert shot < ramsey
