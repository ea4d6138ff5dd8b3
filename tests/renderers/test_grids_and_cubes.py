"""Bilateral grids, 3D LUTs and the shoulder, on both back ends."""

from dataclasses import replace

import numpy as np
import pytest
from cpu_cases import awkward_triples, every_form
from gl_cases import REC2020, codes_off, interleaved, light, packed, scene_of, tent, video
from reference import WEIGHTS, display_values

import hdrplay
from hdrplay.colour.inverse_eotfs import SRGB
from hdrplay.renderers.choose import open_renderer
from hdrplay.renderers.composition import Placement
from hdrplay.tonemapping import curves, gains, metering
from hdrplay.tonemapping.curves import FramePixels
from hdrplay.tonemapping.look import Look
from hdrplay.tonemapping.tone_map import ColourLut, ToneMap


@pytest.fixture(scope="module", params=["cpu", "gl"])
def renderer(request):
    opened = open_renderer(request.param)
    yield opened
    opened.close()


def tone_map_of(frame, scene=None, **settings):
    look, histograms = (
        Look().changed({"dither": False, **settings}),
        metering.local_histograms(frame),
    )
    scene = scene or scene_of(frame)
    return curves.tone_map_for(look, scene, FramePixels(histograms=histograms), "cpu")


def crosstalk(rgb):
    mixed = rgb + 0.2 * rgb[:, [1, 2, 0]]
    return mixed / (1 + mixed)


crosstalk.rgb = True
LOOKS = [
    {"operator": "cinema"},
    {"operator": "natural", "saturation": 0.7},
    {"operator": "hable", "gamut": "soft"},
    {"operator": crosstalk, "exposure": -1},
    {"operator": "cinema", "target": "hdr10", "peak": 600},
    {"operator": "drago", "target": "hlg"},
    {"operator": "reinhard", "target": "p3"},
]


@pytest.mark.parametrize("settings", LOOKS)
def test_every_form_of_frame_follows_the_reference(renderer, settings):
    for name, frame in every_form().items():
        tone_map = tone_map_of(frame, **settings)
        truth = display_values(frame.rgb(), tone_map)
        assert codes_off(renderer.render(frame, tone_map, frame.size), truth) <= 1, name


@pytest.mark.parametrize("settings", LOOKS)
def test_awkward_pixels_follow_the_reference(renderer, settings):
    triples = awkward_triples()
    frame = packed(np.where(np.isfinite(triples) & (abs(triples) > 1e30), 1e20, triples))
    tone_map = tone_map_of(frame, scene_of(packed(light())), **settings)
    truth = display_values(frame.rgb(), tone_map)
    assert codes_off(renderer.render(frame, tone_map, frame.size), truth) <= 1


def test_a_grid_stays_on_the_frame_when_scaled_or_cropped(renderer):
    frame = packed(light(120, 70) * np.geomspace(0.1, 30, 120)[:, None])
    tone_map = tone_map_of(frame, operator="natural")
    truth = display_values(frame.rgb(), tone_map)
    assert codes_off(renderer.render(frame, tone_map, (60, 35)), tent(truth, (60, 35))) <= 1
    crop = renderer.render(frame, tone_map, (20, 10), 8, Placement(-71, -33, 120, 70))
    assert codes_off(crop, truth[33:43, 71:91]) <= 1


def test_a_cube_with_even_knots_and_a_matrix(renderer):
    values = np.random.default_rng(0).uniform(0, 1, (5, 5, 5, 4)).astype(np.float32)
    frame, tone_map = packed(light() / 4), ToneMap(ColourLut(values, REC2020, False), SRGB)
    truth = display_values(frame.rgb(), tone_map)
    assert renderer.render(frame, tone_map, frame.size, 32) == pytest.approx(truth, abs=1e-4)


@pytest.mark.parametrize("backend", ["cpu", "gl"])
def test_a_users_rgb_operator_is_drawn_as_it_is_written(backend):
    rgb = light() / 4
    exact = SRGB(crosstalk(2 * rgb.reshape(-1, 3)).reshape(rgb.shape))
    shown = hdrplay.tonemap(rgb, operator=crosstalk, exposure=1, backend=backend)
    assert np.quantile(255 * np.abs(shown - exact), 0.99) < 1.5


def test_an_rgb_operator_that_fails_names_the_colour():
    def broken(rgb):
        return rgb / rgb[:, :1]

    broken.rgb = True
    with pytest.raises(hdrplay.Error, match=r"NaN for the colour 0, 0, \S+; return one finite"):
        hdrplay.tonemap(light(), operator=broken)


@pytest.mark.parametrize("size", [(1, 1), (1, 40), (3000, 2), (900, 700)])
def test_local_histograms_hold_every_pixel_at_its_brightness(size):
    histograms = metering.local_histograms(packed(np.full((size[1], size[0], 3), 0.6)))
    mean = (
        histograms.fractions @ histograms.brightness / histograms.fractions.sum(axis=-1).clip(1e-9)
    )
    assert mean[mean > 0] == pytest.approx(0.6, rel=1e-4)
    assert histograms.fractions.sum(axis=-1).mean() == pytest.approx(1, abs=0.35)


@pytest.mark.parametrize(
    ("eotf", "bits", "subsampling", "is_paired"),
    [
        ("pq", 10, (2, 2), False),
        ("hlg", 10, (2, 2), True),
        ("bt1886", 8, (2, 2), True),
        ("bt1886", 8, (4, 1), False),
    ],
)
def test_large_video_gives_the_histograms_of_every_third_pixel(eotf, bits, subsampling, is_paired):
    frame = video(eotf, bits, subsampling, size=(1281, 722))
    rows, columns = np.arange(1, 720, 3)[:, None], np.arange(1, 1281, 3)
    luma, *chroma = frame.pixels.planes
    covering = rows // subsampling[1], columns // subsampling[0]
    planes = luma[rows, columns], *(plane[covering] for plane in chroma)
    few = replace(frame.pixels, planes=planes, size=(427, 240), subsampling=(1, 1), siting=(0, 0))
    rgb = replace(frame, pixels=few).rgb()
    luminance = rgb @ WEIGHTS
    brightness = np.where(luminance > 0, 0.55 * luminance + 0.45 * rgb.max(axis=-1), 0)
    wanted = metering.histograms_of(brightness.astype(np.float32), frame.size)
    if is_paired:
        frame = replace(frame, pixels=interleaved(frame.pixels))
    found = metering.local_histograms(frame)
    found, wanted = (each.between(1e-3, 100).fractions for each in (found, wanted))
    assert np.abs(found - wanted).max() < 1e-4 < 0.01 < wanted.max()


def test_a_local_curve_that_falls_is_mended_and_one_that_rises_is_kept():
    plain, added = np.arange(-4, 0, dtype=np.float32), np.zeros((3, 7, 4), np.float32)
    added[2, 6, 1] = 1.7  # Less 0.3 of the plain curve, that is −2.8, −0.4, −1.4 and −0.7.
    stops = np.log2(gains.rising(plain, added))
    assert stops[2, 6] - 0.3 * plain == pytest.approx([-2.8, -0.9, -0.9, -0.55], abs=1e-5)
    assert stops[:2] == pytest.approx(np.broadcast_to(plain, (2, 7, 4)), abs=1e-5)
