from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from cpu_cases import FORMS, awkward_triples, every_form
from gl_cases import interleaved, light, packed, video

import hdrplay
from hdrplay.colour import gamuts
from hdrplay.model.frame import Frame, Half
from hdrplay.model.stats import BINS_PER_STOP, DARKEST_LIT, GRID_SHAPE, Stats
from hdrplay.tonemapping import metering
from hdrplay.tonemapping.scene import Scene

QUANTILES = [0.002, 0.01, 0.1, 0.5, 0.98, 0.99]


def lit_pixels(frame):
    """Their luminance in float64, their rows and their columns."""
    luminance = gamuts.luminance(frame.rgb())
    y, x = np.nonzero((luminance >= DARKEST_LIT) & (luminance < np.inf))
    return luminance[y, x], y, x


def quantiles(stats):
    scene = Scene(stats.average, stats.mean, stats.minimum, stats.peak, 100, (stats,), (1.0,))
    return np.array([scene.quantile(each) for each in QUANTILES])


def assert_exact(frame, tolerance=2e-5):
    stats, (lit, y, x) = metering.meter(frame), lit_pixels(frame)
    truth = np.exp(np.log(lit).mean()), lit.mean(), lit.min(), lit.max()
    levels = stats.average, stats.mean, stats.minimum, stats.peak
    np.testing.assert_allclose(levels, truth, rtol=tolerance)
    (width, height), (rows, columns) = frame.size, GRID_SHAPE
    assert stats.lit == lit.size / (width * height)
    cell = y * rows // height * columns + x * columns // width
    counts = np.bincount(cell, minlength=rows * columns)
    np.testing.assert_array_equal(stats.grid_count.ravel(), counts)
    errors = stats.grid_log_sum.ravel() - np.bincount(cell, np.log(lit), rows * columns)
    assert (abs(errors) <= tolerance * counts).all()
    assert stats.histogram[0] > 0 < stats.histogram[-1]
    assert Stats.from_bytes(stats.to_bytes()).peak == stats.peak
    return stats, lit


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_metered(form):
    frame = every_form((75, 41))[form]
    stats, lit = metering.meter(frame), lit_pixels(frame)[0]
    assert stats.average == pytest.approx(np.exp(np.log(lit).mean()), rel=1e-3)
    assert (stats.mean, stats.peak) == pytest.approx((lit.mean(), lit.max()), rel=1e-4)
    assert stats.lit == lit.size / (75 * 41)


@pytest.mark.parametrize(
    "size", [(1, 1), (3, 2), (15, 17), (16, 16), (17, 5), (2, 3000), (333, 97)]
)
@pytest.mark.parametrize("form", ["rgbe", "half", "float", "srgb picture", "pq picture"])
def test_pictures_of_any_size_are_metered_exactly(form, size):
    assert_exact(every_form(size)[form])


def test_a_small_frame_has_every_pixel_in_its_histogram():
    stats, lit = assert_exact(packed(light(200, 100)))
    edges = (stats.first_bin + np.arange(len(stats.histogram) + 1)) / BINS_PER_STOP
    truth = np.histogram(np.log2(lit), edges)[0]
    np.testing.assert_allclose(np.cumsum(stats.histogram), np.cumsum(truth) / lit.size, atol=1e-3)
    counts = stats.histogram * lit.size
    np.testing.assert_allclose(counts, np.round(counts), atol=1e-3)


@pytest.mark.parametrize("level", [2.0**-31, 0.18, 1.001, 2.0**127])
def test_a_flat_frame_has_one_bin(level):
    stats, _ = assert_exact(packed(np.full((70, 50, 3), level)))
    assert stats.minimum == stats.average == stats.mean == stats.peak
    assert (stats.first_bin, *stats.histogram) == (np.floor(np.log2(stats.peak) * BINS_PER_STOP), 1)


def test_only_lit_pixels_count():
    rgb = awkward_triples()
    # In float32, a grey at the very threshold may round to either side of it.
    assert_exact(packed(np.where(rgb == 2.0**-32, 2.0**-31, rgb)))


@pytest.mark.parametrize("level", [0, -1, np.nan, np.inf, 2.0**-33])
def test_a_frame_with_nothing_lit_is_black(level):
    stats = metering.meter(packed(np.full((9, 20, 3), level)))
    assert (stats.average, stats.mean, stats.minimum, stats.peak, stats.lit) == (0, 0, 0, 0, 0)
    assert not stats.histogram.size
    assert not stats.grid_count.any()


@pytest.mark.parametrize("eotf", ["pq", "hlg", "srgb", "bt1886"])
@pytest.mark.parametrize("bits", [8, 10, 12])
def test_the_black_bars_of_a_video_are_not_lit(eotf, bits):
    frame = video(eotf, bits, size=(64, 40))
    luma, cb, cr = frame.pixels.planes
    luma[:10], luma[10:] = 16 << bits - 8, 100 << bits - 8
    cb[:] = cr[:] = 128 << bits - 8
    assert metering.meter(frame).lit == 0.75


@pytest.mark.parametrize("eotf", ["pq", "hlg"])
@pytest.mark.parametrize("bits", [8, 10])
@pytest.mark.parametrize("width", [16, 64, 77])
def test_hdr_video_is_metered_exactly_in_either_layout(eotf, bits, width):
    frame = video(eotf, bits, size=(width, 27))
    luma = frame.pixels.planes[0]
    np.maximum(luma, 64 << bits - 8, out=luma)  # The faintest light has a larger relative error.
    for pixels in frame.pixels, interleaved(frame.pixels):
        assert_exact(replace(frame, pixels=pixels), tolerance=1e-4)


@pytest.mark.parametrize("period", [2, 4, 7, 8])
def test_no_pattern_fools_a_large_picture(period):
    y, x = np.mgrid[:1080, :1920]
    grey = np.where((x % period == 0) | (y % period == 0), 100, 0.01)
    grey[517, 1033], grey[3, 1919] = 60_000, 1e-4
    stats, lit = assert_exact(Frame(Half(np.repeat(grey.astype(np.float16)[..., None], 4, 2))))
    bright = stats.histogram[len(stats.histogram) // 2 :].sum()
    assert bright == pytest.approx((lit > 1).mean(), abs=0.01)


def test_a_few_stars_all_reach_the_histogram():
    data = np.zeros((1080, 1920, 4), np.float16)
    data[5, 1], data[600, 902], data[1079, 1919] = 1.1, 4.4, 70
    stats, _ = assert_exact(Frame(Half(data)))
    np.testing.assert_allclose(stats.histogram[stats.histogram > 0], [1 / 3] * 3)


@pytest.mark.parametrize("name", ["Desk.exr", "StillLife.exr", "venice_sunset_1k.hdr"])
def test_real_pictures(data, name):
    with hdrplay.open(data / "stills" / name) as clip:
        frame = clip[0]
    stats, lit = metering.meter(frame), lit_pixels(frame)[0]
    assert stats.average == pytest.approx(np.exp(np.log(lit).mean()), rel=1e-5)
    assert stats.peak == pytest.approx(lit.max(), rel=1e-6)
    assert abs(np.log2(quantiles(stats) / np.quantile(lit, QUANTILES))).max() < 1 / 16


def test_real_video_is_within_its_bounds(data):
    with hdrplay.open(data / "video" / "hdr10-video-with-sdr-container.mp4") as clip:
        frame = clip[0]
    stats, lit = metering.meter(frame), lit_pixels(frame)[0]
    assert stats.grid_count.sum() < lit.size / 2
    assert stats.average == pytest.approx(np.exp(np.log(lit).mean()), rel=0.005)
    assert np.quantile(lit, 0.9999) * 0.9999 <= stats.peak <= lit.max() * 1.0001
    assert abs(np.log2(quantiles(stats) / np.quantile(lit, QUANTILES))).max() < 1 / 16


@pytest.mark.parametrize("shape", [np.s_[501, 700:908], np.s_[300:508, 1001], np.s_[7:22, 33:47]])
def test_video_misses_no_highlight_of_a_ten_thousandth_of_the_frame(shape):
    frame = video("pq", size=(1920, 1080))
    luma, cb, cr = frame.pixels.planes
    luma[:], cb[:], cr[:] = 300, 512, 512
    luma[shape] = 940
    assert metering.meter(frame).peak == pytest.approx(10_000 / 203, rel=1e-4)


def test_every_thread_gets_the_same_figures():
    frame = packed(light(1000, 600), "rgbe")
    with ThreadPoolExecutor(4) as pool:
        assert len({stats.to_bytes() for stats in pool.map(metering.meter, [frame] * 8)}) == 1


@pytest.mark.parametrize("form", FORMS)
def test_luminance_of_every_form(form):
    frame = every_form()[form]
    truth = np.maximum(gamuts.luminance(frame.rgb()), 0)
    np.testing.assert_allclose(metering.luminance(frame), truth, rtol=1e-4, atol=1e-6)


def test_luminance_is_finite_and_not_negative():
    frame = packed([[[np.inf, 0, 0], [5, 5, 5], [-1, -1, -1], [np.nan, 1, -np.inf]]])
    np.testing.assert_allclose(metering.luminance(frame), [[5, 5, 0, 0.7152]], rtol=1e-6)
    assert not metering.luminance(packed(np.full((2, 2, 3), np.inf))).any()


def test_every_half_is_read_exactly():
    halves = np.arange(0x7C00, dtype=np.uint16).view(np.float16).reshape(-1, 256)
    green = np.zeros((*halves.shape, 4), np.float16)
    green[..., 1] = halves
    frame = Frame(Half(green))
    truth = halves.astype(np.float32) * np.float32(0.7152)
    np.testing.assert_array_equal(metering.luminance(frame), truth)
