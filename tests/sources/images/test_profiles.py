"""Embedded ICC profiles, against Little CMS."""

import struct

import imagecodecs
import numpy as np
import pytest
import tifffile
from photos import REC2020, REC2020_TO_709, iccp, jpeg_bytes, pq_nits, profile, srgb_light
from PIL import Image
from stills import opened, png_bytes, png_chunk, rgb_of

CODES = np.tile(np.array([192, 128, 64], "B"), (8, 8, 1))  # JPEG keeps this colour exactly.
SRGB = imagecodecs.cms_profile("srgb")
PQ = profile(pq_nits(np.linspace(0, 1, 1024)) / 1e4, REC2020)
PROPHOTO = (0.7347, 0.2653, 1, 0.1596, 0.8404, 1, 0.0366, 0.0001, 1)


def tiff(path, values, icc):
    tifffile.imwrite(path, values, photometric="rgb", iccprofile=icc)
    return path


WRITERS = {
    "png": lambda path, icc: path.write_bytes(png_bytes(CODES, iccp(icc))),
    "png16": lambda path, icc: path.write_bytes(png_bytes(CODES * np.uint16(257), iccp(icc))),
    "jpeg": lambda path, icc: path.write_bytes(jpeg_bytes(CODES, icc_profile=icc)),
    "tiff": lambda path, icc: tiff(path, CODES, icc),
}


@pytest.fixture(params=WRITERS)
def written(request, tmp_path):
    def write(icc):
        WRITERS[request.param](tmp_path / "a.png", icc)
        return tmp_path / "a.png"

    return write


def table_profile(model, corners):
    """A version 2 profile that is one table, with these XYZ values at its corners."""
    ramp, inputs = struct.pack(">2H", 0, 65535), len(corners).bit_length() - 1
    identity = (np.identity(3) * 65536).astype(">i4").tobytes()
    table = struct.pack(">4s4x3Bx", b"mft2", inputs, 3, 2) + identity + struct.pack(">2H", 2, 2)
    table += ramp * inputs + np.rint(corners * 32768).astype(">u2").tobytes() + ramp * 3
    header = struct.pack(
        ">I4xI4s4s4s12x4s", 144 + len(table), 2 << 24, b"scnr", model, b"XYZ ", b"acsp"
    )
    return header.ljust(128, b"\0") + struct.pack(">I4s2I", 1, b"A2B0", 144, len(table)) + table


def corners(inputs):
    return np.random.default_rng(0).uniform(0.3, 0.5, (2**inputs, 3))


def little_cms(codes, icc, model="rgb"):
    options = {"colorspace": model, "outcolorspace": "rgb", "outdtype": "f", "intent": 1}
    return imagecodecs.cms_transform(codes, icc, profile(1.0), **options)


@pytest.mark.parametrize(
    "icc",
    [
        imagecodecs.cms_profile("adobergb"),
        profile(1.0, REC2020),
        profile(1.8, PROPHOTO, (0.3457, 0.3585, 1)),
        profile(np.linspace(0, 1, 256) ** 3),
        table_profile(b"RGB ", corners(3)),
    ],
    ids=["adobe", "linear", "prophoto", "curve", "table"],
)
def test_the_light_is_little_cms(written, icc, caplog):
    assert np.allclose(rgb_of(written(icc)), little_cms(CODES, icc), atol=0.008)
    assert not caplog.messages


def test_pq_curves_are_pq(written):
    clip = opened(written(PQ))
    assert (clip.info.eotf, clip.info.primaries) == ("pq", "rec2020")
    expected = pq_nits(CODES / 255) @ REC2020_TO_709.T / 203
    assert np.allclose(clip[0].rgb(), expected, rtol=0.04)


@pytest.mark.parametrize("icc", [SRGB, profile(srgb_light(np.linspace(0, 1, 26)))])
def test_srgb_passes_through_untouched(written, icc):
    frame = opened(written(icc))[0]
    assert (frame.eotf, frame.needs_matrix) == ("srgb", False)
    assert np.array_equal(frame.rgb(), rgb_of(written(b"")))


@pytest.mark.parametrize("icc", [SRGB[:300], b"nonsense" * 40, SRGB.replace(b"para", b"what")])
def test_a_broken_profile_gets_one_line(written, icc, caplog):
    assert np.allclose(rgb_of(written(icc)), srgb_light(CODES / 255), atol=0.008)
    assert ["a.png: its ICC profile is damaged" in line for line in caplog.messages] == [True]


def test_the_user_and_cicp_overrule_a_profile(tmp_path):
    path = tmp_path / "a.png"
    path.write_bytes(png_bytes(CODES, iccp(profile(1.8))))
    assert np.allclose(rgb_of(path, input_transfer="linear"), CODES / 255)
    path.write_bytes(png_bytes(CODES, iccp(PQ) + png_chunk(b"cICP", bytes([1, 13, 0, 1]))))
    assert np.allclose(rgb_of(path), srgb_light(CODES / 255))


def test_a_grey_profile(tmp_path):
    icc = imagecodecs.cms_profile("gray", gamma=1.8)
    (tmp_path / "a.png").write_bytes(png_bytes(CODES[..., 1:2], iccp(icc)))
    assert np.allclose(rgb_of(tmp_path / "a.png"), (128 / 255) ** 1.8, atol=1e-3)


def test_a_cmyk_profile(tmp_path):
    icc, image = table_profile(b"CMYK", corners(4)), Image.new("CMYK", (8, 8), (200, 30, 90, 10))
    image.save(tmp_path / "a.jpg", quality=100, icc_profile=icc)
    expected = little_cms(np.array(image), icc, "cmyk")
    assert np.allclose(rgb_of(tmp_path / "a.jpg"), expected, atol=0.008)


def test_floats_with_an_srgb_profile_stay_linear_with_one_notice(tmp_path, caplog):
    for number in range(3):
        tiff(tmp_path / f"a.{number}.tif", CODES / np.float32(64), SRGB)
    assert all(np.array_equal(frame.rgb(), CODES / 64) for frame in opened(tmp_path))
    assert ["read as linear" in line for line in caplog.messages] == [True]


def test_floats_keep_their_highlights_under_a_linear_profile(tmp_path, caplog):
    path = tiff(tmp_path / "a.tif", CODES / np.float32(4), profile(1.0, REC2020))
    assert np.allclose(rgb_of(path), CODES / 4 @ REC2020_TO_709.T, rtol=1e-3)
    assert not caplog.messages
