"""WebP, Cineon, Y'CbCr TIFF, and HEIF in a `mini` box."""

import imagecodecs
import numpy as np
import pytest
from photos import cineon_bytes, mini_avif, pillow_bytes, profile, srgb_light
from PIL import Image, ImageOps
from stills import opened, rgb_of

from hdrplay.base.errors import FrameError

RGBA = np.random.default_rng(0).integers(1, 256, (11, 13, 4), np.uint8)
RGB = RGBA[..., :3].copy()
OVER_BLACK = RGB / 255 * RGBA[..., 3:] / 255


@pytest.fixture
def codes(tmp_path):
    def read(data):
        (tmp_path / "a").write_bytes(data)
        return rgb_of(tmp_path / "a", input_transfer="linear")

    return read


def test_webp(codes):
    lossless, lossy = (imagecodecs.webp_encode(RGB, lossless=each) for each in (True, False))
    assert codes(lossless) == pytest.approx(RGB / 255, abs=1e-6)
    assert codes(lossy) == pytest.approx(imagecodecs.webp_decode(lossy) / 255, abs=1e-6)
    assert codes(pillow_bytes(RGBA, "webp", lossless=True)) == pytest.approx(OVER_BLACK, abs=0.003)
    with pytest.raises(FrameError, match="cut short"):
        codes(lossy[:-9])


@pytest.mark.parametrize("order", "<>")
def test_cineon_is_printing_density(tmp_path, order):
    (tmp_path / "a.cin").write_bytes(cineon_bytes(np.array([[[95, 685, 1023]]]), order))
    assert opened(tmp_path).fps == 25
    assert rgb_of(tmp_path)[0, 0] == pytest.approx([0, 1, 13.52], abs=0.01)


@pytest.mark.parametrize("pixels", ["yuv444p", "yuv422p", "yuv420p", "yuv410p"])
@pytest.mark.parametrize("compression", ["raw", "lzw"])
def test_ycbcr_tiff_as_libtiff_reads_it(tmp_path, ffmpeg, codes, pixels, compression):
    source = "-f", "rawvideo", "-pix_fmt", "rgb24", "-s", "13x11", "-i", "-"
    coding = "-pix_fmt", pixels, "-compression_algo", compression
    ffmpeg(*source, *coding, tmp_path / "a.tif", stdin=(RGB // 2 + 64).tobytes())
    data = (tmp_path / "a.tif").read_bytes()
    truth = imagecodecs.tiff_decode(data, asrgb=True)[..., :3]
    assert codes(data) * 255 == pytest.approx(truth, abs=3.5)  # libtiff rounds down at each step.


def test_pillows_ycbcr_tiff(tmp_path, codes):
    Image.fromarray(RGB).convert("YCbCr").save(tmp_path / "a.tif")
    assert codes((tmp_path / "a.tif").read_bytes()) * 255 == pytest.approx(RGB, abs=3)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_mini_box_is_turned_upright(codes, orientation):
    image = Image.fromarray(RGB)
    image.getexif()[0x0112] = orientation
    truth = np.asarray(ImageOps.exif_transpose(image)) / 255
    assert codes(mini_avif(RGB, orientation)) == pytest.approx(truth, abs=1e-4)


@pytest.mark.parametrize("is_late_draft", [True, False])
def test_a_mini_box_with_alpha_and_metadata(tmp_path, is_late_draft):
    path = tmp_path / "a.avif"
    path.write_bytes(mini_avif(RGBA, 1, profile(1.8), b"any Exif", is_late_draft))
    assert rgb_of(path) == pytest.approx(OVER_BLACK**1.8, abs=0.003)
    path.write_bytes(mini_avif(RGB))
    assert rgb_of(path) == pytest.approx(srgb_light(RGB / 255), abs=1e-3)
