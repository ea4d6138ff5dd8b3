"""Exported images, as other programs read them."""

import io
from pathlib import Path

import numpy as np
import OpenEXR
import pytest
from PIL import Image
from stills import named, opened, pfm_bytes, png_bytes, radiance_bytes, ramp, rgbe_pixels, write_exr

from hdrplay.base.errors import UsageError
from hdrplay.writers import images
from hdrplay.writers.naming import OutputName

CODES = np.random.default_rng(2).integers(0, 65536, (5, 7, 3), np.uint16)


@pytest.mark.parametrize("suffix", [".png", ".TIF"])
@pytest.mark.parametrize(("dtype", "layout"), [("u1", "rgb24"), ("<u2", "rgb48le")])
def test_integers_are_exact(tmp_path, ffmpeg, suffix, dtype, layout):
    pixels = CODES.astype(dtype)[:, ::-1]
    (path := tmp_path / f"a{suffix}").write_bytes(images.encode(pixels, suffix))
    assert ffmpeg("-i", path, "-f", "rawvideo", "-pix_fmt", layout, "-") == pixels.tobytes()


@pytest.mark.parametrize("suffix", [".pfm", ".exr"])
def test_floats_are_exact(tmp_path, ffmpeg, suffix):
    pixels = CODES / np.float32(65535)
    (path := tmp_path / f"a{suffix}").write_bytes(images.encode(pixels, suffix))
    planes = ffmpeg("-i", path, "-f", "rawvideo", "-pix_fmt", "gbrpf32le", "-")
    assert planes == pixels.transpose(2, 0, 1)[[1, 2, 0]].tobytes()


def test_png_is_tagged_srgb():
    with Image.open(io.BytesIO(images.encode(CODES.astype("u1"), ".png"))) as image:
        assert "srgb" in image.info
        image.verify()


def test_jpeg_is_close():
    pixels = ramp(32, 20).astype("u1")
    with Image.open(io.BytesIO(images.encode(pixels, ".jpg"))) as image:
        assert np.abs(np.asarray(image, int) - pixels).max() <= 3


def test_depths():
    names = ["a.png", "a.TIFF", "a.exr", "a.pfm"]
    assert [images.depth_for(Path(name), 16) for name in names] == [16, 16, 32, 32]
    assert images.depth_for(Path("a.jpg"), 8) == 8
    with pytest.raises(UsageError, match="JPEG holds only 8 bits"):
        images.depth_for(Path("a.jpeg"), 16)
    with pytest.raises(UsageError, match=r"a\.pgn: .*did you mean \.png"):
        images.depth_for(Path("a.pgn"), 8)


@pytest.mark.parametrize(
    ("out", "number", "expected"),
    [
        ("out/f.####.png", 7, "out/f.0007.png"),
        ("f.%04d.png", 12345, "f.12345.png"),
        ("f.@@@.png", -2, "f.-02.png"),
        ("f$F2.png", 3, "f03.png"),
        ("#/take #2.#.me@home.png", 10, "#/take #2.10.me@home.png"),
    ],
)
def test_numbered_outputs(out, number, expected):
    assert OutputName.parse(Path(out)).for_frame(number) == Path(expected)


@pytest.mark.parametrize("out", ["f.png", "####/f.png", "take #2.png", "a@2x.png", "50%done.png"])
def test_plain_outputs(out):
    assert OutputName.parse(Path(out)).pattern is None


@pytest.mark.parametrize(
    ("data", "options", "suffix"),
    [
        (radiance_bytes(rgbe_pixels(3, 9), b"EXPOSURE=4\nPIXASPECT=2\n"), {}, ".hdr"),
        (radiance_bytes(rgbe_pixels(3, 9)), {"nits": 50}, ".exr"),
        (pfm_bytes(ramp() * [1e30, np.nan, -1]), {}, ".exr"),
        (png_bytes(CODES), {"input_transfer": "pq"}, ".exr"),
    ],
    ids=["rgbe", "rgbe at other nits", "float", "pq"],
)
def test_a_saved_hdr_frame_reads_back_the_same(tmp_path, data, options, suffix):
    (tmp_path / "source").write_bytes(data)
    frame = opened(tmp_path / "source", **options)[0]
    saved_suffix, saved = images.encode_hdr(frame)
    (tmp_path / "saved").write_bytes(saved)
    again = opened(tmp_path / "saved")[0]
    assert np.array_equal(again.rgb(), frame.rgb(), equal_nan=True)
    assert (saved_suffix, again.nits) == (suffix, frame.nits)
    assert again.pixel_aspect == frame.pixel_aspect


def test_a_half_frame_is_saved_as_half(tmp_path):
    frame = opened(write_exr(tmp_path / "a.exr", named(ramp())))[0]
    (tmp_path / "b.exr").write_bytes(images.encode_hdr(frame)[1])
    pixels = OpenEXR.File(str(tmp_path / "b.exr")).channels()["RGB"].pixels
    assert pixels.dtype == np.float16
    assert np.array_equal(pixels, ramp())
