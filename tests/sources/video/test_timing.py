"""Timestamps that are bunched or rounded."""

from fractions import Fraction

import av
import numpy as np
import pytest
import videos

import hdrplay.cli.main
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.video.clip import VideoClip


def times_of(path):
    with VideoClip(path, InputOptions()) as clip:
        return np.array([clip.time(at) for at in range(len(clip) + 1)])


@pytest.mark.parametrize("codec", [("-c:v", "libx264", "-bf", 0), ("-c:v", "ffv1", "-g", 1)])
def test_bunched_timestamps_do_not_drift(ffmpeg, tmp_path, codec):
    bunch = "-bsf:v", r"setts=ts=(N-max(mod(N\,5)-1\,0))*0.04/TB"
    ffmpeg(*videos.pattern(21), *codec, *bunch, tmp_path / "a.mkv")
    truth = [(n - max(n % 5 - 1, 0)) * 0.04 for n in range(21)]
    ours = times_of(tmp_path / "a.mkv")[:-1]
    np.testing.assert_allclose(ours, truth, atol=5e-4)
    assert (np.diff(ours) > 0).all()


@pytest.mark.parametrize("rate", [24_000, 30_000, 60_000])
@pytest.mark.parametrize("suffix", [".mkv", ".mp4", ".ts"])
def test_rounded_timestamps_keep_the_stated_rate(ffmpeg, tmp_path, rate, suffix):
    fps = Fraction(rate, 1001)
    source = "-f", "lavfi", "-i", f"testsrc2=s=64x48:r={fps}", "-frames:v", 60
    ffmpeg(*source, "-output_ts_offset", 0.3337, tmp_path / "rounded.mkv")
    ffmpeg("-i", tmp_path / "rounded.mkv", "-c", "copy", tmp_path / f"a{suffix}")
    np.testing.assert_allclose(times_of(tmp_path / f"a{suffix}"), np.arange(61) / float(fps))


def test_film_in_matroska_exports_at_a_constant_rate(ffmpeg, tmp_path):
    source = "-f", "lavfi", "-i", "testsrc2=s=64x48:r=24000/1001", "-frames:v", 30
    ffmpeg(*source, tmp_path / "a.mkv")
    arguments = "export", tmp_path / "a.mkv", "--backend", "cpu", "-o", tmp_path / "b.mp4"
    assert hdrplay.cli.main.main([*map(str, arguments)]) == 0
    with av.open(tmp_path / "b.mp4") as file:
        stream = file.streams.video[0]
        stamps = sorted(packet.pts * stream.time_base for packet in file.demux() if packet.size)
        assert stream.average_rate == Fraction(24_000, 1001)
    assert set(np.diff(stamps)) == {Fraction(1001, 24_000)}
