"""PFM, TIFF, PNG and JPEG, and the options that say what an image's values mean."""

import io

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps
from stills import named, opened, pfm_bytes, png_bytes, png_chunk, ramp, rgb_of, write_exr

from hdrplay.base.errors import Error, FrameError
from hdrplay.model.frame import Float, Half, Planar

CODES = np.random.default_rng(1).integers(0, 65536, (5, 7, 4), np.uint16)
BYTES = (CODES >> 8).astype(np.uint8)


@pytest.fixture
def stored(tmp_path):
    """`stored(bytes)` gives a path with no extension to go by."""

    def store(data):
        (tmp_path / "picture").write_bytes(data)
        return tmp_path / "picture"

    return store


def from_srgb(codes, top=None):
    x = codes / (top or np.iinfo(codes.dtype).max)
    return np.where(x <= 0.04045, x / 12.92, ((x + 0.055) / 1.055) ** 2.4)


def tiff_bytes(values, photometric="rgb", **options):
    file = io.BytesIO()
    tifffile.imwrite(file, values, photometric=photometric, **options)
    return file.getvalue()


def pillow_bytes(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


@pytest.mark.parametrize("order", "<>")
def test_pfm_in_colour_and_grey(stored, order):
    assert np.array_equal(rgb_of(stored(pfm_bytes(ramp(), order))), ramp())
    grey = rgb_of(stored(pfm_bytes(ramp()[..., 0], order)))
    assert np.array_equal(grey, ramp()[..., [0, 0, 0]])


@pytest.mark.parametrize(
    "header", [b"Pf\n1 2\n-1\n", b"Pf\r\n1 2\r\n-1.0\r\n", b"Pf 1 2 -2.5e0 \n", b"Pf\n#\n1\n2\n-1 "]
)
def test_pfm_headers_and_the_bottom_row_first(stored, header):
    values = np.frombuffer(b"\n\0\x80\x3f\0\0\0\x40", "<f4")  # It starts with a line feed.
    assert rgb_of(stored(header + values.tobytes()))[:, 0, 0].tolist() == values[::-1].tolist()


@pytest.mark.parametrize(("dtype", "form"), [("f2", Half), ("f4", Float), ("f8", Float)])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"byteorder": ">", "bigtiff": True},
        {"planarconfig": "separate"},
        {"compression": "lzw", "rowsperstrip": 4},
        {"compression": "zlib", "predictor": True, "tile": (16, 16)},
    ],
)
def test_float_tiff(stored, dtype, form, options):
    values = ramp().astype(dtype)
    planes = values.transpose(2, 0, 1) if "planarconfig" in options else values
    frame = opened(stored(tiff_bytes(planes, **options)))[0]
    assert isinstance(frame.pixels, form)
    assert np.array_equal(frame.rgb(), values)


def test_doubles_past_the_range_of_floats(stored):
    rgb = rgb_of(stored(tiff_bytes(np.array([[1e300, 1e-300, np.nan]]), "minisblack")))
    assert np.array_equal(rgb[0, :, 1], [np.inf, 0, np.nan], equal_nan=True)


@pytest.mark.parametrize("codes", [BYTES, CODES], ids=["8", "16"])
@pytest.mark.parametrize("channels", [1, 3])
@pytest.mark.parametrize("kind", ["png", "tiff"])
def test_integers_are_srgb_at_full_depth(stored, codes, channels, kind):
    codes = codes[..., :channels]
    tiff = tiff_bytes(codes.squeeze(), "rgb" if channels == 3 else "minisblack")
    clip = opened(stored(png_bytes(codes) if kind == "png" else tiff))
    assert isinstance(clip[0].pixels, Planar)
    assert all(plane.flags.c_contiguous for plane in clip[0].pixels.planes)
    assert (clip.info.format, clip.info.eotf) == (kind, "srgb")
    assert np.allclose(clip[0].rgb(), from_srgb(codes), rtol=1e-6, atol=0)


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        (np.array([[0, 255]], "u1"), {"photometric": "miniswhite"}, [1, 0]),
        (np.array([[0, 2**32 - 1]], "u4"), {}, [0, 1]),
        (np.array([[-5, 32767]], "i2"), {}, [0, 1]),
        (np.array([[False, True]]), {}, [0, 1]),
    ],
)
def test_other_integers_in_tiff(stored, values, options, expected):
    data = tiff_bytes(values, **{"photometric": "minisblack"} | options)
    assert rgb_of(stored(data))[0, :, 0] == pytest.approx(expected)


@pytest.mark.parametrize("codes", [BYTES, CODES], ids=["8", "16"])
def test_alpha_shows_the_image_over_black(stored, codes):
    top = np.iinfo(codes.dtype).max
    over_black = from_srgb(np.rint(codes[..., :3] * (codes[..., 3:] / top)), top)
    assert np.allclose(rgb_of(stored(png_bytes(codes))), over_black, atol=1e-4)
    assert np.allclose(rgb_of(stored(png_bytes(codes[..., 2:]))), over_black[..., 2:], atol=1e-4)
    straight = tiff_bytes(codes, extrasamples=["unassalpha"])
    assert np.allclose(rgb_of(stored(straight)), over_black, atol=1e-4)
    premultiplied = tiff_bytes(codes, extrasamples=["assocalpha"])
    assert np.allclose(rgb_of(stored(premultiplied)), from_srgb(codes[..., :3]))


@pytest.mark.parametrize(
    ("kind", "mode"),
    [("png", "P"), ("png", "1"), ("tiff", "P"), ("jpeg", "RGB"), ("jpeg", "L"), ("jpeg", "CMYK")],
)
def test_palettes_and_other_modes(stored, kind, mode):
    path = stored(pillow_bytes(Image.fromarray(BYTES[..., :3]).convert(mode), kind))
    with Image.open(path) as image:
        assert np.allclose(rgb_of(path), from_srgb(np.asarray(image.convert("RGB"))), atol=0.01)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["jpeg", "png", "tiff"])
def test_orientation(stored, kind, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    path = stored(pillow_bytes(Image.fromarray(BYTES[..., :3]), kind, exif=exif))
    with Image.open(path) as image:
        assert np.allclose(rgb_of(path), from_srgb(np.asarray(ImageOps.exif_transpose(image))))


@pytest.mark.parametrize(
    ("eotf", "code", "nits"),  # ITU-R BT.2408's reference white, and sRGB's middle grey
    [("pq", 0.58069, 203), ("hlg", 0.75, 203), ("linear", 0.5, 50), ("srgb", 0.46136, 18)],
)
@pytest.mark.parametrize("kind", ["png", "pfm"])
def test_input_transfer(stored, kind, eotf, code, nits):
    values = np.full((1, 1, 3), code)
    data = png_bytes(np.rint(values * 65535).astype("u2")) if kind == "png" else pfm_bytes(values)
    clip = opened(stored(data), input_transfer=eotf)
    assert clip[0].rgb() * clip[0].nits == pytest.approx(np.full((1, 1, 3), nits), rel=2e-3)
    assert clip.info.eotf == clip[0].eotf == eotf
    assert clip.info.primaries == ("rec2020" if eotf in ("pq", "hlg") else "rec709")


def test_input_transfer_on_floats_outside_the_signals_range(tmp_path):
    path = write_exr(tmp_path / "a.exr", named(np.array([[[np.nan, -1, np.inf], [2, 2, 2]]])))
    rgb = rgb_of(path, input_transfer="pq", input_primaries="rec709")
    assert rgb[0] * 203 == pytest.approx(np.array([[0, 0, 10_000], [10_000] * 3]))
    assert rgb_of(path, input_transfer="linear")[0, 1, 0] == 2


@pytest.mark.parametrize(("full_range", "code"), [(1, 38056), (0, 36652)])
def test_a_png_may_say_that_it_is_pq(stored, full_range, code):
    tag = png_chunk(b"cICP", bytes([12, 16, 0, full_range]))
    clip = opened(stored(png_bytes(np.full((1, 1, 3), code, "u2"), tag)))
    assert (clip.info.eotf, clip.info.primaries) == ("pq", "p3")
    assert np.allclose(clip[0].rgb(), 1, atol=1e-3)


@pytest.mark.parametrize(
    ("transfer", "light"),
    [*((code, 0.2**2.4) for code in (1, 6, 14, 15)), (13, 0.033105), (2, 0.033105), (8, 0.2)],
)
def test_a_png_follows_its_cicp_transfer(stored, transfer, light):
    tag = png_chunk(b"cICP", bytes([1, transfer, 0, 1]))
    rgb = rgb_of(stored(png_bytes(np.full((1, 1, 3), 51, "u1"), tag)))
    assert np.allclose(rgb, light, atol=1e-6)


def test_log_luv(data):
    frame = opened(data / "pfm_tiff/off_luv32.tif")[0]
    assert (frame.size, frame.nits) == ((333, 225), 179)
    # A grey wall, whose Y is 0.06715 as libtiff reads it
    assert frame.rgb()[5, 5] == pytest.approx([0.06715] * 3, rel=0.02)


WHOLE = {
    "pfm": pfm_bytes(ramp()),
    "tiff": tiff_bytes(ramp(), rowsperstrip=2),
    "png": png_bytes(BYTES),
    "deep png": png_bytes(CODES),
    "jpeg": pillow_bytes(Image.fromarray(BYTES[..., :3]), "jpeg"),
}


@pytest.mark.parametrize("kind", WHOLE)
def test_a_file_cut_anywhere_is_refused_quietly(tmp_path, capfd, kind):
    for length in range(0, len(WHOLE[kind]) - 2, 7):
        (tmp_path / "a.png").write_bytes(WHOLE[kind][:length])
        with pytest.raises(FrameError, match=r"a\.png: [^\n]+$"):
            opened(tmp_path / "a.png")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (WHOLE["pfm"][:-200], "the file ends at row 4 of 6"),
        (b"PF\n20000 20000\n-1\n1234", "the file ends at row 0 of 20000"),
        (b"PF\n70000 1\n-1\n1234", "past the limit"),
        (WHOLE["tiff"][:-1], "the file ends at row 4 of 6"),
        (tiff_bytes(np.zeros((1, 65537), "u1"), "minisblack"), "past the limit"),
        (tiff_bytes(BYTES, "separated"), "colour model is SEPARATED"),
        (png_bytes(BYTES, size=(30000, 30000)), "past the limit"),
        (png_bytes(BYTES, size=(20000, 20000)), "cannot hold"),
        (WHOLE["png"][:60] + b"?" + WHOLE["png"][61:], "a checksum is wrong"),
        (WHOLE["jpeg"].replace(b"\x08\0\x05\0\x07", b"\x08\x40\0\x40\0"), "cannot hold"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_and_limits_are_named(stored, data, message):
    with pytest.raises(FrameError, match=f"picture: .*{message}"):
        opened(stored(data))


def test_a_layer_is_not_silently_ignored(stored):
    with pytest.raises(Error, match="it has no layers"):
        opened(stored(WHOLE["pfm"]), layer="diffuse")


def test_every_public_image_opens(data):
    paths = [
        path for path in data.rglob("*.*") if path.parent.name not in ("data", "video", "deep")
    ]
    assert len(paths) > 70
    for path in paths:
        clip = opened(path)
        assert clip[0].size == clip.info.size
