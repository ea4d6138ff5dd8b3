import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import moderngl
import numpy as np
import pytest
from gl_cases import (
    codes_off,
    current_context,
    light,
    live_objects,
    packed,
    read,
    tent,
    tone_and_truth,
)

from hdrplay.renderers.composition import Composition, Pane, Placement
from hdrplay.renderers.cpu import CpuRenderer
from hdrplay.renderers.gl.false_colour import FALSE_COLOURS, MARKS
from hdrplay.renderers.window import WindowRenderer
from hdrplay.tonemapping.scene import Scene

SIZE = (80, 50)
FRAME = packed(light(60, 36))
TONE, TRUTH = tone_and_truth(FRAME, path="table")


@pytest.fixture(scope="module")
def ctx():
    with current_context() as ctx:
        yield ctx


@pytest.fixture
def window(ctx):
    window = ctx.simple_framebuffer(SIZE)
    window.use()
    window.clear(1, 0, 1)
    return window


@pytest.fixture(params=["gl", "cpu"])
def showing(request, ctx, window):
    before = live_objects(ctx)
    screen = WindowRenderer(ctx, request.param)
    assert screen.backend == request.param
    assert screen.is_ready(120)
    yield screen
    screen.close()
    assert live_objects(ctx) == before


def placed(picture, left, top):
    margin = 1000
    canvas = np.zeros((2 * margin, 2 * margin, 3))
    canvas[margin + top :, margin + left :][: len(picture), : picture.shape[1]] = picture
    return canvas[margin:, margin:][: SIZE[1], : SIZE[0]]


@pytest.mark.parametrize(
    "box",
    [
        (7, 3, 60, 36),
        (-20, 30, 60, 36),
        (5, 9, 40, 24),
        (-9, -7, 25, 15),
        (-200, -90, 430, 260),
        (90, 0, 60, 36),
    ],
)
def test_the_frame_lands_upright_with_black_around_it(showing, window, box):
    showing.draw(Composition.of(FRAME, TONE, SIZE, Placement(*box)))
    assert codes_off(read(window), placed(tent(TRUTH, box[2:]), *box[:2])) <= 1


@pytest.mark.parametrize("size", [(300, 180), (90, 54), (437, 262)])
def test_crisp_enlargement_takes_the_nearest_pixel(showing, window, size):
    showing.draw(Composition.of(FRAME, TONE, SIZE, Placement(-11, -3, *size, crisp=True)))
    x, y = (
        (2 * np.arange(new) + 1) * old // (2 * new)
        for old, new in zip(FRAME.size, size, strict=True)
    )
    assert codes_off(read(window), placed(TRUTH[np.ix_(y, x)], -11, -3)) <= 1


def test_a_wipe_draws_only_its_columns(showing, window):
    other, other_truth = tone_and_truth(FRAME, operator="linear")
    placement = Placement(7, 3, 60, 36)
    strips = {(0, 30): TONE, (30, 50): other, (50, 50): other, (50, 80): TONE}
    panes = (Pane(FRAME, tone_map, placement, columns) for columns, tone_map in strips.items())
    showing.draw(Composition(SIZE, tuple(panes)))
    expected = placed(TRUTH, 7, 3)
    expected[:, 30:50] = placed(other_truth, 7, 3)[:, 30:50]
    assert codes_off(read(window), expected) <= 1
    assert window.viewport == (0, 0, *SIZE)


def test_state_that_the_interface_left_changes_nothing(ctx, showing, window):
    ctx.enable(moderngl.BLEND | moderngl.CULL_FACE)
    ctx.blend_func = moderngl.ONE, moderngl.ONE
    window.scissor = (0, 0, 5, 5)
    means = showing.sample(FRAME, np.array([[0, 0, 1, 1]], np.int32))()
    showing.draw(Composition.of(FRAME, TONE, SIZE, Placement(0, 0, 60, 36)))
    assert codes_off(read(window), placed(TRUTH, 0, 0)) <= 1
    assert means == pytest.approx(FRAME.rgb()[0, 0] @ [0.2126, 0.7152, 0.0722], rel=1e-5)


@pytest.mark.parametrize("channel", range(3))
def test_a_channel_shows_as_grey(showing, window, channel):
    showing.draw(
        Composition.of(FRAME, replace(TONE, channel=channel), SIZE, Placement(0, 0, 60, 36))
    )
    assert codes_off(read(window), placed(TRUTH[..., [channel] * 3], 0, 0)) <= 1


def test_false_colour_follows_its_legend(showing, window):
    middle = 0.5
    cases = [([middle * 2.0**stops] * 3, rgb) for stops, rgb in FALSE_COLOURS] + [
        ([0, 0, 0], FALSE_COLOURS[0][1]),
        ([1e6, 1, 1], MARKS["clipped"]),
        ([1, np.nan, 1], MARKS["NaN"]),
        ([1, 1, np.inf], MARKS["Inf"]),
        ([-np.inf, 1, 1], MARKS["Inf"]),
        ([1, -0.1, 1], MARKS["negative"]),
    ]
    pixels, colours = zip(*cases, strict=True)
    frame = packed([pixels])
    tone_map, _ = tone_and_truth(frame, Scene(1, 1, 1e-3, 1e4), path="table")
    picture = Composition.of(frame, tone_map, SIZE, Placement(0, 0, len(cases), 1))
    showing.draw(picture._replace(false_colour=middle))
    assert codes_off(read(window), placed(np.array([colours]), 0, 0)) <= 1


def test_a_frame_beyond_the_largest_texture_is_still_shown(ctx, showing, window):
    frame = packed(light(ctx.info["GL_MAX_TEXTURE_SIZE"] + 1, 2))
    tone_map, truth = tone_and_truth(frame, path="table")
    showing.draw(Composition.of(frame, tone_map, SIZE, Placement(0, 0, *frame.size)))
    assert codes_off(read(window), placed(truth[:, : SIZE[0]], 0, 0)) <= 1


IN_A_WINDOW = """
import sys, glfw, moderngl
from PIL import ImageGrab
from gl_cases import *
from hdrplay.renderers.composition import Composition
from hdrplay.renderers.window import WindowRenderer

glfw.init()
window = glfw.create_window(60, 36, "", None, None)
glfw.set_window_pos(window, 0, 0)
glfw.make_context_current(window)
ctx = moderngl.create_context()
frame = packed(light(60, 36))
tone_map, truth = tone_and_truth(frame, path="table")
WindowRenderer(ctx, sys.argv[1]).draw(Composition.of(frame, tone_map, (60, 36)))
glfw.swap_buffers(window)
glfw.get_window_pos(window)  # a round trip, after which the server has drawn
print(codes_off(np.array(ImageGrab.grab((0, 0, 60, 36))), truth) <= 1, ctx.error)
"""


@pytest.mark.parametrize("backend", ["gl", "cpu"])
def test_a_real_window_shows_the_frame(screen, monkeypatch, backend):
    monkeypatch.setenv("DISPLAY", screen)
    command = [sys.executable, "-c", IN_A_WINDOW, backend]
    done = subprocess.run(
        command, cwd=Path(__file__).parents[1] / "support", capture_output=True, text=True
    )
    assert done.stdout.split() == ["True", "GL_NO_ERROR"], done.stderr


def test_opengl_stands_in_while_the_kernels_compile(ctx, window, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr("hdrplay.kernels.background.is_compiling", lambda: not compiled.is_set())
    monkeypatch.setattr(CpuRenderer, "load_kernels", lambda _: compiled.wait(60))
    monkeypatch.delattr(CpuRenderer, "_draw")
    screen = WindowRenderer(ctx, "cpu")
    try:
        assert screen.is_ready()
        screen.draw(Composition.of(FRAME, TONE, SIZE, Placement(0, 0, *FRAME.size)))
        assert codes_off(read(window), placed(TRUTH, 0, 0)) <= 1
        assert codes_off(screen.render(FRAME, TONE, FRAME.size), TRUTH) <= 1
    finally:
        compiled.set()
        screen.close()
