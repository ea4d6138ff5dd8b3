"""A user's GLSL as an operator."""

from pathlib import Path

import numpy as np
import pytest
from gl_cases import current_context, read
from movies import picture

import hdrplay
from hdrplay.tonemapping import operators
from hdrplay.tonemapping.plugins.shader_text import compile_error

PLAIN = {"transfer": "linear", "dither": False}
KNEE = """uniform float knee = 4.0;  // 1 to 64
vec3 tonemap(vec3 rgb) { return rgb / (rgb + knee * scene_average); }
"""
LIGHT = picture()
LUMINANCE = LIGHT @ [0.2126, 0.7152, 0.0722]
AVERAGE = np.exp(np.log(LUMINANCE).mean())


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "mine.glsl").write_bytes(text.encode())
        return tmp_path / "mine.glsl"

    return save


def test_auto_takes_opengl_and_the_cpu_is_refused_by_name(saved):
    shown = hdrplay.tonemap(LIGHT, operator=saved(KNEE), knee=2, exposure=1, ldmax=50, **PLAIN)
    np.testing.assert_allclose(shown, LIGHT / (LIGHT + AVERAGE) / 2, atol=2e-4)
    with pytest.raises(hdrplay.Error, match=r"mine\.glsl: .* not on the cpu back end; use"):
        hdrplay.render([LIGHT], operator=saved(KNEE), backend="cpu")


def test_it_is_given_the_whole_scene(saved):
    text = """#version 330 core
    uniform float scene_peak;
    vec3 tonemap(vec3 rgb) {
        return vec3(scene_mean / scene_peak, scene_minimum * scene_nits / 200.0,
                    scene_quantile(0.255));
    }"""
    expected = LUMINANCE.mean() / LUMINANCE.max(), LUMINANCE.min(), np.quantile(LUMINANCE, 0.255)
    shown = hdrplay.tonemap(LIGHT, operator=saved(text), nits=200, **PLAIN)
    assert shown[3, 3] == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("transfer", ["auto", "drago"])
def test_on_an_hdr_display_it_matches_the_same_formula_in_python(saved, transfer):
    def same(rgb, scene):
        return rgb / (rgb + 4 * scene.average)

    same.image = True
    shown, expected = (
        hdrplay.tonemap(LIGHT, operator=each, target="hdr10", transfer=transfer)
        for each in (saved(KNEE), same)
    )
    np.testing.assert_allclose(shown, expected, atol=1e-3)


def test_a_tone_mapper_draws_it_and_gives_its_curve(saved):
    with current_context() as ctx:
        mapper = hdrplay.ToneMapper(ctx, operator=saved(KNEE), knee=1, **PLAIN)
        target, texture = ctx.simple_framebuffer((48, 32)), ctx.texture((48, 32), 3, dtype="f4")
        texture.write(LIGHT[::-1].copy())
        mapper.draw(texture, target)
        assert np.abs(read(target) - 255 * LIGHT / (LIGHT + AVERAGE)).max() < 0.6
        assert mapper.curve([AVERAGE]) == pytest.approx(0.5, abs=1e-3)


def test_the_two_examples_agree_on_grey():
    folder, greys = Path(__file__).parents[3] / "examples", np.repeat(LIGHT[..., :1], 3, axis=2)
    shader, function = (
        hdrplay.tonemap(greys, operator=folder / name, contrast=1.5, path=path, **PLAIN)
        for name, path in (("my_operator.glsl", None), ("my_operator.py", "table"))
    )
    np.testing.assert_allclose(shader, function, atol=1e-3)


def test_uniforms_become_parameters(saved):
    text = """// Mine, über alles.\r
    uniform float knee = 4.0f;  // 1 to 64\r
    uniform highp float lift = -1e-2, power = 1.0 / 2.0; /* Shapes it. -1 to 1 */
    // uniform float gone = 1.0;
    uniform int steps = 3;  // 1 to 9: How many.
    uniform bool invert = true;  // Turns 0 to 1.
    uniform vec2 tint = vec2(0.5, 1);
    uniform float unset;  // 2 to 3
    vec3 tonemap(vec3 rgb) { return vec3(tint.y * power, float(steps) + lift - unset, invert); }"""
    operator = operators.find(saved(text))
    assert operator.summary == "Mine, über alles."
    assert [(each.name, each.default, each.allowed) for each in operator.parameters] == [
        ("knee", 4, "a number from 1 to 64"),
        ("lift", -0.01, "a number from -1 to 1"),
        ("power", 0.5, "a number from -1 to 1"),
        ("steps", 3, "a whole number from 1 to 9"),
        ("invert", True, "true or false"),
        ("tint_x", 0.5, "a number"),
        ("tint_y", 1, "a number"),
        ("unset", 2, "a number from 2 to 3"),
    ]
    helps = [each.help for each in operator.parameters[2:5]]
    assert helps == ["Shapes it.", "How many.", "Turns 0 to 1."]
    shown = hdrplay.tonemap(LIGHT, operator=operator, tint_y=0.4, invert=False, **PLAIN)
    assert shown[0, 0] == pytest.approx([0.2, 0.99, 0], abs=1e-4)


def test_it_may_have_hundreds_of_them(saved):
    text = "".join(f"uniform float u{each} = 0.002;\n" for each in range(200))
    text += f"vec3 tonemap(vec3 rgb) {{ return vec3({'+'.join(f'u{n}' for n in range(200))}); }}"
    shown = hdrplay.tonemap(LIGHT, operator=saved(text), u199=0.102, **PLAIN)
    assert shown[0, 0] == pytest.approx([0.5] * 3, abs=1e-4)


def test_its_names_may_be_ours(saved):
    text = """#define MATRIX 0.5
    #define x 1.0
    uniform float saturation = 0.5;
    struct Light { float least; };
    const float a = 0.25, b = 2.0, LN2[1] = float[](1.0);
    float least(Light light) { return light.least; }
    vec3 encoded(vec3 v) { const float SHOULDER = 1.; return v * SHOULDER * LN2[0] * x; }
    vec3 tonemap(vec3 rgb) {
        for (int i = 0; i < 3; i++) rgb[i] = 0.1;
        return encoded(vec3(saturation * MATRIX, least(Light(a)), rgb.b * b));
    }
    void main() {}"""
    shown = hdrplay.tonemap(LIGHT, operator=saved(text), saturation=1.5, **PLAIN)
    assert shown[0, 0] == pytest.approx([0.75, 0.25, 0.2], abs=1e-4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("/* a\nb */\n" + KNEE.replace("knee *", "kene *"), ", line 4: 'kene' undeclared"),
        (KNEE.replace("); }", ") }"), ", line 2: syntax error"),
        (KNEE.replace("; }", ";"), ", line 2: this { is never closed"),
        (KNEE.replace("4.0;", "4.0"), ", line 1: cannot read"),
        (KNEE.replace("4.0", "0.5"), ", line 1: knee is 0.5, outside its range of 1 to 64"),
        (KNEE.replace("1 to 64", "64 to 1"), ", line 1: .*put the lower end first"),
        ("uniform sampler2D table;" + KNEE, ", line 1: a parameter must be one float"),
        ('\n#include "other.glsl"\n' + KNEE, ", line 2: it cannot include files"),
        ("\0", ": it has no function tonemap"),
        ("float tonemap(float y) { return y; }", ": it does not compile: .*vec3 tonemap"),
        (KNEE.replace("return", "\nwhile (rgb.r > 0.0) rgb *= 1.0;return"), ", line 3: .*endless"),
        (KNEE.replace("return", "for (;;) {} return"), ", line 2: .*endless"),
        ("vec3 tonemap(vec3 rgb) { return sqrt(1.0 - rgb); }", ": it returned NaN for the colour"),
    ],
)
def test_a_fault_is_one_line_with_the_users_own_number(saved, text, message):
    with pytest.raises(hdrplay.Error, match=rf"mine\.glsl{message}") as caught:
        hdrplay.tonemap(LIGHT, operator=saved(text))
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    "line",
    [
        '7(100012) : error C1503: undefined variable "own0knee"',
        'ERROR: 7:100012: undefined variable "own0knee"',
        '0:100012(9): error: undefined variable "own0knee"',
    ],
)
def test_each_drivers_form_of_error_is_read(line):
    error = compile_error(f"GLSL Compiler failed\n\nfragment_shader\n{line}\n", Path("a.glsl"))
    assert str(error) == 'a.glsl, line 12: undefined variable "knee"'
