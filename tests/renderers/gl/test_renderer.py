"""Scaling, sampling, limits and housekeeping."""

import re
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import moderngl
import numpy as np
import pytest
from gl_cases import (
    FORMS,
    REC2020,
    codes_off,
    current_context,
    light,
    live_objects,
    packed,
    tent,
    tone_and_truth,
    video,
)
from reference import WEIGHTS

from hdrplay import Error
from hdrplay.renderers.choose import open_renderer
from hdrplay.renderers.composition import Composition, Placement
from hdrplay.renderers.gl import current, glsl
from hdrplay.renderers.gl.renderer import GlRenderer
from hdrplay.renderers.interface import REGION_TAPS


def fitted(truth, frame, size):
    place = Placement.fitted(frame, size)
    picture = np.zeros((size[1], size[0], 3))
    scaled = tent(truth, (place.width, place.height))
    picture[place.top : place.top + place.height, place.left : place.left + place.width] = scaled
    return picture


@pytest.mark.parametrize("aspect", [1, 2])
@pytest.mark.parametrize(
    "size",
    [(200, 120), (200, 151), (199, 119), (100, 60), (73, 90), (17, 5), (4, 2), (1, 1), (455, 301)],
)
def test_scaling_is_a_tent_filter_on_black(either_gl, size, aspect):
    frame = packed(light(200, 120), pixel_aspect=aspect)
    tone_map, truth = tone_and_truth(frame)
    assert codes_off(either_gl.render(frame, tone_map, size), fitted(truth, frame, size)) <= 1


def test_a_large_frame_shrinks_to_one_pixel(gl):
    frame = packed(light(700, 700) * np.geomspace(0.01, 100, 700)[:, None, None])
    tone_map, truth = tone_and_truth(frame)
    assert codes_off(gl.render(frame, tone_map, (1, 1)), tent(truth, (1, 1))) <= 1


def region_means(frame, regions):
    rgb = np.where(frame.rgb() > -np.inf, frame.rgb(), 0).astype(np.float64)
    for left, top, width, height in regions:
        down, across = -(-height // REGION_TAPS), -(-width // REGION_TAPS)
        y = rgb[top : top + height : down, left : left + width : across] @ WEIGHTS
        y = np.maximum(y[y < np.inf], 0)
        yield y.mean() if y.size else 0


@pytest.mark.parametrize("form", [*FORMS, "video"])
def test_samples_are_means_of_regions(either_gl, form):
    rgb = light(200, 150)
    if form in ("float", "half"):
        rgb[0, :4] = [[np.inf, 1, 1], [np.nan, 1, 1], [-5, -5, 1], [-np.inf, 2, 2]]
    frame = video("hlg", size=(200, 150)) if form == "video" else packed(rgb, form, matrix=REC2020)
    corners = np.random.default_rng(0).integers(0, 140, (300, 2))
    regions = [(x, 0, 1, 1) for x in range(4)] + [(0, 0, 3, 3), (0, 0, 200, 150), (9, 9, 65, 64)]
    regions = np.array(regions + [(x, y, 3, 2) for x, y in corners], np.int32)
    means = either_gl.sample(frame, regions)()
    assert means == pytest.approx(list(region_means(frame, regions)), rel=1e-3)


def test_samples_of_the_greatest_values_do_not_overflow(gl):
    frame = packed(np.full((64, 64, 3), 2.0**127))
    assert gl.sample(frame, np.array([[0, 0, 64, 64]], np.int32))() == pytest.approx(2.0**127, 1e-3)


def test_samples_can_be_collected_late_twice_and_after_closing():
    with closing(open_renderer("gl")) as renderer:
        region = np.array([[0, 0, 2, 2]], np.int32)
        collectors = [renderer.sample(packed(np.full((2, 2, 3), n)), region) for n in range(30)]
        assert collectors[28]() == pytest.approx(28)
    assert [collect()[0] for collect in collectors] == pytest.approx(range(30))


@pytest.mark.parametrize("size", [(45, 27), (30, 30), (100, 55)])
@pytest.mark.parametrize("form", [*FORMS, "pq", "hlg", "bt1886", "srgb"])
@pytest.mark.parametrize("settings", [{}, {"operator": "hable", "gamut": "hue", "saturation": 0.7}])
def test_the_back_ends_agree_within_one_code(gl, form, size, settings):
    frame = packed(light(45, 27), form) if form in FORMS else video(form)
    on_gl, _ = tone_and_truth(frame, **settings)
    on_cpu, _ = tone_and_truth(frame, path="table", **settings)
    with closing(open_renderer("cpu")) as cpu:
        expected = cpu.render(frame, on_cpu, size).astype(int)
    assert np.abs(gl.render(frame, on_gl, size) - expected).max() <= 1


def test_a_frame_beyond_the_largest_texture_goes_to_the_cpu(gl):
    frame = packed(light(gl.gpu.largest + 1, 2))
    tone_map, truth = tone_and_truth(frame, path="table")
    region = np.array([[gl.gpu.largest, 1, 1, 1]], np.int32)
    assert not gl.accepts(frame)
    assert codes_off(gl.render(frame, tone_map, frame.size), truth) <= 1
    assert gl.sample(frame, region)() == pytest.approx(frame.rgb()[1, -1] @ WEIGHTS, rel=1e-5)


def test_an_output_beyond_the_largest_texture_is_drawn_in_tiles(gl, monkeypatch):
    frame = packed(light())
    tone_map, _ = tone_and_truth(frame)
    whole = gl.render(frame, tone_map, (150, 140)).astype(int)
    monkeypatch.setattr(gl.gpu, "largest", 64)
    tiled = gl.render(frame, tone_map, (150, 140))
    assert np.abs(tiled - whole).max() <= 1
    assert np.mean(tiled != whole) < 0.01


def test_playing_makes_no_objects_and_closing_leaves_none(monkeypatch):
    def play(renderer):
        for seed in range(8):
            for frame in (packed(light(seed=seed)), video("pq")):
                tone_map, _ = tone_and_truth(frame, path="table", exposure=seed)
                renderer.sample(frame, np.array([[0, 0, 3, 3]], np.int32))
                renderer.draw(Composition.of(frame, tone_map, frame.size))
                renderer.render(frame, replace(tone_map, dither=False), (20, 20), 16)

    with current_context() as ctx:
        before = live_objects(ctx)
        renderer = GlRenderer(ctx)
        renderer.gpu.software = False
        play(renderer)
        warm = live_objects(ctx)
        play(renderer)
        assert live_objects(ctx) == warm != before

        frames = [packed(light(seed=seed)) for seed in range(6)]
        for index, frame in enumerate(frames):
            if index == 2:
                for preparer in ("texture", "buffer", "framebuffer", "program"):
                    monkeypatch.setattr(ctx, preparer, None, raising=True)
            renderer.draw(Composition.of(frame, tone_and_truth(frame, exposure=index)[0], (40, 40)))
        renderer.close()
        assert live_objects(ctx) == before


def test_a_frame_is_uploaded_once(gl, monkeypatch):
    first, second = packed(light()), packed(light(seed=1))
    tone_map, _ = tone_and_truth(first, path="table")
    pictures = [gl.render(frame, tone_map, (30, 30)) for frame in (first, second)]
    monkeypatch.setattr(gl.gpu, "upload", None)
    assert np.array_equal(
        [gl.render(frame, tone_map, (30, 30)) for frame in (first, second)], pictures
    )


def test_renderers_live_beside_a_callers_context(gl):
    frame = packed(light())
    tone_map, truth = tone_and_truth(frame)
    with current.suspended():
        ctx = moderngl.create_context(standalone=True, backend="egl")
        buffer = ctx.buffer(b"mine")
        with closing(open_renderer("gl")) as other:
            for renderer in (gl, other, gl):
                assert codes_off(renderer.render(frame, tone_map, frame.size), truth) <= 1
                assert buffer.read() == b"mine"
        assert buffer.read() == b"mine"
        assert moderngl.get_context() is ctx
        ctx.release()


BESIDE_A_WINDOW = """
import glfw, moderngl, numpy, hdrplay
glfw.init()
glfw.make_context_current(glfw.create_window(64, 64, "", None, None))
buffer = moderngl.create_context().buffer(b"mine")
picture = hdrplay.tonemap(numpy.ones((2, 2, 3)), backend="gl", operator="linear")
print(round(float(picture.min()), 3), buffer.read())
"""


def test_a_renderer_lives_beside_a_callers_window(screen, monkeypatch):
    monkeypatch.setenv("DISPLAY", screen)
    done = subprocess.run([sys.executable, "-c", BESIDE_A_WINDOW], capture_output=True, text=True)
    assert done.stdout.strip() == "1.0 b'mine'", done.stderr


def test_missing_libraries_are_named(monkeypatch):
    monkeypatch.setenv("GLCONTEXT_LINUX_LIBEGL", "libEGL-absent.so")
    with pytest.raises(Error, match=r"^OpenGL 3.3 is not available: .*libegl1.*--backend cpu$"):
        open_renderer("gl")


def test_a_shader_that_the_driver_refuses_gets_one_line(monkeypatch):
    frame = packed(light())
    monkeypatch.setattr(glsl, "_read", lambda file: "not GLSL")
    with closing(open_renderer("gl")) as renderer, pytest.raises(Error) as refusal:
        renderer.draw(Composition.of(frame, tone_and_truth(frame)[0], frame.size))
    assert re.fullmatch(r"tonemap.frag: .* refuses it: .*; use --backend cpu", str(refusal.value))
