"""Drawing for wide-gamut and HDR displays, decoded again by the standards' own formulas."""

import numpy as np
import pytest
from cpu_cases import picture_codes
from gl_cases import REC2020, light
from movies import Remote, write_sequence
from reference import WEIGHTS

import hdrplay
from hdrplay.colour import eotfs
from hdrplay.model.frame import Frame
from hdrplay.playback.session.export_command import export_command
from hdrplay.settings import presets
from hdrplay.tonemapping import operators
from hdrplay.tonemapping.look import Look

BACKENDS = pytest.mark.parametrize("backend", ["cpu", "gl"])
RAMP = np.tile(np.geomspace(1e-3, 100, 400), (8, 1))


def nits(codes, target):
    eotf = {"hdr10": "pq", "hlg": "hlg", "sdr": "srgb"}[target]
    return 203 * eotfs.to_linear(codes.astype(float), eotf)


def graded(peak):
    """PQ in Rec.2020, with colours out to its corners."""
    rgb = peak * np.random.default_rng(0).uniform(0.001, 1, (27, 45, 3)) ** 3
    codes = np.rint(eotfs.nits_to_pq(rgb) * 65535)
    return Frame(picture_codes("pq", 16, codes=codes).pixels, REC2020, 203.0), codes / 65535


@BACKENDS
@pytest.mark.parametrize("operator", ["cinema", "bt2390"])
def test_graded_video_within_the_peak_passes_unchanged(backend, operator):
    frame, codes = graded(990)
    shown = hdrplay.tonemap(frame, target="hdr10", operator=operator, backend=backend)
    assert np.quantile(1023 * np.abs(shown - codes), 0.99) < 0.5
    assert nits(shown, "hdr10") == pytest.approx(nits(codes, "hdr10"), rel=0.01, abs=0.02)


@BACKENDS
def test_hlg_carries_the_same_light_as_pq(backend):
    frame, codes = graded(500)
    shown = hdrplay.tonemap(frame, target="hlg", backend=backend)
    assert nits(shown, "hlg") == pytest.approx(nits(codes, "hdr10"), rel=0.01, abs=0.02)


@pytest.mark.parametrize("operator", sorted(operators.REGISTRY.keys() - {"cinema", "bt2390"}))
def test_every_operator_keeps_its_midtones_and_gives_the_headroom_to_highlights(operator):
    sdr = nits(hdrplay.tonemap(RAMP, operator=operator), "sdr")[4, :, 1]
    hdr = nits(hdrplay.tonemap(RAMP, operator=operator, target="hdr10", peak=1500), "hdr10")[
        4, :, 1
    ]
    midtones = (sdr > 1) & (sdr < 65)
    assert hdr[midtones] == pytest.approx(sdr[midtones], rel=0.02)
    assert sdr.max() < hdr.max() <= 1501
    if sdr.max() > 202 and operators.REGISTRY[operator].headroom == "expanded":
        assert hdr.max() > 1400


@pytest.mark.parametrize("operator", ["cinema", "bt2390"])
def test_a_brighter_grade_is_fitted_to_the_peak(operator):
    ramp = np.tile(np.geomspace(0.1, 4000, 400), (8, 1))
    shown = hdrplay.tonemap(ramp, nits=1, operator=operator, target="hdr10", peak=800)
    hdr = nits(shown, "hdr10")[4, :, 1]
    assert hdr[ramp[0] < 70] == pytest.approx(ramp[0, ramp[0] < 70], rel=0.02)
    assert hdr[-1] == pytest.approx(800, rel=0.02)
    assert hdr[-20] < hdr[-1]


def test_sdr_white_is_shown_at_reference_white():
    white = np.full((4, 4, 3), 255, np.uint8)
    assert nits(hdrplay.tonemap(white, target="hdr10"), "hdr10") == pytest.approx(203, rel=0.002)


@BACKENDS
def test_p3_shows_colours_that_srgb_cannot(backend):
    reds = np.float32([[[1, 0, 0], [1.2249, -0.0421, -0.0196]]])  # Rec.709's and P3's
    shown = 255 * hdrplay.tonemap(reds, operator="linear", target="p3", backend=backend)
    assert shown[0] == pytest.approx(np.array([[234, 51, 35], [255, 0, 0]]), abs=0.6)


def test_hdr_keeps_an_operators_colours():
    rgb = light()
    sdr = nits(hdrplay.tonemap(rgb, operator="reinhard"), "sdr")
    hdr = nits(hdrplay.tonemap(rgb, operator="reinhard", target="hdr10"), "hdr10") @ REC2020.T
    midtones = (sdr @ WEIGHTS < 65) & (sdr.max(axis=-1) < 200)
    assert hdr[midtones] == pytest.approx(sdr[midtones], rel=0.01, abs=0.02)


def test_a_preset_does_not_carry_the_display(tmp_path):
    look = Look().changed({"target": "hdr10", "peak": 600, "exposure": 1})
    again = presets.load(presets.save(look, tmp_path / "a.toml"), Look())
    assert (again.target.name, again.settings()["exposure"]) == ("sdr", 1)


def test_an_argument_of_a_users_operator_wins_over_the_keyword():
    def curve(luminance, peak=1.0, view=1.0):
        return luminance / peak / view

    shown = hdrplay.tonemap([[1.0]], operator=curve, peak=2, view=2, transfer="linear")
    assert shown == pytest.approx(0.25, abs=1e-3)


def test_the_copied_export_command_names_the_target(tmp_path):
    settings = {"target": "hdr10", "peak": 600}
    with Remote(write_sequence(tmp_path, [light()]), settings=settings) as remote:
        assert "--target hdr10 --peak 600" in export_command(
            remote.session.source, remote.session.player, remote.session.initial_look
        )
