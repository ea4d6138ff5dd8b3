"""Alpha that is coded apart from the picture: HEVC's second layer, and AVIF's second track."""

import struct

import numpy as np
import pytest
import videos
from PIL import Image

import hdrplay

ORDER = (*range(12), 29, 3, 17, 16, 0, 25)
FADING = "geq=lum='lum(X,Y)':a='mod(3*X+8*N,256)*{}'"
STRAIGHT, PREMULTIPLIED = b"\x4e\x01\xa5\x04\x00", b"\x4e\x01\xa5\x04\x10"  # how the SEI starts


def layered(ffmpeg, path, layout="yuva420p", tags="range=tv"):
    fading = FADING.format(4 if "10" in layout else 1)
    filters = f"format={layout},{fading},setparams={tags}"
    settings = "log-level=none:keyint=10:bframes=3"
    ffmpeg(*videos.pattern(30, "96x64"), "-vf", filters, *videos.X265, settings, path)
    return path


@pytest.mark.parametrize(
    ("suffix", "layout", "tags"),
    [
        (".mov", "yuva420p", "range=tv"),
        (".mkv", "yuva420p", "range=pc:colorspace=bt709"),
        (".mp4", "yuva420p10le", "color_trc=smpte2084:colorspace=bt2020nc"),
    ],
)
def test_hevc_equals_ffmpegs_own_decoding(ffmpeg, tmp_path, caplog, suffix, layout, tags):
    path, truth = layered(ffmpeg, tmp_path / f"a{suffix}", layout, tags), tmp_path / "truth.mkv"
    ffmpeg("-i", path, "-c:v", "ffv1", "-color_range", "pc" if "=pc" in tags else "tv", truth)
    with hdrplay.open(path) as clip, hdrplay.open(truth) as wanted:
        assert layout in wanted.info.encoding
        for index in ORDER:
            np.testing.assert_array_equal(clip[index].rgb(), wanted[index].rgb())
    assert "alpha" not in caplog.text


def test_premultiplied_hevc_is_over_black_already(ffmpeg, tmp_path):
    path = layered(ffmpeg, tmp_path / "a.mov")
    stored, data = videos.lumas(ffmpeg, path, (96, 64)), path.read_bytes()
    assert STRAIGHT in data
    path.write_bytes(data.replace(STRAIGHT, PREMULTIPLIED))
    with hdrplay.open(path) as clip:
        assert np.array_equal(videos.luma(clip[7]), stored[7])


def test_hevc_keeps_its_rotation(ffmpeg, tmp_path):
    path, turned = layered(ffmpeg, tmp_path / "a.mov"), tmp_path / "b.mov"
    data, one = path.read_bytes(), 1 << 16
    at = data.index(b"tkhd") + 44
    turned.write_bytes(data[:at] + struct.pack(">5i", 0, -one, 0, one, 0) + data[at + 20 :])
    with hdrplay.open(path) as clip, hdrplay.open(turned) as upright:
        np.testing.assert_allclose(upright[4].rgb(), np.rot90(clip[4].rgb()), atol=1e-5)


def test_a_layer_that_has_lost_its_parameters_gets_a_notice(ffmpeg, tmp_path, caplog):
    path = layered(ffmpeg, tmp_path / "a.mov")
    stored = videos.lumas(ffmpeg, path, (96, 64))
    path.write_bytes(path.read_bytes().replace(b"\x44\x09\x48", b"\x4c\x09\x48"))  # now filler
    with hdrplay.open(path) as clip:
        assert np.array_equal([videos.luma(frame) for frame in clip], stored)
    assert caplog.text.count("its alpha cannot be decoded") == 1


@pytest.mark.parametrize("premultiplied", [False, True])
def test_an_animated_avif_is_shown_over_black(tmp_path, caplog, premultiplied):
    path = tmp_path / "a.avif"
    first, *rest = (Image.new("RGBA", (48, 32), (200, 200, 200, 255 - 8 * n)) for n in range(30))
    first.save(
        path, save_all=True, append_images=rest, quality=100, alpha_premultiplied=premultiplied
    )
    with hdrplay.open(path) as clip:
        for index in ORDER:
            wanted = 200 * (255 - 8 * index) / 255
            assert videos.luma(clip[index])[9, 9] == pytest.approx(wanted, abs=1.5)
    assert not caplog.text
