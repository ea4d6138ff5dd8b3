"""The fixed adaptation, the lock, and the stops that the status line gives."""

import math

import numpy as np
import pytest
from movies import Remote, picture, write_sequence
from scenes import scene_of

import hdrplay
from hdrplay.tonemapping import exposure, operators
from hdrplay.tonemapping.look import Look


def test_a_fixed_adaptation_shows_a_stop_that_the_others_hide():
    light = picture(0.18)
    dim, bright = (hdrplay.tonemap(light * gain, adapt="shot") for gain in (1, 2))
    assert np.abs(bright - dim).max() < 0.005
    dim, bright = (hdrplay.tonemap(light * gain, adapt="fixed") for gain in (1, 2))
    assert (bright - dim).mean() > 0.05
    told = hdrplay.tonemap(light * 2, adapt="fixed", average=0.36)
    assert np.abs(told - dim).max() < 0.005


@pytest.mark.parametrize("operator", operators.cycle(), ids=lambda each: each.name)
def test_under_a_fixed_adaptation_a_pixel_does_not_depend_on_far_ones(operator):
    light = picture(0.18, size=(256, 16))
    other = np.concatenate([light[:, :192], light[:, 192:] * 4], axis=1)
    one, two = (hdrplay.tonemap(each, adapt="fixed", operator=operator) for each in (light, other))
    assert np.abs(one - two)[:, :16].max() < 0.004
    assert one.std() > 0.02


@pytest.mark.parametrize("level", [1e-3, 0.5, 300])
@pytest.mark.parametrize(("name", "adapts"), [("drago", 1), ("reinhard", 1), ("linear", 0)])
def test_the_stops_are_those_that_the_operator_applies(name, adapts, level):
    scene = scene_of(picture(level)[..., 1])
    look = Look().changed({"operator": name, "exposure": 2})
    expected = adapts * math.log2(0.18 / scene.average)
    assert exposure.automatic_stops(look, scene) == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("operator", ["drago", "natural", "reinhard", "cinema"])
def test_the_lock_keeps_the_picture_and_carries_to_the_next_source(tmp_path, operator):
    folders = [write_sequence(tmp_path / f"v{gain}", [picture(0.2 * gain)]) for gain in (1, 2)]
    with Remote(*folders, settings={"operator": operator, "adapt": "eye"}) as remote:

        def pixels(*actions):
            remote.run(*actions)
            shown = remote.settle()
            return remote.renderer.render(shown.frame, shown.tone_map, shown.frame.size, 32)

        before = pixels()
        assert np.abs(pixels("lock") - before).mean() < 2 / 255
        assert (pixels("source_next") - before).mean() > 0.05
        assert remote.run("lock")["adapt"] == "eye"
