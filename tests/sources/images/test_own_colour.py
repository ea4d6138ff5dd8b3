"""What a picture says of its colour without a profile: Exif, gamma, primaries and tables."""

import struct

import imagecodecs
import numpy as np
import pytest
import tifffile
from photos import REC2020_TO_709, dpx_bytes, exif_bytes, pillow_bytes, profile, srgb_light
from PIL import Image
from stills import png_bytes, png_chunk, radiance_bytes, rgb_of, rgbe_pixels, rgbe_values

CODES = np.tile(np.uint8([204, 76, 51]), (8, 8, 1))
ADOBE_TO_709 = np.array([[1.3984, -0.3984, 0], [0, 1, 0], [0, -0.0429, 1.0429]])
ADOBE = (CODES / 255) ** (563 / 256) @ ADOBE_TO_709.T
SRGB = srgb_light(CODES / 255)
REC709_POINTS = 31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000
REC2020_POINTS = 31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600
OPTIONS = {"jpeg": {"quality": 100}, "png": {}, "webp": {"lossless": True}, "tiff": {}}


@pytest.fixture
def light(tmp_path):
    def read(data):
        (tmp_path / "a").write_bytes(data)
        return pytest.approx(rgb_of(tmp_path / "a"), abs=0.01)

    return read


def as_tiff(block):
    """Exif is a TIFF with no pixels. Pillow's TIFF writer would lose its innermost directory."""
    exif = Image.Exif()
    exif.load(block)
    if 0xA005 in exif.get_ifd(0x8769):
        exif.get_ifd(0xA005)
    exif.update({256: 8, 257: 8, 258: (8, 8, 8), 262: 2, 273: 0, 277: 3, 279: CODES.size})
    return exif.tobytes()[6:] + CODES.tobytes()


def gama(value):
    return png_chunk(b"gAMA", value.to_bytes(4))


def chrm(points):
    return png_chunk(b"cHRM", struct.pack(">8I", *points))


@pytest.mark.parametrize("kind", OPTIONS)
@pytest.mark.parametrize(
    ("exif", "expected"),
    [
        (exif_bytes(0xFFFF, "R03"), ADOBE),
        (exif_bytes(2), ADOBE),
        (exif_bytes(1, "R98"), SRGB),
        (exif_bytes(0xFFFF, gamma=1.8), (CODES / 255) ** 1.8),
    ],
    ids=["dcf", "two", "srgb", "gamma"],
)
def test_exif(light, caplog, kind, exif, expected):
    data = (
        as_tiff(exif) if kind == "tiff" else pillow_bytes(CODES, kind, exif=exif, **OPTIONS[kind])
    )
    assert light(data) == expected
    assert not caplog.messages


def test_exif_in_heif_counts_only_without_code_points(light):
    codes = {"color-primaries": "2", "transfer-characteristics": "2"}
    data = pillow_bytes(CODES, "avif", exif=exif_bytes(0xFFFF, "R03"), quality=100, advanced=codes)
    assert light(data) == SRGB
    assert light(data.replace(b"nclx\0\1\0\x0d", b"nclx\0\2\0\2")) == ADOBE


@pytest.mark.parametrize("kind", OPTIONS)
def test_a_profile_wins_over_exif(light, kind):
    tags = {"exif": exif_bytes(0xFFFF, "R03"), "icc_profile": profile(1.8)}
    assert light(pillow_bytes(CODES, kind, **tags, **OPTIONS[kind])) == (CODES / 255) ** 1.8


def test_exif_in_a_recompressed_jpeg(light):
    jpeg = pillow_bytes(CODES, "jpeg", exif=exif_bytes(0xFFFF, "R03"), quality=100)
    assert light(imagecodecs.jpegxl_encode_jpeg(jpeg)) == ADOBE


def test_an_unnamed_space_gets_a_notice(light, caplog):
    assert light(pillow_bytes(CODES, "png", exif=exif_bytes(0xFFFF))) == SRGB
    assert "not sRGB" in caplog.text


@pytest.mark.parametrize(
    ("chunks", "expected"),
    [
        (gama(100000), CODES / 255),
        (gama(55556), (CODES / 255) ** 1.8),
        (gama(45455) + chrm(REC709_POINTS), SRGB),
        (gama(100000) + png_chunk(b"sRGB", b"\0"), SRGB),
        (gama(41667) + chrm(REC2020_POINTS), (CODES / 255) ** 2.4 @ REC2020_TO_709.T),
        (chrm(REC2020_POINTS), SRGB @ REC2020_TO_709.T),
        (gama(0) + chrm([0] * 8), SRGB),
    ],
    ids=range(7),
)
def test_png_chunks(light, chunks, expected):
    assert light(png_bytes(CODES, chunks)) == expected


@pytest.mark.parametrize("chunk", [gama(1), chrm([30000] * 8)], ids=["gamma", "primaries"])
def test_absurd_png_chunks_get_a_notice(light, caplog, chunk):
    assert light(png_bytes(CODES, chunk)) == SRGB
    assert "ignored" in caplog.text


def test_a_tiffs_tables_and_primaries(tmp_path, light):
    table = np.rint(np.linspace(0, 1, 256) ** 1.8 * 65535).astype("u2")
    ratios = [number for point in REC2020_POINTS for number in (point, 100000)]
    tags = [(301, "H", 256, table), (318, "2I", 2, ratios[:4]), (319, "2I", 6, ratios[4:])]
    tifffile.imwrite(tmp_path / "a.tif", CODES, extratags=tags)
    assert light((tmp_path / "a.tif").read_bytes()) == (CODES / 255) ** 1.8 @ REC2020_TO_709.T


def test_a_dpx_files_own_gamma(light):
    data = bytearray(dpx_bytes(CODES.astype("u4") * 4))
    struct.pack_into(">f", data, 1948, 1.8)
    assert light(data) == (CODES / 255.75) ** 1.8


def test_a_radiance_gamma_is_named(light, caplog):
    pixels = rgbe_pixels(1, 8)
    assert light(radiance_bytes(pixels, b"#?RADIANCE\nGAMMA=2.2\n")) == rgbe_values(pixels)
    assert "GAMMA of 2.2" in caplog.text
