"""`shadows` opens up what is dark, and leaves the rest."""

import numpy as np
import pytest
from movies import Remote, write_sequence

import hdrplay
from hdrplay.colour import eotfs
from hdrplay.playback.commands.look import StepParameter
from hdrplay.settings import presets
from hdrplay.tonemapping import operators
from hdrplay.tonemapping.look import GAMMA, SHADOWS, Look

BACKENDS = pytest.mark.parametrize("backend", ["cpu", "gl"])
LEVELS = np.append(0, np.geomspace(1e-5, 4, 255))
TINTS = np.array([[1, 1, 1], [1, 0.5, 0.3], [0.05, 0.2, 1], [0, 1, 0]])
RAMPS = (TINTS[:, None] * LEVELS[:, None]).astype(np.float32)


def pair(rgb, shadows=0.5, **settings):
    return (hdrplay.tonemap(rgb, shadows=each, **settings) for each in (0, shadows))


def by_colour(rgb):
    return rgb / (1 + rgb)


by_colour.rgb = True


@BACKENDS
@pytest.mark.parametrize(
    ("name", "least", "most"),
    [("dark_face", 1.2, 2), ("spotlight", 1.2, 2), ("skyline", 1, 1.1), ("snow_horses", 1, 1.1)],
)
def test_night_rises_and_day_hardly_does(data, backend, name, least, most):
    with hdrplay.open(data / "graded" / f"{name}.mkv") as clip:
        plain, opened = pair(clip[0], backend=backend)
    assert least < opened.mean() / plain.mean() < most


@BACKENDS
def test_black_white_hue_and_order_stay(backend):
    settings = {"operator": "linear", "adapt": "none", "backend": backend}
    plain, opened = (eotfs.to_linear(each, "srgb") for each in pair(RAMPS, 1, **settings))
    assert (opened[:, 0] == 0).all()
    assert opened[:, LEVELS >= 1] == pytest.approx(plain[:, LEVELS >= 1], abs=1e-5)
    assert (np.diff(opened.max(axis=-1)[:, LEVELS < 1]) > 0).all()
    lit = opened[:, (LEVELS > 0) & (LEVELS < 1)]
    assert np.abs(lit / lit.max(axis=-1, keepdims=True) - TINTS[:, None]).max() < 1e-3


@BACKENDS
def test_every_operator_and_view(backend):
    looks = [{"operator": each} for each in (*operators.REGISTRY, by_colour, lambda y: y / (1 + y))]
    for look in [*looks, {"view": "ACES 2.0"}, {"view": "Un-tone-mapped"}]:
        plain, opened = (each[0, :, 1] for each in pair(RAMPS, backend=backend, **look))
        dark = (plain > 0.03) & (plain < 0.13)
        assert dark.any(), look
        assert (opened[dark] > 1.3 * plain[dark]).all(), look
        assert (opened[plain > 0.6] < 1.03 * plain[plain > 0.6]).all(), look


@BACKENDS
def test_an_hdr_display_gives_the_same_light(backend):
    settings = {"operator": "linear", "adapt": "none", "shadows": 0.7, "backend": backend}
    greys = RAMPS[:1, LEVELS < 1]
    sdr = eotfs.to_linear(hdrplay.tonemap(greys, **settings), "srgb") * eotfs.REFERENCE_WHITE
    hdr = eotfs.pq_to_nits(hdrplay.tonemap(greys, target="hdr10", **settings).astype(float))
    assert hdr == pytest.approx(sdr, rel=2e-3, abs=1e-5)


def test_a_steady_patch_stays_steady_whatever_happens_around_it():
    frames = np.full((4, 8, 8, 3), 0.01, np.float32)
    frames[:, 4:] *= np.float32([1, 100, 0.1, 30])[:, None, None, None]
    patch = [each[0, 0, 0] for each in hdrplay.render(frames, operator="linear", shadows=1)]
    assert min(patch) == pytest.approx(max(patch), abs=1e-6)
    assert min(patch) > 0.2


def test_an_argument_of_a_users_operator_wins():
    def own(luminance, shadows=0.0):
        return 0 * luminance + shadows / 50

    picture = hdrplay.tonemap(RAMPS[:1, 1:], operator=own, shadows=0.5, transfer="linear")
    assert picture == pytest.approx(0.01, rel=1e-3)


@pytest.mark.parametrize("look", [{}, {"view": "ACES 2.0"}])
def test_a_preset_keeps_it(tmp_path, look):
    path = presets.save(Look().changed(look | {"shadows": 0.4}), tmp_path / "lit.toml")
    assert presets.load(path, Look())[SHADOWS] == 0.4


@pytest.mark.parametrize(
    ("look", "moved"),
    [({"operator": "cinema"}, SHADOWS), ({"view": "Raw"}, SHADOWS), ({"operator": "drago"}, GAMMA)],
)
def test_the_gamma_key_changes_it_where_gamma_has_no_effect(tmp_path, look, moved):
    with Remote(write_sequence(tmp_path / "shot", [RAMPS]), settings=look) as remote:
        StepParameter("gamma", 1).run(remote.controller)
        chosen = remote.controller.player.look.chosen
        assert chosen == {**chosen, moved: pytest.approx(moved.default + 0.1)}
        assert len(chosen.keys() & {SHADOWS, GAMMA}) == 1
        assert remote.controller.view.gauge[1] is moved
