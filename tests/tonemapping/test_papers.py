"""The built-in presets on a sequence, against the papers' formulas with none of our code."""

import numpy as np
import pytest
from movies import Remote, picture, write_sequence

import hdrplay
from hdrplay.playback.commands.look import LoadPreset
from hdrplay.settings import papers, presets
from hdrplay.tonemapping.look import Look

FPS = 24


def luminance(rgb):
    return rgb.astype(float) @ [0.2126, 0.7152, 0.0722]


def log_mean(values, weights=None):
    return np.exp(np.average(np.log(values), weights=weights))


def srgb(x):
    return np.where(x <= 0.0031308, 12.92 * x, 1.055 * x ** (1 / 2.4) - 0.055)


def dragos_gamma(x):
    power = 0.9 / 2.2
    start = (0.099 / (1.099 * (1 - power))) ** (1 / power)
    return np.where(x <= start, 1.099 * power * start ** (power - 1) * x, 1.099 * x**power - 0.099)


# Each takes this frame's luminance, and every frame's average and peak from this one back.


def drago(y, averages, peaks):
    weights = [5, 4, 3, 2, 1][: len(averages)]
    average, peak = log_mean(averages[:5], weights), log_mean(peaks[:5], weights)
    base = 2 + 8 * np.minimum(y / peak, 1) ** (np.log(0.85) / np.log(0.5))
    return np.minimum(np.log(y / average + 1) / np.log(base) / np.log10(peak / average + 1), 1)


def ramsey(y, averages, peaks):
    count = 0
    for average in averages[:60]:
        if count >= 5 and abs(average - averages[0]) > 0.1 * averages[0]:
            break
        count += 1
    key = np.maximum(0.115 * (np.pi / 2 - np.arctan(averages[:count] - 1)), 0.045).mean()
    scale = key / log_mean(averages[:count])
    w, white = scale * y, max(scale * log_mean(peaks[:count]), 1)
    return w * (1 + w / white**2) / (1 + w)


def pattanaik(y, averages, _):
    def level(tau):
        ages = np.arange(len(averages)) / FPS
        return np.average(100 * averages, weights=np.exp(-ages / tau) * (ages <= 5 * tau))

    def response(light, sigma):
        return light**0.73 / (light**0.73 + sigma**0.73)

    def cone_sigma(a):
        k = 1 / (5 * a + 1)
        return 12.9223 * a / (k**4 * a + 0.171 * (1 - k**4) ** 2 * a ** (1 / 3))

    def rod_sigma(a):
        j = 1 / (5e5 * a + 1)
        return 2.5874 * a / (19000 * j**2 * a + 0.2615 * (1 - j**2) ** 4 * a ** (1 / 6))

    cones, rods = level(0.08), level(0.15)

    def eye(on_cones, on_rods):
        of_cones = 2e6 / (2e6 + cones) * response(on_cones, cone_sigma(cones))
        return of_cones + 0.04 / (0.04 + rods) * response(on_rods, rod_sigma(rods))

    seen = eye(100 * y, 100 * y)
    white, black = eye(5 * cones, 5 * rods), eye(5 * cones / 32, 5 * rods / 32)
    sigma = cone_sigma(25)
    top, bottom = response(125, sigma), response(125 / 32, sigma)
    gain = min((top - bottom) / (white - black), 1)
    if white > top:
        seen = top + gain * (seen - white)
    elif black < bottom:
        seen = bottom + gain * (seen - black)
    seen = np.clip(seen, 0, top)
    return sigma * (seen / (1 - seen)) ** (1 / 0.73) / 125


@pytest.fixture(scope="module")
def frames():
    """A dim room with a glint, for longer than any window; a lamp; then a nearly flat wall."""
    noise = picture(size=(96, 64)).reshape(-1, 3)
    # In order of brightness: 3×3 means of noise would miss its shadows, unlike a picture's.
    room = noise[np.argsort(luminance(noise))].reshape(64, 96, 3)
    room[5, 7] = 20_000
    levels = [0.05 * 1.001**i for i in range(64)] + [6] * 8 + [1.5] * 6
    return [room * np.float32(level) for level in levels] + [room**0.1] * 6


@pytest.mark.parametrize("backend", ["cpu", "gl"])
@pytest.mark.parametrize(
    ("name", "curve", "transfer", "codes"),
    [
        ("drago-paper", drago, dragos_gamma, 0.2),
        ("ramsey-paper", ramsey, srgb, 0.2),
        ("artusi-paper", pattanaik, srgb, 1),  # a fit to samples
    ],
)
def test_every_frame_is_the_papers(frames, tmp_path, backend, name, curve, transfer, codes):
    ys = [luminance(rgb) for rgb in frames]
    averages, peaks = np.array([(log_mean(y), y.max()) for y in ys]).T
    with hdrplay.open(write_sequence(tmp_path, frames), fps=FPS) as clip:
        shown = list(hdrplay.render(clip, preset=name, backend=backend, dither=False))
    for at, (rgb, y, ours) in enumerate(zip(frames, ys, shown, strict=True)):
        gain = curve(y, averages[at::-1], peaks[at::-1]) / y
        expected = transfer(np.clip(rgb * gain[..., None], 0, 1))
        assert 255 * np.sqrt(np.mean((ours - expected) ** 2)) < codes, f"frame {at}"


def test_artusis_is_drawn_from_samples():
    assert presets.load("artusi-paper", Look()).path == "sampled"


@pytest.mark.parametrize("name", papers.NAMES)
def test_in_the_window_nothing_of_the_look_before_stays(frames, tmp_path, name):
    tuned = {"exposure": 2, "bias": 0.6, "gamma": 3, "white": 2, "metering": "center"}
    tuned |= {"window_max": 9, "saturation": 0.5, "gamut": "hue", "transfer": "linear"}
    others = [LoadPreset(other) for other in papers.NAMES]
    with Remote(write_sequence(tmp_path, frames[:2]), settings=tuned) as remote:
        assert remote.run(*others, LoadPreset(name)) == presets.load(name, Look()).settings()


def test_flags_override_one_and_dither_is_left_alone():
    look = presets.load_under("drago-paper", Look().changed({"dither": False}), {"bias": 0.7})
    found = look.settings()
    assert (found["bias"], found["headroom"], found["dither"]) == (0.7, 1, False)


def test_a_users_preset_of_the_same_name_wins_and_is_listed_once():
    presets.save(Look().changed({"operator": "hable"}), "ramsey-paper")
    assert presets.load("ramsey-paper", Look()).operator.name == "hable"
    assert sorted(presets.names()) == ["artusi-paper", "drago-paper", "ramsey-paper"]


def test_an_authors_name_leads_to_the_preset():
    with pytest.raises(hdrplay.Error, match="did you mean artusi-paper"):
        presets.load("artusi", Look())
