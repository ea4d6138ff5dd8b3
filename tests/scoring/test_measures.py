"""The measures, against worked values and those of a separate implementation on SciPy."""

import numpy as np
import pytest

from hdrplay.colour import eotfs, gamuts
from hdrplay.scoring import measures
from hdrplay.scoring.graded import graded, ictcp
from hdrplay.scoring.tmqi import naturalness, tmqi


def textured(width=240, height=180):
    """Coloured light over about ten stops, with detail at every scale."""
    y, x = np.mgrid[:height, :width]
    stops = 3 * np.sin(x / 37) * np.cos(y / 23) + np.sin(x / 5 + y / 9) + 0.4 * np.sin(x * y / 90)
    return np.exp2(stops)[..., None] * (1 + 0.6 * np.sin(x[..., None] / 29 + np.array([0, 2, 4])))


def srgb(light):
    light = np.clip(light, 0, 1)
    return np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


CURVES = {
    "reinhard": lambda light: srgb(light / (4 + light)),
    "clipped": srgb,
    "dim": lambda light: srgb(light / 40),
}
# TMQI, its parts, the share clipped, and the five for graded video with 1.0 as 100 cd/m².
INDEPENDENT = {
    "reinhard": [0.9738, 0.9342, 0.9315, 0.0000, 0.1037, 1.9868, 63.1385, 0.5586, 0.6802],
    "clipped": [0.7187, 0.6918, 0.0021, 0.6341, 0.9067, 4.3367, 65.4004, 0.0637, 0.5554],
    "dim": [0.8172, 0.9757, 0.0448, 0.0000, 0.0000, 0.8816, 213.1789, 0.7825, 0.7183],
}


@pytest.mark.parametrize("curve", CURVES)
def test_each_measure_agrees_with_a_separate_implementation(curve):
    found = list(measures.of_picture(textured(), CURVES[curve](textured()), 100).values())
    wanted = INDEPENDENT[curve]
    # That one takes a patch's deviation over n and not n − 1, and halving drops an odd last row.
    assert found[:3] == pytest.approx(wanted[:3], abs=0.006)
    assert found[1] == pytest.approx(wanted[1], abs=0.002)
    assert found[3:] == pytest.approx(wanted[3:], rel=0.002, abs=1e-4)


def test_a_linear_picture_with_visible_detail_has_perfect_fidelity_in_any_unit():
    luma = np.random.default_rng(0).uniform(0, 255, (12, 12)).repeat(16, 0).repeat(16, 1)
    luma += np.random.default_rng(1).uniform(0, 30, luma.shape)
    for unit in (1e-6, 1, 1e6):
        assert tmqi(luma * unit, luma).fidelity == pytest.approx(1, abs=1e-4)
    assert tmqi(luma, 285 - luma).fidelity == 0


def test_naturalness_is_1_at_the_papers_modes_and_falls_by_its_gaussian():
    patch = np.random.default_rng(0).normal(size=(11, 11))
    pattern = np.tile((patch - patch.mean()) / patch.std(ddof=1), (3, 4))
    likeliest = 64.29 * 3.4 / 12.5 * pattern
    assert naturalness(115.94 + likeliest) == pytest.approx(1)
    assert naturalness(115.94 + 27.99 + likeliest) == pytest.approx(np.exp(-0.5))
    assert naturalness(115.94 + 5 * likeliest) == 0


def test_flat_areas_are_faithful_however_bright():
    luminance = np.full((200, 200), 0.7)
    luminance[0, 0], luminance[0, 1] = 0, 1
    assert tmqi(luminance, 255 * luminance).fidelity > 0.98


def test_tmqi_needs_five_scales_and_some_contrast():
    luminance = textured(176, 176)[..., 1]
    assert tmqi(luminance, luminance).quality > 0
    assert tmqi(luminance[1:], luminance[1:])[:2] == (None, None)
    assert tmqi(np.ones_like(luminance), luminance)[:2] == (None, None)


def test_ictcp_gives_published_values():
    """The measured colour in Annex 4 of ITU-R BT.2124, and the colour-science library's example."""
    from_xyz = np.linalg.inv(gamuts.to_xyz(gamuts.PRIMARIES["rec709"]))
    itp = ictcp(from_xyz @ [36, 15, 190]) * [1, 0.5, 1]
    assert itp == pytest.approx([0.3568, 0.1321, -0.1629], abs=1e-4)
    red = gamuts.to_rec709(gamuts.PRIMARIES["rec2020"]) @ [0.45620519, 0.03081071, 0.04091952]
    assert ictcp(red) == pytest.approx([0.07351364, 0.00475253, 0.09351596], abs=1e-6)


def test_light_that_is_shown_as_it_is_loses_nothing():
    light = textured() / textured().max()
    found = graded(eotfs.REFERENCE_WHITE * light, srgb(light))
    assert found == pytest.approx((None, 0, 0, None, 1), abs=1e-3)


def test_a_white_picture_keeps_nothing():
    found = graded(100 * textured(), np.ones_like(textured()))
    assert found._replace(midtone_shift=0) == pytest.approx((1, None, 0, 0, 0), abs=1e-3)
