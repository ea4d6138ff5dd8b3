"""A user's function as an adaptation."""

from typing import Annotated

import numpy as np
import pytest
from gl_cases import current_context
from movies import CountingClip, Rig, eventful, picture, settled

import hdrplay
from hdrplay.tonemapping.look import Look


def decay(frames, half_life: Annotated[float, hdrplay.Range(0.01, 2)] = 0.4):
    return 0.5 ** (abs(frames.time) / half_life)


def scenes(arrays, indices, **settings):
    prepared = settled(CountingClip(arrays), indices, Look().changed(settings))
    return [each.scene for each in prepared]


def test_the_scene_is_the_weighted_mix():
    flat = [np.full((4, 4, 3), level, np.float32) for level in (1, 0, 4, 256)]
    (scene,) = scenes(flat, [2], adapt=decay, half_life=1 / 24)
    # The black frame takes no part. The others weigh 1/4, 1 and 1/2, and lie at 0, 2 and 8 stops.
    assert np.log2(scene.average) == pytest.approx((2 + 4) / 1.75, abs=1e-4)


def test_it_can_repeat_a_built_in_one():
    def drago(frames):
        return np.maximum(5 + frames.offset, 0) * (frames.time <= 0)

    own, ours = (scenes(eventful(12), range(12), adapt=each) for each in (drago, "drago"))
    for one, other in zip(own, ours, strict=True):
        assert (one.average, one.peak) == pytest.approx((other.average, other.peak), 1e-12)


def test_what_it_is_given():
    seen = []
    scenes(eventful(200), [120], adapt=lambda frames: seen.append(frames) or frames.time == 0)
    frames = seen[-1]
    assert frames.offset.tolist() == list(range(-96, 49))
    assert frames.time == pytest.approx(frames.offset / 24)
    assert frames.shot.tolist() == [-1] * 76 + [0] * 69  # The cut is at 100.
    assert (frames.minimum < frames.average).all()
    assert ((frames.average < frames.mean) & (frames.mean < frames.peak)).all()


def test_a_part_and_a_seek_give_the_pictures_of_the_whole():
    settings = {"adapt": decay, "half_life": 0.2, "operator": "drago"}
    whole = list(hdrplay.render(eventful(20), backend="cpu", **settings))
    part = list(hdrplay.render(eventful(20), frames=(11, 13), backend="cpu", **settings))
    assert np.array_equal(part, whole[11:14])
    with Rig(CountingClip(eventful(20)), settings, paused=True) as rig:
        for index in (17, 3):
            rig.transport.seek(index)
            np.testing.assert_allclose(rig.settle(), whole[index], atol=1e-6)


def test_a_tone_mapper_takes_one():
    with current_context() as ctx:
        mapper = hdrplay.ToneMapper(ctx, adapt=lambda frames: frames.time == frames.time[0])
        target = ctx.simple_framebuffer((4, 4))
        for level in (2, 50, 50, 50):
            light = np.full((4, 4, 3), level, np.float32)
            mapper.draw(ctx.texture((4, 4), 3, light, dtype="f4"), target)
        assert mapper.scene.average == pytest.approx(2, 1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(frames): return frames.time[1:]", "returned an array of the wrong shape"),
        ("(frames): return 1", "returned a single number"),
        ("(frames): pass", "returned None"),
        ("(frames): return frames.time / 0", "returned NaN"),
        ("(frames): return 1 / frames.time", "returned infinity"),
        ("(frames): return frames.time - 1", "returned a negative weight"),
        ("(frames): return frames.time", "only weights of 0; give some to the frame shown"),
        ("(frames): return frames.tiem", "AttributeError"),
        ("(frames, scene): ...", "take the frames first, and give every other argument a default"),
        ("(frames, metering=1): ...", "'metering' is the name of a setting"),
    ],
)
def test_a_fault_is_one_line(tmp_path, text, message):
    (file := tmp_path / "mine.py").write_text(f"def weights{text}")
    with pytest.raises(hdrplay.Error, match=rf"mine\.py, .*line 1: .*{message}") as caught:
        hdrplay.tonemap(picture(), adapt=file)
    assert "\n" not in str(caught.value)


def test_its_arguments_win_over_ours_but_cannot_clash_with_an_operators():
    look = Look().changed({"adapt": lambda frames, bias=3: 1, "operator": "drago", "bias": 7})
    assert look.adaptation["bias"] == 7
    assert look.operator_values["bias"] != 7
    with pytest.raises(hdrplay.Error, match="both have bias; rename one"):
        look.changed({"operator": lambda y, bias=1: y})
