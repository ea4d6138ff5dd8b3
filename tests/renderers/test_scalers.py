"""The sharp and nearest scalers, on both back ends."""

import contextlib
from dataclasses import replace

import numpy as np
import pytest
from gl_cases import interleaved, light, packed, tone_and_truth, video
from PIL import Image

from hdrplay.colour.inverse_eotfs import LINEAR
from hdrplay.model.frame import Frame, Planar
from hdrplay.renderers.choose import open_renderer
from hdrplay.renderers.composition import Placement
from hdrplay.tonemapping.tone_map import LUT_KNOTS, Lut, ToneMap

# Light from 0 to 1 comes out as it went in.
AS_IT_IS = ToneMap(Lut(-12, 0, np.logspace(-12, 0, LUT_KNOTS, base=2, dtype=np.float32)), LINEAR)


@pytest.fixture(scope="module")
def renderers():
    with contextlib.ExitStack() as stack:
        yield {
            backend: stack.enter_context(contextlib.closing(open_renderer(backend)))
            for backend in ("cpu", "gl")
        }


@pytest.fixture(params=["cpu", "gl"])
def renderer(request, renderers):
    return renderers[request.param]


def scaled(renderer, picture, size, scaler="sharp", **placing):
    frame = picture if isinstance(picture, Frame) else packed(np.dstack([picture] * 3))
    at = Placement(0, 0, *size, scaler=scaler, **placing)
    return renderer.render(frame, AS_IT_IS, size, 32, at)[..., 0]


def by_pillow(picture, size, method):
    return np.asarray(Image.fromarray(picture.astype(np.float32)).resize(size, method))


def waves(width, height):
    y, x = np.mgrid[:height, :width]
    return 0.5 + 0.2 * np.sin(x * 0.7 + y * 0.2) + 0.2 * np.sin(y * 0.55 - x * 0.1)


def test_enlarging_is_nearer_the_full_picture_than_plain_lanczos(renderer):
    full = waves(96, 64)
    half = by_pillow(full, (48, 32), Image.BOX)
    ours, lanczos, smooth = (
        np.std((each - full)[6:-6, 6:-6])
        for each in (
            scaled(renderer, half, (96, 64)),
            by_pillow(half, (96, 64), Image.LANCZOS),
            scaled(renderer, half, (96, 64), "smooth"),
        )
    )
    assert ours < lanczos < smooth / 3


@pytest.mark.parametrize("size", [(80, 50), (48, 32), (31, 43)])
def test_reducing_a_gentle_picture_is_lanczos(renderer, size):
    y, x = np.mgrid[:64, :96]
    ramp = 0.2 + 0.004 * x + 0.003 * y + 0.01 * np.sin(x * 0.3) + 0.008 * np.sin(y * 0.3)
    gap = scaled(renderer, ramp, size) - by_pillow(ramp, size, Image.LANCZOS)
    assert np.abs(gap[1:-1, 1:-1]).max() < 3e-4


@pytest.mark.parametrize("side", [128, 100, 64])
def test_a_zone_plate_is_flat_where_it_is_too_fine_to_show(renderer, side):
    y, x = np.mgrid[:256, :256] + 0.5
    plate = 0.5 + 0.4 * np.cos(np.pi * (x * x + y * y) / 512)  # It ends at half a cycle a pixel.
    cycles = (np.indices((side, side)).max(axis=0) + 0.5) / side * 0.5 * 256 / side
    is_too_fine = cycles[:-3, :-3] > 0.75
    sharp, smooth = (
        np.abs(scaled(renderer, plate, (side, side), scaler) - 0.5)[:-3, :-3][is_too_fine].max()
        for scaler in ("sharp", "smooth")
    )
    assert sharp < 0.01 < smooth / 2  # Plain Lanczos leaves up to 0.009.


@pytest.mark.parametrize("ground", [0, 0.2])
@pytest.mark.parametrize("lamp", [1, 2, 9])
@pytest.mark.parametrize("side", [17, 31, 80, 173])
def test_a_lamp_has_no_ring(renderer, ground, lamp, side):
    picture = np.full((40, 40), ground, float)
    picture[15 : 15 + lamp, 15 : 15 + lamp] = 0.9
    sharp, smooth = (scaled(renderer, picture, (side, side), each) for each in ("sharp", "smooth"))
    assert sharp.max() >= smooth.max() - 1e-3
    assert sharp.min() > smooth[0, 0] - 1e-4
    assert np.ptp(sharp[smooth < smooth[0, 0] + 1e-6]) < 1e-3  # no light beyond the tent's reach


@pytest.mark.parametrize("size", [(122, 111), (100, 20), (7, 5)])
def test_nearest_only_repeats_and_drops_pixels(renderer, size):
    picture = waves(61, 37)
    gap = scaled(renderer, picture, size, "nearest") - by_pillow(picture, size, Image.NEAREST)
    assert np.abs(gap).max() < 1e-3


def test_a_zoom_keeps_its_square_pixels(renderer):
    zoomed = scaled(renderer, waves(20, 10), (80, 40), crisp=True)
    assert np.abs(zoomed - waves(20, 10).repeat(4, 0).repeat(4, 1)).max() < 1e-3


@pytest.mark.parametrize("steps", [(2, 2), (2, 1), (1, 2)])
@pytest.mark.parametrize("siting", [(0, 0), (0, 0.5), (0.5, 0.5)])
def test_chroma_is_enlarged_from_where_it_is_sited(renderer, steps, siting):
    def red(x, y):
        return 0.5 + 0.15 * np.sin(x * 0.6) + 0.15 * np.sin(y * 0.5)

    y, x = np.mgrid[:40, :60]
    sited = (each[:: steps[1], :: steps[0]] + at for each, at in zip((x, y), siting, strict=True))
    cr = np.rint(red(*sited) * 1023).astype(np.uint16)
    planes = np.full((40, 60), 300, np.uint16), cr * 0, cr
    to_signal = np.array([[0, 0, 1, 0], [1, 0, 0, 0], [1, 1, 0, 0]]) / 1023
    frame = Frame(Planar(planes, (60, 40), to_signal, "linear", steps, siting))
    sharp, smooth = (
        np.abs(scaled(renderer, frame, (60, 40), scaler) - red(x, y))[6:-6, 6:-6].max()
        for scaler in ("sharp", "smooth")
    )
    assert sharp < smooth / 3


def frames():
    yield packed(light(), "half")
    yield packed(light(1, 1))
    yield video("pq")
    yield video("bt1886", 8, (2, 1), (0, 0))
    yield video("hlg", 10, (4, 1), (1.5, 0))
    yield replace(video("pq"), pixels=interleaved(video("pq", siting=(0, 0)).pixels))


@pytest.mark.parametrize("scaler", ["sharp", "nearest"])
def test_the_back_ends_agree_wherever_a_frame_is_placed(renderers, scaler):
    rng = np.random.default_rng(0)
    tone_map, _ = tone_and_truth(video("pq"), operator="hable", path="table")
    for frame in frames():
        width, height = frame.size
        sizes = [frame.size, (3 * width, 3 * height), (width, 9), (1, 1), (15, 9)]
        for size in [*sizes, *rng.integers(1, 160, (10, 2)).tolist()]:
            corner = (int(rng.integers(-side // 2 + 1, 9)) for side in size)
            at = Placement(*corner, *size, scaler=scaler)
            cpu, gl = (each.render(frame, tone_map, (90, 70), 8, at) for each in renderers.values())
            assert np.abs(cpu.astype(int) - gl).max() <= 1, (frame, at)
