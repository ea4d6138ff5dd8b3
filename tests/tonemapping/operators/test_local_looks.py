"""What `cinema` and `natural` promise, judged by the finished picture."""

import colorsys

import numpy as np
import pytest
from reference import WEIGHTS

import hdrplay
from hdrplay.colour import eotfs

BOTH = pytest.mark.parametrize("operator", ["cinema", "natural"])
HUES = [colorsys.hsv_to_rgb(turn / 12, purity, 1) for turn in range(12) for purity in (1, 0.7)]
COLOURS = eotfs.to_linear(np.array([(1.0, 1.0, 1.0), *HUES]), "srgb")


def codes(nits, operator="cinema", **settings):
    nits = np.asarray(nits, np.float32)
    return 255 * hdrplay.tonemap(nits, nits=1, operator=operator, **settings).astype(float)


def srgb(light):
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def texture(level, stops, shape=(90, 160), seed=0):
    return level * np.exp2(np.random.default_rng(seed).uniform(-stops, stops, shape))


@pytest.mark.parametrize("backend", ["cpu", "gl"])
def test_cinema_passes_a_picture_that_fits_unchanged(backend):
    light = np.random.default_rng(0).uniform(0, 1, (90, 160, 3)) ** 0.7
    light[0, :3] = (1, 1, 1), (1, 0, 0), (0, 0, 1)
    assert codes(203 * light, backend=backend) == pytest.approx(255 * srgb(light), abs=0.05)


def test_cinema_leaves_the_shadows_of_a_dark_scene_as_graded():
    nits = texture(4, 2)
    nits[:10, :10] = 2000
    assert codes(nits)[20:, :, 1] == pytest.approx(255 * srgb(nits[20:] / 203), abs=0.5)


def test_cinema_darkens_only_a_scene_that_is_bright_all_over():
    def horse_in(field, **settings):
        nits = texture(field, 0.5)
        nits[40:50, 70:90], nits[0, 0] = 15, 2000
        return codes(nits, **settings)[45, 80, 1]

    assert horse_in(10) == pytest.approx(255 * srgb(15 / 203), abs=1)
    assert horse_in(1000) < horse_in(10) - 30
    assert horse_in(1000, dimming=0) == pytest.approx(horse_in(10), abs=1)


def test_cinema_keeps_the_texture_of_highlights():
    nits = np.hstack([texture(5, 1), texture(1500, 0.25)])
    local, plain, old = (
        codes(nits, **settings)[:, 180:, 1].std()
        for settings in ({}, {"detail": 0}, {"operator": "bt2390"})
    )
    assert local > 1.8 * plain > 3 * old


@BOTH
@pytest.mark.parametrize("by", ["largest channel", "luminance"])
@pytest.mark.parametrize("spacing", [np.geomspace, np.linspace])
def test_a_ramp_of_any_hue_never_gets_darker(operator, by, spacing):
    ramp = spacing(1, 4000, 960)[:, None]
    for colour in COLOURS:
        colour = colour / (colour @ WEIGHTS) if by == "luminance" else colour
        shown = codes(np.tile(ramp * colour, (16, 1, 1)), operator)[8]
        assert (np.maximum.accumulate(shown @ WEIGHTS) - shown @ WEIGHTS).max() < 0.05, colour


@pytest.mark.parametrize("by", ["largest channel", "luminance"])
def test_each_stop_of_cinemas_highlights_is_plainly_different(by):
    ramp = np.geomspace(1, 4000, 960)
    for colour in COLOURS:
        colour = colour / (colour @ WEIGHTS) if by == "luminance" else colour
        shown = codes(np.tile(ramp[:, None] * colour, (16, 1, 1)))[8]
        steps = np.diff(shown[np.searchsorted(ramp, [200, 400, 800, 1600])], axis=0)
        assert steps.max(axis=1).min() > 8, colour


def test_fire_runs_from_red_to_yellow_and_not_to_pink():
    ramp = np.geomspace(20, 4000, 480)[:, None] * (1, 0.15, 0.005)
    red, green, blue = codes(np.tile(ramp, (16, 1, 1)))[8].T
    assert green[-1] / red[-1] > green[0] / red[0] + 0.2
    assert blue.max() < 70


@BOTH
@pytest.mark.parametrize("dark", [0.5, 10, 40])
@pytest.mark.parametrize("edge", [200, 217])
def test_a_strong_edge_gets_no_halo(operator, dark, edge):
    nits = np.full((90, 480), float(dark))
    nits[:, edge:] *= 100
    shown = codes(nits, operator)[45, :, 1]
    assert max(np.ptp(shown[:edge]), np.ptp(shown[edge:])) < 1


@BOTH
@pytest.mark.parametrize("ground", [5, 150])
@pytest.mark.parametrize("lamp", [3, 30])
def test_a_passing_lamp_does_not_drag_its_surroundings(operator, ground, lamp):
    frames = np.tile(texture(ground, 0.5, (180, 320)).astype(np.float32) / 100, (48, 1, 1))
    for index, frame in enumerate(frames):
        frame[54:62, 64 + 4 * index :][:, :8] = lamp * ground / 100
    patch = [
        255 * each[86:94, 156:164].mean() for each in hdrplay.render(frames, operator=operator)
    ]
    assert np.abs(np.diff(patch)).max() < 0.5


def test_natural_keeps_night_dark():
    day, night = texture(1, 2), texture(1 / 256, 2)
    assert codes(day / 8, "natural") == pytest.approx(codes(day, "natural"), abs=2)  # no lamps
    assert codes(night, "natural").mean() < codes(day, "natural").mean() - 45
    assert codes(night, "natural", night=0) == pytest.approx(
        codes(day, "natural", night=0), abs=0.5
    )


@pytest.mark.parametrize("share", [0.03, 0.1, 0.3])
def test_natural_does_not_burn_out_a_subject_in_the_dark(share):
    nits, columns = texture(0.01, 1), round(160 * share)
    nits[:, :columns] = texture(100, 1.5, seed=1)[:, :columns]
    subject = codes(nits, "natural")[:, :columns]
    assert 120 < subject.mean() < 240
    assert subject.std() > 10


@BOTH
def test_highlight_colour_keeps_a_bright_colour_richer(operator):
    nits = np.repeat(texture(20, 1)[..., None], 3, axis=2)
    nits[:8, :8] = (6000, 100, 100)
    pale, rich = (codes(nits, operator, highlight_colour=each)[4, 4] for each in (0, 1))
    assert rich[1] < pale[1] - 20


def test_drago_with_an_automatic_bias_lifts_a_dull_picture_and_spares_a_bright_one():
    dull, bright = texture(1, 1), np.vstack([texture(1, 0.2), texture(0.02, 0.2)[:20]])
    dull[0, 0] = 1e4
    assert codes(dull, "drago", bias="auto").mean() > codes(dull, "drago").mean() + 1
    assert codes(bright, "drago", bias="auto").mean() < codes(bright, "drago").mean()
