import contextlib
import ctypes
import mmap
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from cpu_cases import FORMS, awkward_triples, every_form, picture_codes
from gl_cases import REC2020, light, packed, scene_of, tent
from hypothesis import given
from hypothesis import strategies as st
from reference import display_values

from hdrplay.colour import gamuts, inverse_eotfs
from hdrplay.model.frame import Frame, Planar, Rgbe
from hdrplay.renderers import dither
from hdrplay.renderers.composition import Composition, Placement
from hdrplay.renderers.cpu import CpuRenderer
from hdrplay.renderers.interface import REGION_TAPS
from hdrplay.tonemapping import curves, metering, operators
from hdrplay.tonemapping.look import Look
from hdrplay.tonemapping.tone_map import LUT_KNOTS, GainMap, Lut, ShaderCurve, ToneMap

TRANSFERS = [
    inverse_eotfs.SRGB,
    inverse_eotfs.LINEAR,
    *map(inverse_eotfs.drago, (1, 2.2, 4)),
    *map(inverse_eotfs.power_law, (2.4, 4)),
]


def table(curve, low=-12, high=8):
    return Lut(low, high, curve(np.exp2(np.linspace(low, high, LUT_KNOTS))).astype(np.float32))


TONE = ToneMap(table(lambda y: 1.2 * y / (1 + y)), inverse_eotfs.SRGB, dither=False)


@pytest.fixture(scope="module")
def renderer():
    with contextlib.closing(CpuRenderer()) as opened:
        yield opened


def assert_draws(renderer, frame, tone_map, tolerance=1e-4):
    truth = display_values(frame.rgb(), tone_map)
    floats = renderer.render(frame, tone_map, frame.size, 32)
    assert abs(floats - truth).max() <= tolerance
    assert 0 <= floats.min() <= floats.max() <= 1
    for depth, slack in ((8, 0.03), (16, 0)):
        top = 2**depth - 1
        codes = renderer.render(frame, tone_map, frame.size, depth)
        assert abs(codes - truth * top).max() <= 0.5 + slack + tolerance * top


@pytest.mark.parametrize("keep_hue", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_matches_the_reference(renderer, form, keep_hue):
    # Near the gamut's edge a channel is a small difference of large ones.
    tolerance = 4e-4 if form.startswith("pq 4") else 1e-4
    assert_draws(renderer, every_form()[form], replace(TONE, keep_hue=keep_hue), tolerance)


@given(st.sampled_from(FORMS), st.integers(1, 70), st.integers(1, 5))
def test_any_size_matches_the_reference(renderer, form, width, height):
    assert_draws(renderer, every_form((width, height))[form], TONE, 4e-4)


@pytest.mark.parametrize("saturation", [0, 0.4, 1, 2])
@pytest.mark.parametrize("function", TRANSFERS)
def test_transfers_and_saturation(renderer, function, saturation):
    tone_map = replace(TONE, transfer=function, saturation=saturation)
    assert_draws(renderer, packed(light()), tone_map, 2e-5)


@pytest.mark.parametrize("name", list(operators.REGISTRY))
def test_every_operator(renderer, name):
    frame, look = packed(light(), "half"), Look().changed({"operator": name, "dither": False})
    luminance = metering.luminance(frame) if look.path == "local" else None
    pixels = curves.FramePixels(
        luminance=lambda: luminance, histograms=metering.local_histograms(frame)
    )
    tone_map = curves.tone_map_for(look, scene_of(frame), pixels, "cpu")
    assert_draws(renderer, frame, tone_map)


@pytest.mark.parametrize(
    "curve",
    [
        table(lambda y: np.floor(np.log2(y) + 12) / 20),
        table(lambda y: np.clip(np.log2(y) / 8 + 0.5, 0, 1)),
        table(lambda y: y - 1, 0, 1),
        table(lambda y: y / (1 + y), -32, 128),
        table(lambda y: y / (1 + y), -32, 100),
        table(lambda y: 0 * y),
    ],
    ids=["steps", "kinks", "narrow", "widest", "wide", "black"],
)
def test_a_lut_of_any_shape_is_followed(renderer, curve):
    assert_draws(renderer, packed(light(300, 100)), replace(TONE, curve=curve), 3e-4)


@pytest.mark.parametrize("keep_hue", [False, True])
@pytest.mark.parametrize("saturation", [0, 0.5, 1])
@pytest.mark.parametrize("kind", ["table", "map", "half", "matrix"])
def test_awkward_pixels(renderer, kind, saturation, keep_hue):
    rgb = awkward_triples()
    if kind != "table":  # A gain map can light a pixel that float32 can hardly tell from black.
        rgb = np.where(rgb == 2.0**-140, 2.0**-100, rgb)
    frame = packed(rgb, "half" if kind == "half" else "float")
    if kind == "matrix":
        frame = packed(np.where(abs(rgb) == 2.0**127, rgb / 4, rgb), matrix=REC2020)
    curve = GainMap(np.full(rgb.shape[:2], 0.4, np.float32)) if kind == "map" else TONE.curve
    tone_map = replace(TONE, curve=curve, saturation=saturation, keep_hue=keep_hue)
    assert_draws(renderer, frame, tone_map)


def test_every_rgbe_exponent(renderer):
    data = np.random.default_rng(0).integers(0, 256, (9, 256, 4), np.uint8)
    data[..., 3] = np.arange(256)
    curve = table(lambda y: (np.log2(y) + 32) / 160, -32, 128)
    assert_draws(renderer, Frame(Rgbe(data)), replace(TONE, curve=curve))


@pytest.mark.parametrize("eotf", ["srgb", "bt1886"])
@pytest.mark.parametrize(("bits", "dithered"), [(8, False), (8, True), (16, False)])
def test_sdr_comes_out_as_it_went_in(renderer, eotf, bits, dithered):
    rng = np.random.default_rng(0)
    ramp = np.arange(2**16).reshape(256, 256) % 2**bits
    codes = np.vstack([np.dstack([ramp] * 3), rng.integers(0, 2**bits, (256, 256, 3))])
    frame = picture_codes(eotf, bits, codes=codes)
    look = Look().for_source(eotf).changed({"dither": dithered})
    tone_map = curves.tone_map_for(
        look, scene_of(frame), curves.FramePixels(metering.meter(frame)), "cpu"
    )
    np.testing.assert_array_equal(renderer.render(frame, tone_map, frame.size, bits), codes)


@pytest.mark.parametrize("function", TRANSFERS)
@pytest.mark.parametrize(("depth", "white"), [(8, 255), (16, 65535), (32, 1)])
def test_black_and_white_are_exact(renderer, function, depth, white):
    tone_map = replace(TONE, transfer=function, dither=True)
    for level, expected in ((0, 0), (1000, white)):
        frame = packed(np.full((256, 256, 3), level))
        assert (renderer.render(frame, tone_map, frame.size, depth) == expected).all()


def test_the_dither_tile_starts_at_the_placed_frame(renderer):
    frame, tone_map = packed(np.full((300, 600, 3), 0.3)), replace(TONE, dither=True)
    canvas = renderer.canvas(
        Composition.of(frame, tone_map, (593, 305), Placement(-7, 5, 600, 300))
    )
    level = display_values(frame.rgb()[:1, :1], tone_map)[0, 0, 0] * 255
    truth = np.floor(level + np.tile(dither.thresholds(), (2, 3)))[:300, 7:600]
    assert (canvas[5:, :, 0] != truth).mean() < 0.005


def placed(values, placement, target):
    """The truth on a canvas."""
    size = placement.width, placement.height
    if placement.crisp:
        y, x = ((2 * np.arange(n) + 1) * m // (2 * n) for n, m in zip(size[::-1], values.shape))  # noqa: B905
        values = values[np.ix_(y, x)]
    else:
        values = tent(values, size)
    y, x = np.arange(target[1]) - placement.top, np.arange(target[0]) - placement.left
    inside = ((y >= 0) & (y < size[1]))[:, None] & (x >= 0) & (x < size[0])
    return values.take(y, 0, mode="clip").take(x, 1, mode="clip") * inside[..., None]


@pytest.mark.parametrize("crisp", [False, True])
@given(st.data())
def test_any_placement(renderer, crisp, drawn):
    frame = every_form((75, 41))[drawn.draw(st.sampled_from(FORMS))]
    sides = [drawn.draw(st.just(n) | st.integers(n if crisp else 1, 300)) for n in frame.size]
    corner = [drawn.draw(st.integers(-side - 1, 60)) for side in sides]
    placement = Placement(*corner, *sides, crisp)
    canvas = renderer.canvas(Composition.of(frame, TONE, (90, 70), placement))
    truth = placed(display_values(frame.rgb(), TONE), placement, (90, 70))
    assert abs(canvas[..., :3] - truth * 255).max() < 0.6
    assert (canvas[..., 3] == 255).all()


@pytest.mark.parametrize("left", [0, -20, -33])
def test_a_map_follows_its_pixels_when_the_frame_overhangs(renderer, left):
    frame = packed(light())
    tone_map = replace(TONE, curve=GainMap(np.random.default_rng(0).random((37, 61), np.float32)))
    canvas = renderer.canvas(Composition.of(frame, tone_map, (25, 30), Placement(left, -4, 61, 37)))
    truth = display_values(frame.rgb(), tone_map)[4:34, -left : 25 - left]
    assert abs(canvas[..., :3] - truth * 255).max() < 0.51


@pytest.mark.parametrize("size", [(1, 1), (40, 90), (333, 185), (700, 300)])
def test_a_picture_is_fitted_on_black(renderer, size):
    frame = packed(light(400, 222), pixel_aspect=1.25)
    truth = placed(display_values(frame.rgb(), TONE), Placement.fitted(frame, size), size)
    assert abs(renderer.render(frame, TONE, size, 32) - truth).max() < 2e-5


@pytest.mark.parametrize("size", [(900, 600), (600, 400), (1200, 800)])
def test_threads_change_nothing(size):
    frame, tone_map = packed(light(900, 600), "rgbe"), replace(TONE, dither=True)
    with contextlib.closing(CpuRenderer(1)) as one, contextlib.closing(CpuRenderer(5)) as many:
        np.testing.assert_array_equal(
            one.render(frame, tone_map, size), many.render(frame, tone_map, size)
        )


@pytest.mark.parametrize("form", ["float", "pq 4:2:0", "sdr 4:1:0", "srgb picture"])
def test_samples_are_means_of_regions(renderer, form):
    frame = every_form((200, 150))[form]
    regions = np.array([[0, 0, 1, 1], [199, 149, 1, 1], [7, 9, 3, 3], [33, 1, 150, 140]], np.int32)
    luminance = np.maximum(gamuts.luminance(frame.rgb()), 0)
    truth = [
        luminance[y : y + h : -(-h // REGION_TAPS), x : x + w : -(-w // REGION_TAPS)].mean()
        for x, y, w, h in regions
    ]
    np.testing.assert_allclose(renderer.sample(frame, regions)(), truth, rtol=1e-4)


def test_samples_leave_out_infinity_and_count_negatives_as_black(renderer):
    frame = packed(np.repeat([[[np.inf], [-3], [4]]], 3, axis=2))
    regions = np.array([[0, 0, 3, 1], [0, 0, 1, 1], [9, 9, 2, 2]], np.int32)
    np.testing.assert_allclose(renderer.sample(frame, regions)(), [2, 0, 0], rtol=1e-6)


@pytest.mark.parametrize("curve", [ShaderCurve("drago", {}), GainMap(np.ones((2, 2), np.float32))])
def test_a_curve_that_it_cannot_draw_is_refused(renderer, curve):
    with pytest.raises(ValueError, match="needs a table"):
        renderer.render(packed(light()), replace(TONE, curve=curve), (9, 9))


def test_it_imports_no_graphics_library():
    code = "import sys, hdrplay.renderers.cpu; print({'moderngl', 'glfw'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("side", ["start", "end"])
@pytest.mark.parametrize("size", [(1, 1), (17, 3), (64, 20), (75, 41)])
def test_nothing_is_read_beyond_a_frame(renderer, size, side):
    """Each array borders on a page that cannot be read, so a stray load would crash."""

    def fenced(array):
        page = mmap.PAGESIZE
        inner = -(-array.nbytes // page) * page
        memory = np.frombuffer(mmap.mmap(-1, inner + 2 * page), np.uint8)
        for fence in (memory, memory[-page:]):
            address = ctypes.c_void_p(fence.ctypes.data)
            assert ctypes.CDLL(None).mprotect(address, ctypes.c_size_t(page), 0) == 0
        start = page if side == "start" else page + inner - array.nbytes
        copy = memory[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
        copy[:] = array
        return copy

    values = np.full(size[::-1], 0.4, np.float32)
    tone_map, fenced_tone = (
        replace(TONE, curve=GainMap(each)) for each in (values, fenced(values))
    )
    for frame in every_form(size).values():
        pixels = frame.pixels
        if isinstance(pixels, Planar):
            moved = replace(frame, pixels=replace(pixels, planes=tuple(map(fenced, pixels.planes))))
        else:
            moved = replace(frame, pixels=replace(pixels, data=fenced(pixels.data)))
        assert metering.meter(moved).to_bytes() == metering.meter(frame).to_bytes()
        for placement in (Placement(0, 0, *size), Placement(-150, -90, 200, 120)):
            expected = renderer.canvas(Composition.of(frame, tone_map, (80, 50), placement)).copy()
            assert (
                renderer.canvas(Composition.of(moved, fenced_tone, (80, 50), placement)) == expected
            ).all()
