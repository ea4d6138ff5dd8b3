"""A driver may keep a uniform that Mesa optimises away, and then it must have a value."""

import re
from dataclasses import replace

import pytest
from gl_cases import FORMS, current_context, light, packed, tone_and_truth, video

import hdrplay
from hdrplay.renderers.composition import Composition, Placement
from hdrplay.renderers.gl import glsl
from hdrplay.renderers.gl.gpu import Gpu
from hdrplay.renderers.gl.renderer import GlRenderer
from hdrplay.renderers.gl.surface import Surface
from hdrplay.tonemapping import operators


@pytest.fixture
def unset(monkeypatch):
    """For each shader that has been drawn, the uniforms that it declared and was not given."""
    missing, draw = {}, Gpu.draw

    def checked(gpu, shader, inputs, *where):
        _, text = glsl.program_text(shader, inputs.defines)
        declared = ", ".join(re.findall(r"^uniform \w+ ([\w, ]+);", text, re.MULTILINE))
        missing.setdefault(shader, set()).update(declared.split(", ") - inputs.uniforms.keys())
        draw(gpu, shader, inputs, *where)

    monkeypatch.setattr(Gpu, "draw", checked)
    return missing


def test_frames_of_every_form_at_any_size(gl, unset):
    for frame in (*(packed(light(), form) for form in FORMS), video("pq")):
        tone_map, _ = tone_and_truth(frame)
        for size in (frame.size, (2, 1)):
            gl.render(frame, tone_map, size)
    assert unset == {"tonemap.frag": set(), "scale.frag": set()}


def test_the_sharp_scaler(gl, unset):
    frame, at = video("pq"), Placement(0, 0, 90, 9, scaler="sharp")
    gl.render(frame, tone_and_truth(frame)[0], (90, 9), 8, at)
    assert list(unset.values()) == [set()] * 3


def test_every_view(unset):
    frame = packed(light())
    tone_map, _ = tone_and_truth(frame)
    with current_context() as ctx:
        renderer, surface = GlRenderer(ctx), Surface(ctx.simple_framebuffer(frame.size), frame.size)
        picture = Composition.of(frame, replace(tone_map, channel=0), frame.size)
        renderer.draw(picture, surface)
        renderer.draw(picture._replace(false_colour=0.18), surface)
    assert unset == {"tonemap.frag": set()}


def test_another_programs_texture_by_every_operator(unset):
    with current_context() as ctx:
        texture = ctx.texture((61, 37), 3, light().astype("f4"), dtype="f4")
        target = ctx.simple_framebuffer(texture.size)
        for name in operators.REGISTRY:
            hdrplay.ToneMapper(ctx, operator=name).draw(texture, target)
        hdrplay.ToneMapper(ctx, path="sampled").draw(texture, target)
    passes = ("tonemap", "meter", "luminance", "sample", "brightness", "local")
    passes += tuple(f"surrounds/{name}" for name in ("halve", "splat", "blur"))
    assert unset == {f"{name}.frag": set() for name in passes}
