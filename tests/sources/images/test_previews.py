"""Files whose first image is only a thumbnail or a preview."""

import numpy as np
import OpenEXR
import pytest
import tifffile
from photos import heic_grid, pillow_bytes
from PIL import Image
from stills import named, opened, rgb_of

from hdrplay.base.errors import FrameError

SMALL, LARGE = np.zeros((4, 6, 3), "u1"), np.full((16, 24, 3), 255, "u1")


@pytest.mark.parametrize(
    ("pages", "size"),
    [
        ([(SMALL, {"subfiletype": 1}), (LARGE[:9], {})], (24, 9)),
        ([(SMALL, {"subfiletype": 1, "subifds": 1}), (LARGE, {})], (24, 16)),
        ([(SMALL, {"subfiletype": 1}), (LARGE, {"subfiletype": 1})], (24, 16)),
        ([(SMALL, {}), (LARGE, {})], (24, 16)),
        ([(LARGE, {}), (SMALL, {"subfiletype": 1})], (24, 16)),
        ([(LARGE[:4, :6], {}), (LARGE[:9] * 0, {})], (6, 4)),
    ],
)
def test_tiff(tmp_path, pages, size):
    with tifffile.TiffWriter(tmp_path / "a.tif") as tiff:
        for codes, options in pages:
            tiff.write(codes, photometric="rgb", metadata=None, **options)
    assert rgb_of(tmp_path / "a.tif") == pytest.approx(np.ones((*size[::-1], 3)))


def test_a_raw_file_is_not_taken_for_its_preview(tmp_path):
    with tifffile.TiffWriter(tmp_path / "a.dng") as tiff:
        tiff.write(SMALL, subfiletype=1, subifds=1, metadata=None)
        tiff.write(LARGE[..., 0], photometric="cfa", metadata=None)
    with pytest.raises(FrameError, match="raw file"):
        opened(tmp_path / "a.dng")


@pytest.mark.parametrize("name", ["thumbnail", "Preview", "proxy"])
def test_exr(tmp_path, name):
    parts = [OpenEXR.Part({}, named(LARGE * 0), name), OpenEXR.Part({}, named(LARGE), "shot")]
    OpenEXR.File(parts).write(str(tmp_path / "a.exr"))
    assert (rgb_of(tmp_path / "a.exr") == 255).all()


def test_heif(tmp_path, ffmpeg):
    source = "-f", "lavfi", "-i", "color=white:s=64x64", "-frames:v", 1
    ffmpeg(*source, "-c:v", "libx265", "-x265-params", "log-level=none", tmp_path / "a.mp4")
    data = heic_grid([(tmp_path / "a.mp4").read_bytes()] * 4, (64, 64), (128, 128), 2, thumbnail=2)
    (tmp_path / "a.heic").write_bytes(data)
    assert opened(tmp_path / "a.heic").info.size == (128, 128)


@pytest.mark.parametrize("kind", ["png", "webp"])
def test_an_animation_is_named(tmp_path, caplog, kind):
    more = [Image.fromarray(LARGE * 0)]
    (tmp_path / "a").write_bytes(pillow_bytes(LARGE, kind, save_all=True, append_images=more))
    assert rgb_of(tmp_path / "a") == pytest.approx(LARGE / 255, abs=0.02)
    assert "only its first frame" in caplog.text
