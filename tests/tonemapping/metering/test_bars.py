from dataclasses import replace

import numpy as np
import pytest
from gl_cases import interleaved, packed, video

import hdrplay
from hdrplay.model.bar_finding import find_bars
from hdrplay.model.bars import Bars
from hdrplay.model.stats import Stats
from hdrplay.tonemapping import metering

WIDTH, HEIGHT = 96, 64
LETTERBOX, PILLARBOX, BOTH, OFF_CENTRE = (
    (0, 14, 0, 14),
    (20, 0, 20, 0),
    (12, 8, 12, 8),
    (0, 4, 0, 16),
)
NONE = 0, 0, 0, 0


def scene(seed=0):
    """Patches over about eight stops."""
    patches = np.random.default_rng(seed).normal(-2, 1, (HEIGHT // 8, WIDTH // 8, 1))
    return np.exp(np.kron(patches, np.ones((8, 8, 1)))) * np.array([1.2, 1, 0.7])


def framed(plane, margins, fill):
    left, top, right, bottom = margins
    height, width = plane.shape[:2]
    whole = fill((top + height + bottom, left + width + right, *plane.shape[2:]))
    whole[top : top + height, left : left + width] = plane
    return whole.astype(plane.dtype)


def with_bars(rgb, margins):
    return framed(rgb, margins, lambda shape: np.random.default_rng(0).uniform(0, 2e-5, shape))


def film(luma, eotf="pq", bits=10, margins=NONE, lift=0, tint=0, noise=0):
    """`luma` is in 8-bit codes above black. The bars' faults are in the video's own codes."""
    unit, rng, frame = 2 ** (bits - 8), np.random.default_rng(0), video(eotf, bits)
    kind = frame.pixels.planes[0].dtype

    def plane(codes, margins, level):
        codes = np.rint(codes * unit).astype(kind)
        return framed(codes, margins, lambda shape: np.rint(rng.normal(level, noise, shape)))

    grey, halves = np.full(luma[::2, ::2].shape, 128), [each // 2 for each in margins]
    chroma = (plane(grey, halves, 128 * unit + tint) for _ in "br")
    planes = plane(16 + luma, margins, 16 * unit + lift), *chroma
    pixels = replace(frame.pixels, planes=planes, size=planes[0].shape[::-1])
    return replace(frame, pixels=pixels)


def codes_apart(plain, barred, margins):
    left, top = margins[:2]
    inside = barred[top : top + HEIGHT, left : left + WIDTH]
    return np.abs(inside.astype(float) - plain).mean() * (255 if plain.dtype.kind == "f" else 1)


@pytest.mark.parametrize("margins", [LETTERBOX, PILLARBOX, BOTH, OFF_CENTRE])
@pytest.mark.parametrize(("eotf", "bits"), [("pq", 10), ("hlg", 10), ("bt1886", 8)])
@pytest.mark.parametrize("fault", [{}, {"tint": 2}, {"lift": 2}, {"lift": 1, "noise": 1.5}])
def test_a_film_is_metered_as_if_it_had_no_bars(margins, eotf, bits, fault):
    luma = np.minimum(120 * scene()[..., 1] ** 0.3, 219)
    plain, barred = metering.meter(film(luma, eotf, bits)), film(luma, eotf, bits, margins, **fault)
    for pixels in barred.pixels, interleaved(barred.pixels):
        stats = metering.meter(replace(barred, pixels=pixels))
        assert stats.bars.margins(barred.size) == margins
        assert (stats.average, stats.minimum) == pytest.approx((plain.average, plain.minimum), 1e-4)
        np.testing.assert_allclose(stats.grid_log_sum, plain.grid_log_sum, atol=0.01)
    assert metering.estimate(barred).average == pytest.approx(plain.average, rel=0.02)


@pytest.mark.parametrize("form", ["rgbe", "half", "float"])
@pytest.mark.parametrize("scale", [0.1, 1000])
def test_bars_are_found_in_light_of_any_unit(form, scale):
    frame = packed(with_bars(scene(), BOTH) * scale, form)
    assert find_bars(frame) == BOTH
    assert metering.meter(frame).mean == metering.meter(packed(scene() * scale, form)).mean


@pytest.mark.parametrize(
    "settings",
    [{"operator": each["name"], "backend": "cpu"} for each in hdrplay.operators()]
    + [{"operator": name, "backend": "gl"} for name in ("cinema", "natural", "biswas", "ward97")]
    + [{"metering": "center", "focus_x": 0.1, "focus_y": 0.9, "backend": "cpu"}],
    ids=lambda settings: " ".join(map(str, settings.values())),
)
def test_no_operator_sees_the_bars(settings):
    plain, barred = (hdrplay.tonemap(x, **settings) for x in (scene(), with_bars(scene(), BOTH)))
    assert codes_apart(plain, barred, BOTH) < 0.05


def test_an_operator_that_normalises_its_samples_sees_none_of_the_bars():
    def stretch(luminance):
        stops = np.log(luminance)
        return (stops - stops.min()) / np.ptp(stops)

    pictures = scene(), with_bars(scene(), LETTERBOX)
    plain, barred = (hdrplay.tonemap(x, operator=stretch, backend="cpu") for x in pictures)
    assert codes_apart(plain, barred, LETTERBOX) < 0.05


@pytest.mark.parametrize("adapt", ["shot", "ramsey", "eye"])
def test_a_cut_and_a_fade_adapt_as_without_bars(adapt):
    lights = [scene()] * 5 + [scene(1) * 8 * share for share in (1, 1, 1, 1, 1, 0.6, 0.3, 0.1)]
    clips = lights, [with_bars(each, LETTERBOX) for each in lights]
    plain, barred = (hdrplay.render(x, adapt=adapt, dither=False, backend="cpu") for x in clips)
    assert max(codes_apart(*pair, LETTERBOX) for pair in zip(plain, barred, strict=True)) < 0.05


@pytest.mark.parametrize("operator", ["natural", "biswas"])
def test_a_subtitle_in_a_bar_is_shown_and_not_metered(operator):
    barred = with_bars(scene(), LETTERBOX)
    barred[-10:-4, 34:62] = 1
    plain, shown = (hdrplay.tonemap(x, operator=operator, backend="cpu") for x in (scene(), barred))
    assert codes_apart(plain, shown, LETTERBOX) < 0.05
    assert shown[-10:-4, 34:62].min() > 0.5 > 0.05 > shown[:14].max()


@pytest.mark.parametrize("black", [0, 1])
def test_a_lamp_credits_and_a_fade_have_no_bars(black):
    y, x = np.mgrid[:180, :320]
    lamps = [200 * (np.hypot(x - 160, y - 90) < radius) for radius in range(4, 100, 6)]
    ink = np.random.default_rng(0).random((400, 160)) < 0.4
    page = np.pad(ink * (np.arange(400) % 20 < 10)[:, None], ((180, 180), (80, 80)))
    roll = [200 * page[top : top + 180] for top in range(0, 580, 13)]
    glow = 100 * np.exp(-(np.hypot(x - 160, y - 90) ** 2) / 5000)
    for luma in *lamps, *roll, *(glow * share for share in np.linspace(0, 1, 20)):
        assert find_bars(film(luma + black)) == NONE


def test_bars_hold_while_the_picture_fades_or_is_black_along_one_edge():
    luma = 120 * scene()[..., 1] ** 0.3
    night = np.where(np.arange(HEIGHT)[:, None] < 20, 0, luma)
    for each in night, *(luma * share for share in (0.3, 0.1, 0.02, 0.01)):
        assert find_bars(film(each, margins=LETTERBOX)) == LETTERBOX


@pytest.mark.parametrize("scale", [1e-2, 1e-3, 1e-4, 1e-5, 1e-6])
@pytest.mark.parametrize("margins", [LETTERBOX, PILLARBOX])
def test_float_bars_are_found_round_a_picture_as_dark_as_they_are(scale, margins):
    barred = framed(scene() * scale, margins, lambda shape: np.full(shape, 2e-5))
    assert find_bars(packed(barred, "float")) == margins
    assert find_bars(packed(scene() * scale, "float")) == NONE


def test_noisy_bars_are_told_from_a_black_picture():
    lamp = np.pad(np.full((8, 8), 200), ((28, 28), (44, 44)))
    assert find_bars(film(lamp, margins=LETTERBOX, lift=1, noise=2)) == LETTERBOX


@pytest.mark.parametrize("after", ["null", "noise=alls=3:allf=t"])
def test_bars_from_ffmpeg_are_found_after_compression(data, ffmpeg, tmp_path, after):
    source, path = data / "graded" / "snow_horses.mkv", tmp_path / "padded.mkv"
    ffmpeg("-i", source, "-vf", f"pad=640:476:0:58,{after}", "-c:v", "libx264", "-crf", 26, path)
    with hdrplay.open(source) as plain, hdrplay.open(path) as padded:
        stats, truth = metering.meter(padded[0]), metering.meter(plain[0])
    assert stats.bars.margins((640, 476)) == (0, 58, 0, 58)
    assert stats.average == pytest.approx(truth.average, rel=0.02)


def test_stored_statistics_keep_their_bars_after_the_older_fields():
    stats = metering.meter(packed(with_bars(scene(), BOTH)))
    stored = stats.to_bytes()
    assert Stats.from_bytes(stored).bars == stats.bars == (0.1, 0.1, 0.1, 0.1)
    assert stored[:-32] == replace(stats, bars=Bars()).to_bytes()
    assert not any(Stats.from_bytes(stored[:-32]).bars)
    with pytest.raises(ValueError, match="out of range"):
        Stats.from_bytes(replace(stats, bars=Bars(top=1)).to_bytes())
