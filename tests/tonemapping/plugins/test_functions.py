"""A user's function: its ranges, the whole frame, colours, and the check that it is a curve."""

import functools
import itertools
from typing import Annotated

import numpy as np
import pytest
from gl_cases import current_context, read
from movies import eventful, picture

import hdrplay
from hdrplay import Range
from hdrplay.base import notices
from hdrplay.tonemapping import operators
from hdrplay.tonemapping.look import Look
from hdrplay.ui.panels.parameter_rows import span_for

PLAIN = {"transfer": "linear", "dither": False}
CALLS = itertools.count(1)
BACKENDS = pytest.mark.parametrize("backend", ["cpu", "gl"])


def marked(function, **marks):
    vars(function).update(marks)
    return function


@pytest.mark.parametrize(("low", "high"), [(0.02, 0.9), (-1e6, 1e6), (0.1, 0.2001), (0, 199.9)])
def test_a_range_is_what_set_takes_and_the_slider_covers(low, high):
    def curve(y, grey: Annotated[float, Range(low, high, "Shown for the average.")] = 0.18):
        return y

    (grey,) = operators.find(curve).parameters
    assert grey.help == "Shown for the average."
    assert (span_for(grey).low, span_for(grey).high) == (low, high)
    assert Look().changed({"operator": curve, "grey": high})[grey] == high
    with pytest.raises(hdrplay.Error, match=r"grey cannot be .*; give a number from"):
        Look().changed({"operator": curve, "grey": high * 1.01})


def test_ranges_that_are_text_open_or_whole(tmp_path):
    (file := tmp_path / "mine.py").write_text(
        "from __future__ import annotations\nfrom typing import Annotated\nimport hdrplay\n"
        "def curve(y: Unknown[int], n: Annotated[int, hdrplay.Range(1, 9)] = 3,\n"
        "  gain: Annotated[float, hdrplay.Range(0, float('inf'))] = 2, x: Unknown[int] = 1): ..."
    )
    steps, gain, _ = operators.find(file).parameters
    assert (steps.allowed, steps.step) == ("a whole number from 1 to 9", 1)
    assert gain.parse(1e30) == 1e30
    with pytest.raises(hdrplay.Error, match="gain cannot be -1; give a number from 0 up"):
        gain.parse(-1)


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("Annotated[float, Range(0, 1)] = 2", "gain is 2, outside its range of 0 to 1"),
        ("Annotated[float, Range(1, 0)] = 0", "a Range takes a number, a higher one"),
        ("Annotated[float, Range(0, 1)] = None", "give it a number as its default"),
    ],
)
def test_a_bad_range_names_its_line(tmp_path, argument, message):
    heading = "from typing import Annotated\nfrom hdrplay import Range\n"
    (file := tmp_path / "mine.py").write_text(f"{heading}def curve(y, gain: {argument}): ...")
    with pytest.raises(hdrplay.Error, match=f"line 3: .*{message}"):
        operators.find(file)


def shifted(rgb, scene=None, gain=1.0):
    """Each pixel from another, above and to its left, with the channels turned round."""
    moved = np.roll(rgb, (2, 5), (0, 1))[..., ::-1]
    return gain * moved / (1 + moved)


shifted.image = True


@BACKENDS
def test_an_image_function_gets_the_frame_and_gives_every_channel(backend):
    light = picture()
    shown = hdrplay.tonemap(light, operator=shifted, gain=0.9, exposure=1, backend=backend, **PLAIN)
    np.testing.assert_allclose(shown, shifted(light * 2, gain=0.9), atol=2e-4)


def test_a_tone_mapper_gives_it_the_texture_the_right_way_up():
    light = picture()
    with current_context() as ctx:
        mapper = hdrplay.ToneMapper(ctx, operator=shifted, **PLAIN)
        target = ctx.simple_framebuffer((48, 32))
        mapper.draw(ctx.texture((48, 32), 3, light[::-1].copy(), dtype="f4"), target)
        assert np.abs(read(target) - 255 * shifted(light)).max() < 0.6
        assert mapper.curve is None


@BACKENDS
def test_black_bars_change_nothing_for_it(backend):
    def normalised(rgb):
        return shifted(rgb / rgb.mean())

    light = picture(size=(96, 54))
    barred = np.pad(light, ((12, 12), (0, 0), (0, 0)))
    settings = {"operator": marked(normalised, image=True), "backend": backend, **PLAIN}
    plain, shown = (hdrplay.tonemap(each, **settings) for each in (light, barred))
    np.testing.assert_allclose(shown[12:-12], plain, atol=1e-4)
    assert not shown[:12].any()


def test_it_meets_no_awkward_pixel_and_may_divide_by_black():
    def chroma(rgb):
        assert np.isfinite(rgb).all()
        assert rgb.min() == 0
        return rgb / rgb.max(axis=-1, keepdims=True)

    light = picture()
    light[5, :4] = [[0, 0, 0], [np.nan, 1, 2], [-1, 1, 2], [np.inf, 1, 1]]
    shown = hdrplay.tonemap(light, operator=marked(chroma, image=True), **PLAIN)
    expected = [[0, 0, 0], [0, 0.5, 1], [0, 0.5, 1], [1, 1, 1]]
    np.testing.assert_allclose(shown[5, :4], expected, atol=1e-4)


@pytest.mark.parametrize(
    ("function", "image", "message"),
    [
        (lambda rgb: rgb[..., 0], True, r"shape \(32, 48\) for shape \(32, 48, 3\); return one"),
        (lambda rgb: np.sqrt(1 - rgb), True, r"NaN for the pixel \S+, \S+, \S+; return one"),
        (lambda y: y[1:, :], False, "IndexError: .*set image = True"),
    ],
)
def test_a_bad_image_is_one_line(function, image, message):
    with pytest.raises(hdrplay.Error, match=message):
        hdrplay.tonemap(picture(), operator=marked(function, image=image))


@BACKENDS
def test_a_colour_operator_is_sampled_over_the_whole_scene(backend):
    def logarithm(rgb):
        return (np.log2(rgb + 2.0**-20) + 20) / 40

    light = np.full((32, 48, 3), 1.0, np.float32)
    light[5] = np.geomspace(2.0**-11, 2.0**17, 48)[:, None] * [1, 0.6, 0.4]
    settings = {"operator": marked(logarithm, rgb=True), "backend": backend, **PLAIN}
    assert np.abs(hdrplay.tonemap(light, **settings) - logarithm(light))[5, 3:].max() < 1 / 255


def said_of(function, **settings):
    said = []
    with notices.listening(said.append):
        shown = list(hdrplay.render(eventful(4), operator=function, backend="cpu", **settings))
    assert len(shown) == 4
    return [each.text for each in said]


def blurred(y):
    return y / (y + np.convolve(y, np.ones(9) / 9, "same"))


def smoothed(y, past=[]):  # noqa: B006
    past.append(y.mean())
    return y / (y + np.mean(past))


@pytest.mark.parametrize(
    ("function", "settings", "fault"),
    [
        (blurred, {}, "neighbours"),
        (blurred, {"path": "table"}, "neighbours"),
        (marked(lambda rgb: rgb / (rgb + 1 + np.roll(rgb, 1, 0)), rgb=True), {}, "neighbours"),
        (smoothed, {}, "state"),
        (lambda y: y / (y + next(CALLS)), {}, "state"),
    ],
)
def test_a_function_that_is_no_curve_gets_one_notice(function, settings, fault):
    (text,) = said_of(function, **settings)
    assert fault in text
    assert "image = True" in text


@functools.cache
def table_for(average):
    knots = np.geomspace(1e-4, 1e4, 99) * average
    return knots, knots / (knots + average)


@pytest.mark.parametrize(
    "function",
    [
        lambda y: y / (y + np.exp(np.log(y).mean()) + np.percentile(y, 90)),
        lambda y: y / (y + y.astype(np.float32).sum() / len(y)),
        lambda y: np.argsort(np.argsort(y)) / len(y),  # The samples have ties.
        lambda y, scene: np.interp(y, *table_for(scene.average)),
        lambda y, seen=[]: seen.append(len(y)) or y / (1 + y),
        marked(lambda rgb: rgb / (rgb + rgb.mean()), rgb=True),
        shifted,
    ],
)
def test_statistics_and_caches_raise_no_alarm(function):
    assert said_of(function) == []
