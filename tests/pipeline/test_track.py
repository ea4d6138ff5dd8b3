"""Which of B's frames goes with each of A's."""

import numpy as np
import pytest
import videos

import hdrplay
from hdrplay.pipeline.track import matching_index


def clock(ffmpeg, path, rate, seconds=1):
    """Each frame's grey tells its time."""
    source = f"color=s=64x48:r={rate}:d={seconds},geq=lum=20+200*T:cb=128:cr=128"
    ffmpeg("-f", "lavfi", "-i", source, "-qp", 0, path)
    return path


@pytest.mark.parametrize("rates", [(25, 50), (50, 25), (24, 30), (24, "24000/1001"), (25, 25)])
def test_two_videos_show_the_same_moment(ffmpeg, tmp_path, caplog, rates):
    a, b = clock(ffmpeg, tmp_path / "a.mp4", rates[0]), clock(ffmpeg, tmp_path / "b.mkv", rates[1])
    out = tmp_path / "both.mkv"
    hdrplay.save(a, out, compare=b, compare_mode="side", codec="ffv1", backend="cpu", dither=False)
    data = ffmpeg("-i", out, "-pix_fmt", "gray", "-f", "rawvideo", "-")
    left, right = np.frombuffer(data, "u1").reshape(-1, 48, 128)[:, 24, [32, 96]].T.astype(float)
    behind = (left - right) / (200 * 255 / 219)  # seconds
    assert len(behind) == rates[0]
    assert behind.min() > -0.007
    assert behind.max() < 1 / (23.976 if isinstance(rates[1], str) else rates[1]) + 0.007
    assert not caplog.messages


def test_offsets_ends_slices_and_sequences(ffmpeg, tmp_path):
    slow, fast = clock(ffmpeg, tmp_path / "a.mp4", 25), clock(ffmpeg, tmp_path / "b.mkv", 50, 0.5)
    ffmpeg("-i", fast, "-start_number", 0, tmp_path / "f.%d.png")
    with hdrplay.open(slow) as a, hdrplay.open(fast) as b:
        assert matching_index(a, b, 3, 1) == (7, False)
        assert matching_index(a, b, 0, -1) == (0, True)
        assert [matching_index(a, b, at, 0) for at in (12, 13)] == [(24, False), (24, True)]
        assert matching_index(a, b, 15, -10) == (20, False)
        assert matching_index(a[5:], b[4:], 1, 0) == (8, False)
        assert matching_index(a[20:], b, 1, 0) == (2, False)
        stills = hdrplay.open(tmp_path / "f.#.png", fps=50)
        assert matching_index(a, stills, 3, 0) == (3, False)
    with hdrplay.open(slow, fps=25) as a, hdrplay.open(fast, fps=25) as b:
        assert matching_index(a, b, 3, 0) == (3, False)


def test_a_dropped_frame_leaves_the_rest_in_step(ffmpeg, tmp_path):
    dropping = "-vf", "select='not(eq(n,5))'", "-fps_mode", "passthrough"
    ffmpeg(*videos.pattern(25), tmp_path / "a.mp4")
    ffmpeg(*videos.pattern(25), *dropping, tmp_path / "b.mkv")
    with hdrplay.open(tmp_path / "a.mp4") as a, hdrplay.open(tmp_path / "b.mkv") as b:
        assert [matching_index(a, b, at, 0)[0] for at in (4, 5, 6, 24)] == [4, 4, 5, 23]
