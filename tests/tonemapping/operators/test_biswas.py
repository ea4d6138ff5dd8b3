import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scenes import STILLS, display, scene_of, still_luminance

from hdrplay.tonemapping.metering.median import median


def plain_median(picture):
    windows = sliding_window_view(np.pad(picture, (4, 5), "symmetric"), (10, 10))
    return np.median(windows.astype(np.float64), axis=(2, 3))


@pytest.mark.parametrize("shape", [(1, 1), (2, 13), (37, 3), (12, 128), (12, 129), (25, 300)])
@pytest.mark.parametrize("levels", [2, 100_000])
def test_the_median_is_exact(shape, levels):
    steps = np.random.default_rng(0).integers(levels, size=shape) / (levels - 1)
    picture = (np.exp2(127 * steps) - 1).astype(np.float32)
    assert np.array_equal(median(picture), plain_median(picture).astype(np.float32))


@pytest.mark.parametrize("name", STILLS)
@pytest.mark.parametrize(("c", "exposure"), [(0.15, 0), (0.25, 2)])
def test_real_pictures_match_the_formula(data, name, c, exposure):
    picture = np.maximum(still_luminance(data, name, step=6), 1e-6)
    scene = scene_of(picture)
    y, local = 2**exposure * picture.astype(np.float64), 2**exposure * plain_median(picture)
    expected = np.minimum(y / (y + local * np.log(1e-6 + local / y) + c * scene.mean), 1)
    shown = display("biswas", picture, scene, c=c, exposure=exposure)
    assert np.abs(shown - expected).max() < 1e-5


def test_a_flat_picture_by_hand():
    picture = np.full((12, 12), 7.0)
    assert display("biswas", picture, scene_of(picture)) == pytest.approx(1 / 1.15, rel=1e-5)


def test_clip_takes_a_percentile_of_the_lit_pixels_to_white():
    picture = np.pad(np.random.default_rng(1).lognormal(size=(50, 50)), ((25, 25), (0, 0)))
    shown = display("biswas", picture, scene_of(picture), clip=90)
    assert (shown[picture > 0] == 1).mean() == pytest.approx(0.1, abs=0.002)
