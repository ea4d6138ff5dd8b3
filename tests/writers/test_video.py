import logging

import numpy as np
import pytest
import videos

import hdrplay
from hdrplay.base.errors import Error, UsageError
from hdrplay.writers.colour_description import ColourDescription
from hdrplay.writers.video.writer import video_writer

COLOURS = np.array([[0, 0, 0], [1, 1, 1], [0.5, 0.5, 0.5], [0.9, 0.1, 0.1], [0.1, 0.8, 0.3]])


def bars(bits=8):
    picture = np.repeat(np.repeat(COLOURS[None], 32, axis=1), 64, axis=0)
    return np.rint(picture * (2**bits - 1)).astype(np.uint8 if bits == 8 else np.uint16)


def noise(width=64, height=48):
    return np.random.default_rng(1).integers(0, 256, (height, width, 3), np.uint8)


def write(path, pixels, count=2, **options):
    with video_writer(path, pixels.shape[1::-1], fps=25, **options) as add_frame:
        for index in range(count):
            add_frame(pixels, index / 25, 1 / 25)
    return path


def shown(ffmpeg, path, shape):
    """The first frame from 0 to 1, as a player that obeys the tags would show it."""
    filters = "zscale=filter=bilinear,format=gbrpf32le"
    data = ffmpeg("-i", path, "-frames:v", 1, "-vf", filters, "-f", "rawvideo", "-")
    return np.dstack(np.frombuffer(data, "<f4").reshape(3, *shape[:2])[[2, 0, 1]])


@pytest.mark.parametrize(
    ("name", "codec", "bits", "expected"),
    [
        ("a.mp4", None, 8, "h264 (High) (avc1"),
        ("a.MOV", None, 8, "yuv420p(tv"),
        ("a.mkv", None, 16, "hevc (Main 10)"),
        ("a.mp4", None, 16, "(hvc1"),
        ("a.webm", None, 8, "vp9 (Profile 0)"),
        ("a.webm", None, 16, "(Main), yuv420p10le"),
        ("a.mp4", "av1", 8, "av1"),
        ("a.mp4", "libx264", 16, "h264 (High 10)"),
        ("a.mov", "prores", 16, "prores (HQ)"),
    ],
)
def test_other_players_show_the_same_colours(ffmpeg, tmp_path, capfd, name, codec, bits, expected):
    path = write(tmp_path / name, bars(bits), codec=codec, bits=bits, quality=95)
    assert capfd.readouterr() == ("", "")
    assert expected in videos.summary(path)
    assert "bt709/bt709/iec61966-2-1" in videos.summary(path)
    error = shown(ffmpeg, path, bars().shape)[32, 16::32] - bars(bits)[32, 16::32] / (2**bits - 1)
    assert np.abs(error).max() * 255 < (2 if bits == 8 else 0.8)


def test_bt1886_is_tagged_as_ordinary_video(tmp_path):
    path = write(tmp_path / "a.mp4", bars(), colour=ColourDescription(eotf="bt1886"))
    assert "(tv, bt709, " in videos.summary(path)


def test_colour_is_not_shifted_sideways(ffmpeg, tmp_path):
    ramp = np.zeros((32, 32, 3), np.uint8)
    ramp[..., 2] = np.arange(32) * 8
    path = write(tmp_path / "a.mp4", ramp, bits=16, quality=100)
    error = shown(ffmpeg, path, ramp.shape)[..., 2] * 255 - ramp[..., 2]
    assert abs(error[:, 4:-4].mean()) < 1  # Half a pixel would make it nearly 4.


@pytest.mark.parametrize(("bits", "layout"), [(8, "rgb24"), (16, "rgb48le")])
def test_ffv1_is_lossless(ffmpeg, tmp_path, bits, layout):
    pixels = np.random.default_rng(2).integers(0, 2**bits, (33, 47, 3), f"u{bits // 8}")
    path = write(tmp_path / "a.mkv", pixels, count=1, codec="ffv1", bits=bits)
    assert ffmpeg("-i", path, "-pix_fmt", layout, "-f", "rawvideo", "-") == pixels.tobytes()


@pytest.mark.parametrize(
    ("codec", "width", "height"),
    [("h264", 66, 66), ("hevc", 66, 66), ("vp9", 65, 65), ("av1", 65, 65), ("prores", 66, 66)],
)
def test_odd_sizes_lose_no_pixel(ffmpeg, tmp_path, caplog, codec, width, height):
    pixels = np.zeros((65, 65, 3), np.uint8)
    pixels[-1], pixels[:, -1] = 255, 255
    with caplog.at_level(logging.WARNING):
        path = write(tmp_path / "a.mkv", pixels, count=1, codec=codec, quality=100)
    assert ("66x66" in caplog.text) == (width == 66)
    grey = np.frombuffer(ffmpeg("-i", path, "-pix_fmt", "gray", "-f", "rawvideo", "-"), "u1")
    np.testing.assert_allclose(grey.reshape(height, width)[:65, :65], pixels[..., 0], atol=20)


@pytest.mark.parametrize("codec", ["h264", "hevc", "vp9", "av1", "prores"])
def test_higher_quality_makes_a_larger_file(tmp_path, codec):
    low, high = (write(tmp_path / f"{q}.mkv", noise(), codec=codec, quality=q) for q in (0, 100))
    assert high.stat().st_size > 1.5 * low.stat().st_size


@pytest.mark.parametrize("name", ["a.mp4", "a.mov", "a.mkv", "a.webm"])
def test_uneven_times_are_kept(ffmpeg, tmp_path, name):
    edges = np.array([0, 0.04, 0.05, 0.3, 0.34, 0.38, 0.5, 0.52, 0.88, 0.92, 0.96, 1.0])
    with video_writer(tmp_path / name, (64, 48), fps=25) as add_frame:
        for seconds, duration in zip(edges[:-1], np.diff(edges), strict=True):
            add_frame(noise(), seconds, duration)
    np.testing.assert_allclose(videos.times(ffmpeg, tmp_path / name), edges[:-1], atol=1e-3)
    length = float(videos.summary(tmp_path / name).split(",")[0].split(":")[-1])
    assert length == pytest.approx(1, abs=0.01)


@pytest.fixture(scope="module")
def two_tracks(ffmpeg, tmp_path_factory):
    path = tmp_path_factory.mktemp("sound") / "two.mkv"
    maps = "-map", 0, "-map", 1, "-map", 2, "-metadata:s:a:1", "language=fra", "-ac:a:1", 6
    wide = "-filter:a:1", "pan=5.1(side)|c0=c0"
    inputs = *videos.pattern(100), *videos.beep(2.5), *videos.beep(2.75)
    ffmpeg(*inputs, *maps, *wide, "-c:a", "flac", path)
    return path


@pytest.mark.parametrize(
    ("name", "codec"),
    [("a.mp4", None), ("a.mkv", None), ("a.webm", None), ("a.mov", "prores"), ("a.mkv", "ffv1")],
)
def test_every_audio_track_is_cut_to_the_range(ffmpeg, tmp_path, two_tracks, name, codec):
    path = write(tmp_path / name, noise(), count=25, codec=codec, audio=two_tracks, audio_start=2)
    for track, at in enumerate((0.5, 0.75)):
        audio = videos.samples(ffmpeg, path, track)
        assert videos.onset(audio) == pytest.approx(at, abs=0.002)
        assert len(audio) / videos.RATE == pytest.approx(1, abs=0.025)
    first, second = (line for line in videos.summary(path).splitlines() if "Audio" in line)
    assert "(default)" in first
    assert "(fra)" in second
    assert "5.1" in second


@pytest.mark.parametrize(("count", "fate"), [(16, "mixed to stereo"), (4, "stereo"), (6, "as 5.1")])
def test_audio_with_no_layout_loses_no_channel(ffmpeg, tmp_path, caplog, count, fate):
    audio = videos.one_channel_at_a_time(ffmpeg, tmp_path / "a.mka", count)
    path = write(tmp_path / "a.mkv", noise(), count=40, codec="ffv1", audio=audio)
    sound = np.frombuffer(ffmpeg("-i", path, "-f", "f32le", "-"), "<f4")
    assert (np.abs(sound).reshape(count, -1).mean(axis=1) > 0.01).all()
    assert f"its {count} sound channels have no layout" in caplog.text
    assert fate in caplog.text


@pytest.mark.parametrize("name", ["a.mp4", "a.webm"])
def test_a_range_past_the_end_of_the_audio(ffmpeg, tmp_path, two_tracks, name):
    path = write(tmp_path / name, noise(), audio=two_tracks, audio_start=60)
    assert len(videos.lumas(ffmpeg, path)) == 2


def test_an_interrupted_export_leaves_the_old_file(tmp_path):
    path = tmp_path / "-a: 100%d é.mp4"
    before = write(path, noise()).read_bytes()

    def interrupt():
        with video_writer(path, (64, 48), fps=25, overwrite=True) as add_frame:
            add_frame(noise(), 0, 0.04)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupt()
    with pytest.raises(Error, match="--overwrite"):
        write(path, bars())
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [before]


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
def test_a_disk_that_fills_leaves_nothing(tmp_path, name):
    resource = pytest.importorskip("resource")
    write(tmp_path / name, noise()).unlink()  # Compiled code is cached before the limit is set.
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, limits[1]))
    try:
        with pytest.raises(Error, match=r"cannot write it.*free some space"):
            write(tmp_path / name, noise(256, 256), quality=100)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.webm", {"codec": "h264"}, "cannot hold h264; use .mp4"),
        ("a.mp4", {"codec": "prorez"}, "did you mean prores"),
        ("a.webm", {"codec": "vp9", "bits": 16}, "8 bits only"),
    ],
)
def test_wrong_choices_are_refused(tmp_path, name, options, message):
    with pytest.raises(UsageError, match=message):
        write(tmp_path / name, noise(), **options)


def test_a_quality_out_of_range_is_refused(tmp_path):
    with pytest.raises(UsageError, match="0 to 100"):
        hdrplay.save([np.ones((4, 4, 3))], tmp_path / "a.mp4", quality=101)


def test_a_size_that_the_codec_refuses(tmp_path):
    with pytest.raises(Error, match=r"cannot encode 2x2.*--size"):
        write(tmp_path / "a.mp4", noise(2, 2), codec="hevc")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("colour", [ColourDescription(), ColourDescription("rec2020", "pq", 1000)])
def test_the_last_frame_of_an_mp4_keeps_its_duration(tmp_path, colour):
    edges = np.array([0, 0.04, 0.08, 0.12, 0.16, 0.2, 0.201, 0.202, 0.32, 0.36])
    with video_writer(tmp_path / "a.mp4", (64, 48), fps=25, colour=colour, bits=16) as add_frame:
        for seconds, duration in zip(edges[:-1], np.diff(edges), strict=True):
            add_frame(noise().astype(np.uint16), seconds, duration)
    assert "00:00:00.36," in videos.summary(tmp_path / "a.mp4")
