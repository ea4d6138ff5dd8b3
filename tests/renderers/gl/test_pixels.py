"""The fused pass against the float64 formulas."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from gl_cases import FORMS, REC2020, codes_off, light, packed, tone_and_truth, video
from reference import display_values

import hdrplay
from hdrplay.colour import eotfs, gamuts, inverse_eotfs
from hdrplay.model.frame import Frame, Planar, Rgbe
from hdrplay.renderers import dither
from hdrplay.tonemapping.scene import Scene
from hdrplay.tonemapping.tone_map import LUT_KNOTS, GainMap, Lut, ShaderCurve, ToneMap

CURVES = [{"operator": "drago"}, {"operator": "reinhard"}, {"operator": "drago", "path": "table"}]
PLAIN = ShaderCurve("reinhard", {"scale": 1.0, "inverse_white": 1.0, "ceiling": 1.0})  # Ld = Y


def assert_follows_formula(renderer, frame, scene=None, **settings):
    tone_map, truth = tone_and_truth(frame, scene, **settings)
    assert codes_off(renderer.render(frame, tone_map, frame.size), truth) <= 1


def test_every_real_picture_is_within_one_code(gl, data):
    stills = sorted((data / "stills").iterdir())
    assert len(stills) >= 7
    for still, settings in itertools.product(stills, CURVES):
        with hdrplay.open(still) as clip:
            assert_follows_formula(gl, clip[0], **settings)


@pytest.mark.parametrize("settings", CURVES)
@pytest.mark.parametrize("form", FORMS)
def test_pixel_forms(either_gl, form, settings):
    assert_follows_formula(either_gl, packed(light(), form), **settings)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"operator": "drago"}, [0.00040, 0.02961, 0.18099, 0.51518, 1]),
        ({"operator": "drago", "bias": 0.7}, [0.00024, 0.02253, 0.17303, 0.63253, 1]),
        (
            {"operator": "drago", "ldmax": 80, "exposure": 1},
            [0.00058, 0.04119, 0.20858, 0.4756, 0.8],
        ),
        ({"operator": "reinhard"}, [0.00018, 0.01768, 0.15254, 0.64289, 1]),
        ({"operator": "reinhard", "key": 0.36, "white": 4}, [0.00036, 0.03483, 0.27066, 0.9587, 1]),
    ],
)
def test_worked_values(gl, settings, expected):
    frame = packed(np.outer([0.001, 0.1, 1, 10, 1000], [1, 1, 1])[None])
    tone_map, _ = tone_and_truth(frame, Scene(1, 1, 0.001, 1000), transfer="linear", **settings)
    assert isinstance(tone_map.curve, ShaderCurve)
    assert gl.render(frame, tone_map, (5, 1), 32)[0, :, 1] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("name", ["drago", "srgb", "gamma", "linear"])
@pytest.mark.parametrize("gamma", [1, 2.2, 3, 4])
def test_transfer_functions_at_each_depth(gl, name, gamma):
    frame = packed(light() ** 2)
    tone_map, truth = tone_and_truth(frame, transfer=name, gamma=gamma, dither=False)
    assert np.abs(gl.render(frame, tone_map, frame.size) - 255 * truth).max() < 0.52
    assert codes_off(gl.render(frame, tone_map, frame.size, 16), truth) <= 1
    assert np.abs(gl.render(frame, tone_map, frame.size, 32) - truth).max() < 2e-5


@pytest.mark.parametrize("gamut", ["clip", "hue"])
@pytest.mark.parametrize("saturation", [0, 0.4, 1, 2])
def test_colour_beyond_the_gamut(gl, saturation, gamut):
    frame = packed(light(), matrix=gamuts.to_rec709(gamuts.PRIMARIES["ap0"]))
    assert frame.rgb().min() < 0
    assert_follows_formula(gl, frame, saturation=saturation, gamut=gamut, exposure=2)


@pytest.mark.parametrize("settings", [*CURVES, {"saturation": 0.5, "gamut": "hue"}])
@pytest.mark.parametrize("matrix", [gamuts.IDENTITY, REC2020], ids=["rec709", "rec2020"])
@pytest.mark.parametrize("form", ["float", "half"])
def test_every_mix_of_bad_values(gl, form, matrix, settings):
    values = [np.nan, -np.nan, np.inf, -np.inf, -3, -0.0, 0, 1e-6, 0.5, 60_000]
    rgb = np.array(list(itertools.product(values, repeat=3))).reshape(25, 40, 3)
    assert_follows_formula(gl, packed(rgb, form, matrix=matrix), Scene(1, 1, 1e-7, 1e5), **settings)


@pytest.mark.parametrize("settings", CURVES)
@pytest.mark.parametrize("form", ["float", "rgbe"])
@pytest.mark.parametrize("stops", [(-32, 126.9), (-32, -20), (122, 126.9)])
def test_the_whole_range_of_values(gl, form, stops, settings):
    ramp = np.exp2(np.linspace(*stops, 300))[:, None] * [[[1, 1, 1]], [[1, 0.5, 0.2]]]
    assert_follows_formula(gl, packed(ramp, form), **settings)


@pytest.mark.parametrize("settings", CURVES)
def test_a_highlight_beyond_float32_once_scaled(gl, settings):
    ramp = np.exp2(np.linspace(-32, 127, 300))[None, :, None] * [1, 0.8, 0.6]
    scene = Scene(2.0**-30, 1, 2.0**-33, 2.0**127)
    assert_follows_formula(gl, packed(ramp), scene, **settings)


def test_rgbe_with_exponent_zero_is_black(gl):
    frame = Frame(Rgbe(np.array([[[255, 255, 255, 0], [128, 128, 128, 129]]], np.uint8)))
    picture = gl.render(frame, ToneMap(PLAIN, inverse_eotfs.power_law(4)), (2, 1), 32)
    assert picture[0, :, 0] == pytest.approx([0, 1], abs=1e-6)


@pytest.mark.parametrize("bits", [8, 10, 16])
@pytest.mark.parametrize("eotf", ["pq", "hlg", "bt1886", "srgb", "linear"])
def test_eotfs(either_gl, eotf, bits):
    assert_follows_formula(either_gl, video(eotf, bits), operator="bt2390", gamut="hue")


@pytest.mark.parametrize("size", [(45, 27), (44, 26), (1, 1)])
@pytest.mark.parametrize(
    ("subsampling", "siting"),
    [((1, 1), (0, 0)), ((2, 1), (0, 0)), ((2, 2), (0.5, 0.5)), ((1, 2), (0, 1)), ((4, 1), (0, 0))],
)
def test_chroma_layouts(gl, subsampling, siting, size):
    assert_follows_formula(gl, video("pq", 10, subsampling, siting, size), operator="bt2390")


def grey_codes(eotf, dtype):
    top = np.iinfo(dtype).max
    plane = np.arange(top + 1, dtype=dtype).reshape(-1, 256)
    return Frame(Planar((plane,) * 3, plane.shape[::-1], np.eye(3, 4) / top, eotf))


def test_the_fit_to_pq_keeps_its_stated_error(gl):
    frame = grey_codes("pq", np.uint16)
    curve = replace(PLAIN, uniforms={**PLAIN.uniforms, "ceiling": 0.01})
    nits = (
        gl.render(frame, ToneMap(curve, inverse_eotfs.LINEAR), frame.size, 32)[..., 0].ravel()
        * 20_300
    )
    truth = eotfs.pq_to_nits(np.arange(65536) / 65535)
    assert nits[0] == 0
    assert np.all(np.abs(nits - truth) <= 1e-4 * truth + 1e-7)


@pytest.mark.parametrize("dithered", [False, True])
@pytest.mark.parametrize(
    ("eotf", "back"), [("srgb", inverse_eotfs.SRGB), ("bt1886", inverse_eotfs.power_law(2.4))]
)
def test_sdr_comes_out_as_it_went_in(gl, eotf, back, dithered):
    frame = grey_codes(eotf, np.uint8)
    picture = gl.render(frame, ToneMap(PLAIN, back, dither=dithered), frame.size)
    assert picture[0, :, 1].tolist() == list(range(256))


def test_a_lut_falls_below_its_knots_and_is_level_above(gl):
    frame = packed(np.exp2(np.linspace(-9, 9, 200))[None, :, None] * np.ones(3))
    tone_map = ToneMap(
        Lut(-2, 3, np.linspace(0.3, 0.8, LUT_KNOTS, dtype=np.float32)), inverse_eotfs.LINEAR
    )
    picture = gl.render(frame, tone_map, frame.size, 32)
    assert picture == pytest.approx(display_values(frame.rgb(), tone_map), abs=1e-5)


def test_a_map_gives_each_pixel_its_own_luminance(either_gl):
    frame = packed(light())
    tone_map = ToneMap(
        GainMap(light(seed=1)[..., 0].astype(np.float32)), inverse_eotfs.LINEAR, saturation=0.4
    )
    picture = either_gl.render(frame, tone_map, frame.size)
    assert codes_off(picture, display_values(frame.rgb(), tone_map)) <= 1


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("size", [(300, 300), (600, 600), (200, 200)])
@pytest.mark.parametrize(
    "function", [inverse_eotfs.SRGB, inverse_eotfs.drago(2.2), inverse_eotfs.power_law(2.2)]
)
def test_dither_leaves_black_and_white_exact(gl, depth, size, function):
    for level, code in ((0, 0), (50, 2**depth - 1)):
        frame = packed(np.full((300, 300, 3), level))
        assert np.all(gl.render(frame, ToneMap(PLAIN, function), size, depth) == code)


def test_dither_is_the_shared_tile_from_the_frames_corner(gl):
    frame = packed(np.full((300, 300, 3), 100.3 / 255))
    picture = gl.render(frame, ToneMap(PLAIN, inverse_eotfs.LINEAR), (310, 300))[:, 5:305, 0]
    expected = np.floor(100.3 + np.tile(dither.thresholds(), (2, 2))[:300, :300])
    assert np.mean(picture != expected) < 1e-3
    assert picture.mean() == pytest.approx(100.3, abs=0.02)


def test_dither_has_no_pattern_and_few_clumps():
    spectrum = np.abs(np.fft.fft2(dither.thresholds() - 0.5)) ** 2
    assert spectrum.max() < 20 * spectrum.mean()  # A pattern's peak would be thousands.
    assert spectrum[1:32, 1:32].mean() < spectrum.mean() / 2  # White noise has the mean.
