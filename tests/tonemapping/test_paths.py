"""The three ways to draw a global curve, against the formula on every pixel."""

import numpy as np
import pytest
from movies import picture, settled
from reference import display_values

import hdrplay
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.arrays import ArrayClip
from hdrplay.tonemapping import operators, sampling
from hdrplay.tonemapping.look import Look

GLOBAL = sorted(
    name for name, each in operators.REGISTRY.items() if not (each.local or each.detail or each.rgb)
)


@pytest.fixture(scope="module")
def stills(data):
    return [hdrplay.open(path)[0].rgb() for path in sorted((data / "stills").iterdir())]


def error_in_codes(rgb, backend, **settings):
    look = Look().changed(settings)
    (made,) = settled(ArrayClip([rgb], InputOptions()), range(1), look)
    values = look.values(look.operator.tunable)
    exact = display_values(rgb, made.tone_map, lambda y: look.operator.apply(y, made.scene, values))
    return 255 * np.abs(hdrplay.tonemap(rgb, backend=backend, **settings) - exact)


@pytest.mark.parametrize("operator", GLOBAL)
def test_the_table_is_within_one_code_of_the_formula(stills, operator):
    # Mantiuk's curve leaves black at a corner, which falls between a table's knots.
    most = 1.5 if operator == "mantiuk08" else 1
    for rgb, backend in zip(stills, ["cpu", "gl"] * len(stills), strict=False):
        assert error_in_codes(rgb[::3, ::3], backend, operator=operator, path="table").max() < most


@pytest.mark.parametrize("sampler", ["halton", "box", "filtered"])
def test_drago_from_samples_is_within_one_code_rms(stills, sampler):
    for rgb in stills:
        error = error_in_codes(rgb, "gl", path="sampled", sampling=sampler)
        assert np.sqrt(np.mean(error**2)) < 1


@pytest.mark.parametrize("operator", sorted(operators.REGISTRY))
@pytest.mark.parametrize("path", ["auto", "sampled"])
@pytest.mark.filterwarnings("ignore:.* has no effect")
def test_the_back_ends_agree_for_every_operator(operator, path):
    rgb = picture(size=(96, 64))
    on_gl, on_cpu = (
        hdrplay.tonemap(rgb, operator=operator, path=path, backend=backend)
        for backend in ("gl", "cpu")
    )
    assert on_cpu.std() > 0.05
    assert 255 * np.abs(on_gl - on_cpu).max() < 1


def test_a_function_sees_only_samples_and_they_pool_for_eight_frames():
    sizes = []

    def curve(y):
        sizes.append(len(y))
        return y / (1 + y)

    frames = [picture(size=(200, 100))] * 10
    for adapt, pooled in (("ramsey", 8), ("none", 1)):
        list(hdrplay.render(frames, operator=curve, adapt=adapt, samples=100))
        assert sizes[-1] == 100 * pooled + 2  # with the scene's minimum and peak


def test_samples_do_not_pool_across_a_cut():
    darkest = []

    def curve(y):
        darkest.append(y.min())
        return y / (1 + y)

    frames = [picture(1)] * 20 + [picture(1e6, seed=1)] * 20
    list(hdrplay.render(frames, frames=(21, 21), operator=curve, adapt="shot"))
    assert darkest[-1] > 1000


def test_exposure_is_not_undone_by_a_function_that_normalises():
    grey = np.repeat(picture()[..., :1], 3, axis=2)
    plain, raised = (
        hdrplay.tonemap(grey, operator=lambda y: y / y.max(), exposure=stops, transfer="linear")
        for stops in (0, 1)
    )
    assert np.median(raised / plain) == pytest.approx(2, rel=0.01)


def test_halton_points_are_the_radical_inverses():
    assert sampling.halton(4, 2) == pytest.approx([1 / 2, 1 / 4, 3 / 4, 1 / 8])
    assert sampling.halton(4, 3) == pytest.approx([1 / 3, 2 / 3, 1 / 9, 4 / 9])


@pytest.mark.parametrize("sampler", ["halton", "box", "filtered"])
@pytest.mark.parametrize("size", [(1, 1), (3, 500), (1920, 1080)])
@pytest.mark.parametrize("metering", ["average", "center"])
def test_regions_lie_inside_the_frame(sampler, size, metering):
    look = Look().changed({"sampling": sampler, "metering": metering, "focus_x": 1})
    regions = sampling.regions(look, size)
    assert 800 < len(regions) <= 1024
    assert (regions[:, :2] >= 0).all()
    assert (regions[:, 2:] >= 1).all()
    assert (regions[:, :2] + regions[:, 2:] <= size).all()


def test_boxes_tile_the_frame():
    regions = sampling.regions(Look().changed({"sampling": "box"}), (1920, 1080))
    assert regions[:, 2:].prod(axis=1).sum() == 1920 * 1080


@pytest.mark.parametrize("sampler", ["halton", "box"])
def test_points_are_denser_at_the_focus(sampler):
    def near_focus(metering):
        settings = {"sampling": sampler, "metering": metering, "focus_x": 0.25, "focus_y": 0.3}
        corners = sampling.regions(Look().changed(settings), (1000, 1000))[:, :2]
        return (np.hypot(*(corners - (250, 300)).T) < 150).sum()

    assert near_focus("center") > 3 * near_focus("average")


@pytest.mark.parametrize("backend", ["gl", "cpu"])
def test_a_colour_too_bright_to_show_keeps_its_hue_and_saturation(backend):
    orange = np.array([[[4.0, 1.0, 0.2]]])
    shown = hdrplay.tonemap(
        orange, operator="linear", gamut="hue", transfer="linear", backend=backend
    )
    assert shown[0, 0] == pytest.approx([1, 0.25, 0.05], abs=1e-3)


def test_graded_video_keeps_a_small_highlight_under_the_default_adaptation():
    frame = np.full((40, 40, 3), 0.1, np.float32)
    frame[0, :4, :] = np.array([1.5, 2.0, 3.0, 8.0])[:, None]
    shown = next(hdrplay.render([frame] * 9, operator="bt2390"))
    assert shown == pytest.approx(hdrplay.tonemap(frame, operator="bt2390"), abs=1e-5)
    assert (np.diff(shown[0, :4, 0]) > 0.005).all()
