"""Files that hold a cover or a thumbnail beside their movie."""

import numpy as np
import pytest
from PIL import Image
from videos import luma, lumas, pattern

import hdrplay
from hdrplay.sources.video.container.animations import is_animation


@pytest.mark.parametrize("size", ["32x24", "128x96"])
@pytest.mark.parametrize(
    ("suffix", "codec"),
    [
        (".mkv", "mjpeg"),
        (".mkv", "libx264"),
        (".mov", "png"),
        (".mp4", "libx264"),
        (".avi", "mjpeg"),
        (".nut", "mjpeg"),
        (".ts", "libx264"),
    ],
)
def test_a_still_that_comes_first_is_passed_over(ffmpeg, tmp_path, suffix, codec, size):
    path, alone = tmp_path / f"a{suffix}", tmp_path / "alone.mkv"
    streams = "-map", "0", "-map", "1", "-c:v:0", codec, "-c:v:1", "libx264", "-bf", "0"
    ffmpeg(*pattern(1, size), *pattern(12), *streams, path)
    ffmpeg("-i", path, "-map", "0:1", "-c:v", "ffv1", "-fps_mode", "passthrough", alone)
    with hdrplay.open(path) as clip:
        assert np.array_equal([luma(frame) for frame in clip], lumas(ffmpeg, alone))


def test_an_animated_avif_gives_its_frames(ffmpeg, tmp_path):
    path, movie = tmp_path / "a.avif", tmp_path / "a.mkv"
    ffmpeg(*pattern(12), "-c:v", "libaom-av1", "-cpu-used", "8", movie)
    ffmpeg("-i", movie, "-c", "copy", path)
    with hdrplay.open(path) as clip:
        assert np.array_equal([luma(frame) for frame in clip], lumas(ffmpeg, movie))


def test_an_animation_is_told_by_any_of_its_brands_and_a_movie_box(tmp_path):
    path, pictures = tmp_path / "a.avif", [Image.new("RGB", (16, 16), each) for each in (0, 255)]
    pictures[0].save(path)
    assert not is_animation(path)
    pictures[0].save(path, append_images=pictures[1:], save_all=True)
    data = path.read_bytes().replace(b"ftypavis", b"ftypavif")
    path.write_bytes(data)
    assert is_animation(path)
    with hdrplay.open(path) as clip:
        assert len(clip) == 2
    path.write_bytes(data.replace(b"moov", b"free"))
    assert not is_animation(path)
