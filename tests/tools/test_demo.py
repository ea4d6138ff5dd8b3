"""The demo movie as it ships, read with OpenEXR alone, and the renderer that made it."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import OpenEXR
import pytest

ROOT = Path(__file__).resolve().parents[2]
FRAMES = sorted((ROOT / "media").glob("*.exr"))
LAMP_FRAME = 21


def read_rgb(path):
    return OpenEXR.File(str(path)).channels()["RGB"].pixels


def luminance(rgb):
    return rgb.astype(np.float32) @ np.float32([0.2126, 0.7152, 0.0722])


@pytest.fixture(scope="module")
def movie():
    return [read_rgb(path) for path in FRAMES]


def test_frames_are_numbered_from_one_without_gaps():
    assert [path.name for path in FRAMES] == [f"demo.{n:04d}.exr" for n in range(1, 121)]


def test_movie_is_small_enough_to_ship():
    assert sum(path.stat().st_size for path in FRAMES) <= 9_500_000


def test_frames_are_dwaa_at_24_a_second():
    for path in FRAMES:
        header = OpenEXR.File(str(path), header_only=True).header()
        assert header["compression"] == OpenEXR.DWAA_COMPRESSION
        assert header["framesPerSecond"] == 24


def test_pixels_are_lit_finite_half_floats(movie):
    for rgb in movie:
        assert (rgb.shape, rgb.dtype) == ((360, 640, 3), np.float16)
        assert np.isfinite(rgb).all()
        assert rgb.min() > -1e-3  # compression rings a little in saturated colours
        assert luminance(rgb).min() > 0


def test_indoor_frames_span_five_decades_without_counting_stray_dark_pixels(movie):
    for light in map(luminance, movie[:72]):
        assert light.max() / np.percentile(light, 1) > 100_000


def test_lamp_switches_on_and_the_camera_ends_in_sunlight(movie):
    averages = np.exp([np.log(luminance(rgb)).mean() for rgb in movie])
    changes = dict(enumerate(averages[1:] / averages[:-1], start=2))
    assert changes.pop(LAMP_FRAME) > 10
    assert changes.pop(LAMP_FRAME + 1) > 1.3  # the filament is still warming
    assert all(0.9 < change < 1.3 for change in changes.values())
    assert averages[-1] > 100 * averages[0]


def test_renderer_draws_a_tiny_likeness_of_the_shipped_frame(tmp_path):
    rough = ["--width=64", "--samples=4", "--probe-spacing=0.4", "--probe-rays=16"]
    script = ROOT / "tools" / "demo" / "render.py"
    subprocess.run([sys.executable, script, "50", f"--output={tmp_path}", *rough], check=True)

    tiny = np.log(luminance(read_rgb(tmp_path / "demo.0050.exr")))
    shipped = np.log(luminance(read_rgb(ROOT / "media" / "demo.0050.exr")))
    shrunk = shipped.reshape(36, 10, 64, 10).mean(axis=(1, 3))
    assert np.median(np.abs(tiny - shrunk)) < 0.25
