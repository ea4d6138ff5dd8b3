import contextlib

import numpy as np
import pytest
import videos

from hdrplay.base.errors import Error
from hdrplay.sources.video.audio_track import AudioTrack, track_infos


def heard(track, start):
    return np.vstack([*track.blocks(start, videos.RATE, "stereo")])


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("a.mp4", ("-c:a", "aac", "-ar", 44_100)),
        ("a.mkv", ("-c:a", "flac", "-output_ts_offset", 7)),
        ("a.mkv", ("-c:a", "libopus")),
        ("a.ts", ("-c:a", "ac3", "-output_ts_offset", 1000)),
    ],
)
def test_audio_lines_up_with_the_picture_from_any_start(ffmpeg, tmp_path, name, arguments):
    picture = "-c:v", "libx264", "-g", 10
    ffmpeg(*videos.pattern(100), *videos.beep(3), *picture, *arguments, tmp_path / name)
    with contextlib.closing(AudioTrack(tmp_path / name, 0)) as track:
        for start in (0, 2.9, 0.5, 1.75, -1):
            assert videos.onset(heard(track, start)[:, 0]) == pytest.approx(3 - start, abs=0.002)
        assert not [*track.blocks(60, videos.RATE, "stereo")]


@pytest.mark.parametrize(("picture_delay", "audio_delay"), [(0.4, 0), (0, 0.4)])
def test_time_counts_from_the_first_picture(ffmpeg, tmp_path, picture_delay, audio_delay):
    picture = "-itsoffset", picture_delay, *videos.pattern(50)
    audio = "-itsoffset", audio_delay, *videos.beep(1, 2)
    ffmpeg(*picture, *audio, "-c:a", "flac", "-fps_mode", "passthrough", tmp_path / "a.mkv")
    with contextlib.closing(AudioTrack(tmp_path / "a.mkv", 0)) as track:
        at = videos.onset(heard(track, 0)[:, 0])
    assert at == pytest.approx(1 + audio_delay - picture_delay, abs=0.002)


@pytest.mark.parametrize("name", ["a.wav", "a.mp3", "a.flac", "a.ogg", "a.m4a"])
def test_a_file_of_audio_alone(ffmpeg, tmp_path, name):
    ffmpeg(*videos.beep(3), tmp_path / name)
    with contextlib.closing(AudioTrack(tmp_path / name, 0)) as track:
        for start in (2.5, 0):
            assert videos.onset(heard(track, start)[:, 0]) == pytest.approx(3 - start, abs=0.002)


def test_a_gap_is_filled_with_silence(ffmpeg, tmp_path):
    gap = "-af", "aselect='not(between(t,1,2))'", "-c:a", "flac", "-frame_size", 1024
    ffmpeg(*videos.beep(3), *gap, tmp_path / "a.mka")
    with contextlib.closing(AudioTrack(tmp_path / "a.mka", 0)) as track:
        assert videos.onset(heard(track, 0)[:, 0]) == pytest.approx(3, abs=0.002)


def test_surround_is_mixed_down_at_its_own_level(ffmpeg, tmp_path):
    wave = "sin(2*PI*500*t)"
    channels = "|".join([wave, "0", wave, "0", wave, "0"])  # left, centre and left surround
    ffmpeg("-f", "lavfi", "-i", f"aevalsrc={channels}:c=5.1:s=48000:d=0.1", tmp_path / "a.wav")
    with contextlib.closing(AudioTrack(tmp_path / "a.wav", 0)) as track:
        left, right = heard(track, 0).T
    np.testing.assert_allclose(left / 2.4142, np.sin(2 * np.pi * np.arange(4800) / 96), atol=1e-3)
    np.testing.assert_allclose(right, left * 0.7071 / 2.4142, atol=1e-3)


def test_tracks_are_in_the_files_order(ffmpeg, tmp_path):
    second = "-disposition:a:0", 0, "-disposition:a:1", "default", "-metadata:s:a:1", "language=deu"
    inputs = *videos.beep(0.2, 1), *videos.beep(0.6, 1), "-map", 0, "-map", 1
    ffmpeg(*inputs, *second, "-c:a", "flac", tmp_path / "a.mka")
    assert [(each.label, each.is_default) for each in track_infos(tmp_path / "a.mka")] == [
        ("flac, mono", False),
        ("German, flac, mono", True),
    ]
    with contextlib.closing(AudioTrack(tmp_path / "a.mka", 1)) as track:
        assert videos.onset(heard(track, 0)[:, 0]) == pytest.approx(0.6, abs=0.002)


def test_no_audio_is_an_error(ffmpeg, tmp_path):
    ffmpeg(*videos.pattern(1), tmp_path / "a.mp4")
    with pytest.raises(Error, match=r"a\.mp4: it has no sound"):
        track_infos(tmp_path / "a.mp4")


@pytest.mark.parametrize(
    ("count", "codec"), [(3, "pcm_u8"), (6, "pcm_s24le"), (8, "pcm_f32le"), (16, "pcm_s16le")]
)
def test_every_channel_is_heard_where_there_is_no_layout(ffmpeg, tmp_path, count, codec):
    path = videos.one_channel_at_a_time(ffmpeg, tmp_path / "a.mka", count, codec)
    with contextlib.closing(AudioTrack(path, 0)) as track:
        levels = heard(track, 0).reshape(count, -1, 2).std(axis=1)
    gains = np.array([[1, 0], [0, 1], *[[0.7071, 0.7071]] * (count - 2)])
    np.testing.assert_allclose(levels, 0.5 * 0.7071 * gains / gains[:, 0].sum(), atol=0.003)


def test_the_compression_that_ac3_suggests_is_left_off(ffmpeg, tmp_path):
    """FFmpeg's encoder suggests none, so a gain of −6 dB is put in each frame, for its padding."""
    path, size, flag = tmp_path / "a.ac3", 2560, 67  # bytes in a frame; the bit `dynrnge`
    ffmpeg(*videos.beep(0.2, 0.5), "-b:a", "640k", path)
    frames = np.unpackbits(np.fromfile(path, np.uint8).reshape(-1, size), axis=1)
    frames[:, flag] = 1
    gain = np.tile(np.unpackbits(np.uint8(0b11100000)), (len(frames), 1))
    np.packbits(np.hstack([frames[:, : flag + 1], gain, frames[:, flag + 1 : -8]])).tofile(path)
    assert videos.samples(ffmpeg, path).max() == pytest.approx(0.25, abs=0.03)
    with contextlib.closing(AudioTrack(path, 0)) as track:
        for start in 0, 0.1:  # The second opens the file again.
            mono = np.vstack([*track.blocks(start, videos.RATE, "mono")])
            assert mono.max() == pytest.approx(0.5, abs=0.05)
