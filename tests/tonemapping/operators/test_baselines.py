"""The published curves against outside values, and the local operators on both back ends."""

import numpy as np
import pytest
from movies import write_exr
from scenes import display

import hdrplay
from hdrplay.base import notices
from hdrplay.model.frame import Float, Frame
from hdrplay.playback.view.inspection import probe
from hdrplay.renderers.choose import open_renderer
from hdrplay.tonemapping import curves, metering, operators
from hdrplay.tonemapping.look import Look
from hdrplay.tonemapping.scene import Scene

LOCAL = pytest.mark.parametrize("name", ["biswas", "reinhard_local", "durand"])
PLAIN = Scene(1, 1, 1, 1, nits=1)


def picture(height=45, width=70, seed=0):
    """Smooth light, with an edge, faint texture, colour and some black."""
    random, (y, x) = np.random.default_rng(seed), np.mgrid[:height, :width]
    stops = np.sin(x / 23) + np.cos(y / 17) + 6 * (x > width // 2) + random.normal(0, 0.05, x.shape)
    rgb = np.exp2(stops)[..., None] * (0.5, 0.3, 0.2)
    rgb[10:14, 10:14] = 0
    return rgb.astype(np.float32)


@pytest.fixture(scope="module")
def renderers():
    both = open_renderer("gl"), open_renderer("cpu")
    yield both
    for each in both:
        each.close()


def tone_map_of(frame, **settings):
    stats = metering.meter(frame)
    scene = Scene(stats.average, stats.mean, stats.minimum, stats.peak, 100, (stats,), (1.0,))
    return curves.tone_map_for(Look().changed(settings), scene, curves.FramePixels(stats), "gl")


def test_bt2446a_against_libplacebo():
    """ffmpeg 9's `libplacebo=tonemapping=bt.2446a:peak_detect=0`, from PQ greys to linear light.

    It takes the source's peak as 10,000 cd/m², and the display's as 203 with a BT.1886 black.
    """
    nits = [1, 5, 20, 50, 100, 203, 400, 700, 1000]
    theirs = [0.00533, 0.01212, 0.02739, 0.04855, 0.07562, 0.11951, 0.18567, 0.26709, 0.33765]
    signal = display("bt2446a", nits, PLAIN, source_peak=10_000, ldmax=203) ** (1 / 2.4)
    black = 0.001 ** (1 / 2.4)
    assert (black + (1 - black) * signal) ** 2.4 == pytest.approx(theirs, rel=0.005)


def test_bt2446a_by_hand_on_each_piece_of_the_knee():
    shown = display("bt2446a", [100, 500, 1000], PLAIN)
    assert shown == pytest.approx([0.2266, 0.7317, 1], abs=2e-3)


def test_agx_against_its_config_and_wrenschs_fit():
    def at(shares):
        greys = np.outer(0.18 * np.exp2(16.5 * np.asarray(shares) - 10), np.ones(3))
        return display("agx", greys, PLAIN)[:, 1]

    # Entries 3631, 4094 and 4095 of AgX_Default_Contrast.spi1d.
    assert at(np.array([3631, 4094, 4095]) / 4095) == pytest.approx([0.9451591, 0.9999292, 1])
    shares = np.linspace(0, 1, 100)
    fit = np.polyval([15.5, -40.14, 31.96, -6.868, 0.4298, 0.1191, -0.00232], shares)
    assert at(shares) == pytest.approx(fit, abs=0.007)
    inset_red = display("agx", np.outer([0.842479, 0.042328, 0.042376], np.ones(3)), PLAIN)[:, 1]
    assert display("agx", [[1, 0, 0]], PLAIN)[0] == pytest.approx(inset_red, abs=5e-4)


def test_pbr_neutral_against_its_specification():
    promised = np.random.default_rng(0).uniform(0.08, 0.8, (100, 3))
    assert display("pbr_neutral", promised, PLAIN) == pytest.approx(promised - 0.04)
    # By hand. For the second, p = 2, the new peak is 1 − 0.0576 / 1.48, and g = 0.86517.
    shown = display("pbr_neutral", [[0.04, 0.2, 0.5], [2.04, 1.04, 0.54]], PLAIN)
    expected = [[0.01, 0.17, 0.47], [0.96108, 0.54533, 0.33745]]
    assert shown == pytest.approx(np.array(expected), abs=2e-5)


@pytest.mark.parametrize(("name", "codes"), [("agx", 1), ("pbr_neutral", 2)])
def test_a_baked_table_keeps_to_its_formula(renderers, name, codes):
    random = np.random.default_rng(0)
    rgb = np.exp2(random.uniform(-9, 5, (60, 60, 1))) * random.random((60, 60, 3))
    frame, look = Frame(Float(rgb.astype(np.float32))), Look().changed({"operator": name})
    tone_map = tone_map_of(frame, operator=name, exposure=1)
    exact = look.transfer(display(name, 2 * rgb, PLAIN))
    for renderer in renderers:
        assert 255 * np.abs(renderer.render(frame, tone_map, frame.size, 32) - exact).max() < codes
    assert tone_map_of(frame, operator=name, metered=True).curve.values is tone_map.curve.values


@pytest.mark.parametrize("name", ["agx", "pbr_neutral"])
def test_metering_frees_a_film_look_from_the_scenes_units(name):
    dim, bright = (hdrplay.tonemap(picture() * x, operator=name, metered=True) for x in (1, 1000))
    assert dim == pytest.approx(bright, abs=1e-3)


@pytest.mark.parametrize("name", ["agx", "pbr_neutral"])
@pytest.mark.parametrize(
    ("gain", "settings", "word"),
    [
        (100, {}, "washed out"),
        (1e-4, {}, "dark"),
        (0.05, {}, None),
        (100, {"metered": True}, None),
        (100, {"exposure": -1}, None),
    ],
)
def test_a_film_look_says_once_why_a_scene_is_badly_exposed(tmp_path, name, gain, settings, word):
    source, heard = write_exr(tmp_path / f"{tmp_path.name}.exr", picture() * gain), []
    with notices.listening(heard.append):
        for _ in range(2):
            list(hdrplay.render(source, operator=name, backend="cpu", **settings))
    advice = [each.text for each in heard if each.kind is notices.Kind.ADVICE]
    assert [f"is {word}; set metered=on" in each for each in advice] == [True] * bool(word)


@pytest.mark.parametrize("settings", [{}, {"exposure": 1}, {"target": "hdr10"}], ids=str)
def test_the_back_ends_agree_on_mantiuks_colours(renderers, settings):
    rgb = picture() * np.random.default_rng(2).uniform(0.3, 1, (45, 70, 3)).astype(np.float32)
    rgb[30, 30:34, 0] = np.nan, np.inf, -100, -0.01
    frame = Frame(Float(rgb))
    tone_map = tone_map_of(frame, operator="mantiuk08", **settings)
    gl, cpu = (each.render(frame, tone_map, frame.size, 32) for each in renderers)
    assert 255 * np.abs(gl - cpu).max() < 0.5


@LOCAL
@pytest.mark.parametrize(
    "settings", [{}, {"exposure": 1, "ldmax": 80, "shadows": 0.5}, {"target": "hdr10"}], ids=str
)
def test_the_back_ends_agree_and_the_probe_with_them(renderers, name, settings):
    barred = np.pad(picture(), ((12, 12), (0, 0), (0, 0)))
    barred[-8:-4, 20:40] = 1
    faulty = picture(seed=1)
    faulty[30, 30:33, 0] = np.nan, np.inf, -100
    for rgb in (picture(150, 301), barred, faulty, picture(1, 1), picture(3, 2)):
        frame = Frame(Float(rgb))
        tone_map = tone_map_of(frame, operator=name, **settings)
        assert any(tone_map.curve.bars) == (rgb is barred)
        gl, cpu = (each.render(frame, tone_map, frame.size, 32) for each in renderers)
        assert 255 * np.abs(gl - cpu).max() < 0.25
        x, y = frame.size[0] // 2, frame.size[1] // 2
        for renderer in renderers:
            assert probe(renderer, frame, tone_map, x, y).display == pytest.approx(gl[y, x], 1e-3)


@LOCAL
def test_one_tone_map_follows_each_frames_own_detail(renderers, name):
    frame, mirrored = (Frame(Float(each)) for each in (picture(), picture()[::-1].copy()))
    tone_map = tone_map_of(frame, operator=name)
    for renderer in renderers:
        renderer.render(frame, tone_map, frame.size)
        second = renderer.render(mirrored, tone_map, frame.size, 32)
        alone = renderer.render(mirrored, tone_map_of(mirrored, operator=name), frame.size, 32)
        assert second == pytest.approx(alone, abs=1e-4)


def test_the_median_in_the_shader_with_many_equal_values(renderers):
    levels = np.random.default_rng(0).integers(3, size=(20, 31, 1))
    frame = Frame(Float(np.repeat(1 + 10 * levels, 3, axis=2).astype(np.float32)))
    tone_map = tone_map_of(frame, operator="biswas")
    gl, cpu = (each.render(frame, tone_map, frame.size, 32) for each in renderers)
    assert gl == pytest.approx(cpu, abs=1e-4)


def test_durands_base_layer_is_the_bilateral_filter():
    luminance = picture(90, 140)[..., 1] + 1e-3
    stops, (y, x) = np.log(luminance), np.mgrid[:90, :140]
    base = np.log(operators.find("durand").surround(PLAIN, sigma_s=40, sigma_r=0.4).of(luminance))
    for row, column in (45, 40), (45, 68), (45, 72), (40, 100):
        near = -0.5 * ((y - row) ** 2 + (x - column) ** 2) / (40 / np.pi) ** 2
        weights = np.exp(near - ((stops - stops[row, column]) / 0.4) ** 2)
        assert base[row, column] == pytest.approx(np.average(stops, weights=weights), abs=0.02)


@pytest.mark.parametrize("name", ["reinhard_local", "durand", "mantiuk08"])
def test_adaptation_steadies_the_picture_when_a_lamp_flashes(name):
    frames = [picture(seed=seed) for seed in range(40)]
    for frame in frames[::2]:
        frame[:12, 55:] *= 30

    def flicker(adapt):
        shown = hdrplay.render(frames, operator=name, adapt=adapt, backend="cpu", dither=False)
        return np.abs(np.diff([each[25:, 40:].mean() for each in shown][30:])).max()

    assert flicker("kang") < flicker("none") / 5
