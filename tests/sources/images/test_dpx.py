"""DPX."""

import numpy as np
import pytest
from photos import REC2020_TO_709, dpx_bytes, packed_dpx_bytes, pq_nits
from stills import opened, ramp, rgb_of

from hdrplay.base.errors import FrameError

CODES = (ramp() * 96).astype("u4")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.dpx"


@pytest.mark.parametrize("pixels", ["rgb24", "gbrp10le", "gbrp12be", "rgb48be", "rgba64le"])
def test_ffmpegs_layouts(path, ffmpeg, pixels):
    raw = np.rint(CODES / 1023 * 65535).astype("<u2").tobytes()
    source = "-f", "rawvideo", "-pix_fmt", "rgb48le", "-s", "9x6", "-i", "-"
    ffmpeg(*source, "-pix_fmt", pixels, path, stdin=raw)
    assert np.allclose(rgb_of(path, input_transfer="linear"), CODES / 1023, atol=0.005)


@pytest.mark.parametrize("bits", [10, 12])
@pytest.mark.parametrize("channels", [1, 3, 4])
def test_packed_samples_and_a_matte_that_hides_nothing(path, bits, channels):
    codes = np.random.default_rng(0).integers(0, 2**bits, (3, 7, channels))
    path.write_bytes(packed_dpx_bytes(codes, bits))
    assert np.allclose(rgb_of(path, input_transfer="linear"), codes[..., :3] / (2**bits - 1))


def test_printing_density_becomes_scene_light(path):
    path.write_bytes(dpx_bytes(np.array([[[95, 685, 1023]]]), transfer=1))
    assert opened(path).info.eotf == "linear"
    assert rgb_of(path)[0, 0] == pytest.approx([0, 1, 13.52], abs=0.01)


def test_tags_and_narrow_range(path):
    path.write_bytes(dpx_bytes(CODES, transfer=17, colorimetry=14, levels=(64, 940)))
    expected = pq_nits(((CODES - 64.0) / 876).clip(0, 1)) @ REC2020_TO_709.T / 203
    assert np.allclose(rgb_of(path), expected, rtol=1e-3, atol=1e-3)


def test_a_sequence_stored_bottom_up_at_its_own_rate(tmp_path):
    for number in (1001, 1002):
        stored = dpx_bytes(CODES[::-1], transfer=2, orientation=2, fps=25)
        (tmp_path / f"a.{number}.dpx").write_bytes(stored)
    clip = opened(tmp_path)
    assert (len(clip), clip.fps) == (2, 25)
    assert np.allclose(clip[1].rgb(), CODES / 1023)


@pytest.mark.parametrize("kept", [900, 2060, -1])
def test_a_file_cut_short_is_named(path, kept):
    path.write_bytes(dpx_bytes(CODES)[:kept])
    with pytest.raises(FrameError, match=r"a\.dpx: .*(cut short|damaged)"):
        opened(path)
