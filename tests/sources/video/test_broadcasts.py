"""Streams that change on the way, and transport streams with several programmes."""

import contextlib

import numpy as np
import pytest
import videos

from hdrplay.model.input_options import InputOptions
from hdrplay.sources.video.audio_track import AudioTrack, track_infos
from hdrplay.sources.video.clip import VideoClip

H264 = "-c:v", "libx264", "-x264-params", "keyint=6:bframes=2:b-adapt=0:scenecut=0"
HEVC = *videos.X265, "keyint=6:bframes=2:b-adapt=0:log-level=none"
MPEG2 = "-c:v", "mpeg2video", "-bf", 2, "-g", 6
HDR = "setparams=color_primaries=bt2020:colorspace=bt2020nc:color_trc="
SDR = "setparams=color_primaries=bt709:colorspace=bt709:color_trc=bt709"


def joined(ffmpeg, path, *parts, frames=10, size="64x48"):
    """A transport stream of several recordings, each with its own arguments, on one clock."""
    with path.open("wb") as file:
        for number, part in enumerate(parts):
            clock = "-output_ts_offset", 1 + number * frames / 25
            file.write(ffmpeg(*videos.pattern(frames, size), *part, *clock, "-f", "mpegts", "-"))
    return path


def there_and_back(clip):
    return [*range(len(clip)), *reversed(range(len(clip)))]


@pytest.mark.parametrize("codec", [H264, HEVC], ids=["h264", "hevc"])
@pytest.mark.parametrize("sdr", [SDR, "null"], ids=["tagged", "untagged"])
@pytest.mark.parametrize("suffix", [".ts", ".mkv"])
def test_each_frame_has_its_own_transfer(ffmpeg, tmp_path, codec, sdr, suffix):
    filters = sdr, f"format=yuv420p10le,{HDR}smpte2084", sdr, HDR + "arib-std-b67"
    path = joined(ffmpeg, tmp_path / "a.ts", *(("-vf", each, *codec) for each in filters), frames=4)
    untagged = "-color_trc", 2, "-color_primaries", 2, "-colorspace", 2
    ffmpeg("-i", path, "-c", "copy", *untagged, tmp_path / f"b{suffix}")
    with VideoClip(tmp_path / f"b{suffix}", InputOptions()) as clip:
        assert len(clip) == 16
        for at in there_and_back(clip):
            eotf = ("bt1886", "pq", "bt1886", "hlg")[at // 4]
            assert (clip[at].eotf, clip[at].needs_matrix) == (eotf, eotf != "bt1886"), at


@pytest.mark.parametrize("codec", [H264, HEVC, MPEG2], ids=["h264", "hevc", "mpeg2"])
@pytest.mark.parametrize("suffix", [".ts", ".mkv"])
def test_each_frame_has_its_own_pixel_aspect(ffmpeg, tmp_path, codec, suffix):
    shapes = "4:3", "16:9", "4:3"
    parts = (("-aspect", shape, *codec) for shape in shapes)
    path = joined(ffmpeg, tmp_path / "whole.ts", *parts, frames=7, size="80x64")
    ffmpeg("-i", path, "-c", "copy", tmp_path / f"a{suffix}")
    with VideoClip(tmp_path / f"a{suffix}", InputOptions()) as clip:
        assert len(clip) == 21
        for at in there_and_back(clip):
            expected = (16 / 15, 64 / 45, 16 / 15)[at // 7]
            assert clip[at].pixel_aspect == pytest.approx(expected, rel=1e-9), at


@pytest.mark.parametrize("suffix", [".mp4", ".mkv"])
def test_the_containers_aspect_overrides_the_streams(ffmpeg, tmp_path, suffix):
    ffmpeg(*videos.pattern(3), "-vf", "setsar=3/2", *H264, tmp_path / "coded.ts")
    ffmpeg("-i", tmp_path / "coded.ts", "-c", "copy", "-aspect", "8:3", tmp_path / f"a{suffix}")
    with VideoClip(tmp_path / f"a{suffix}", InputOptions()) as clip:
        assert [frame.pixel_aspect for frame in clip] == [2, 2, 2]


@pytest.mark.parametrize("padding", [0, 40_000], ids=["short", "longer than the probe"])
def test_picture_and_sound_follow_a_change_of_pid(ffmpeg, tmp_path, caplog, padding):
    parts = []
    for number, pid in enumerate((0x100, 0x200)):
        table = "-mpegts_start_pid", pid, "-tables_version", number
        picture = "-vf", ("null", "negate")[number], *H264
        inputs = *videos.pattern(50), *videos.beep(1.5 if number else 9, 2)
        parts.append(tmp_path / f"{number}.ts")
        ffmpeg(*inputs, *picture, *table, "-output_ts_offset", 1 + 2 * number, parts[-1])
    nulls = (b"\x47\x1f\xff\x10" + b"\xff" * 184) * padding
    (tmp_path / "a.ts").write_bytes(nulls.join(part.read_bytes() for part in parts))
    truth = np.vstack([videos.lumas(ffmpeg, part) for part in parts])
    with VideoClip(tmp_path / "a.ts", InputOptions()) as clip:
        assert (len(clip), len(clip.info.audio_tracks)) == (100, 1)
        for at in (90, 56, 10, *range(45, 55), 99):
            assert (videos.luma(clip[at]) == truth[at]).all(), at
    for start in (0, 3.2):
        with contextlib.closing(AudioTrack(tmp_path / "a.ts", 0)) as track:
            sound = np.vstack([*track.blocks(start, videos.RATE, "stereo")])
        assert videos.onset(sound[:, 0]) == pytest.approx(3.5 - start, abs=0.025)
    assert not caplog.text


@pytest.mark.parametrize("codec", [H264, HEVC, MPEG2], ids=["h264", "hevc", "mpeg2"])
@pytest.mark.parametrize("size", [188, 192, 204])
def test_no_frame_is_lost_between_pids(ffmpeg, tmp_path, codec, size):
    parts = [
        (*codec, "-vf", f"hue=b={number}", "-mpegts_start_pid", pid, "-tables_version", number)
        for number, pid in enumerate((0x100, 0x200, 0x100, 0x300))
    ]
    path = joined(ffmpeg, tmp_path / "a.ts", *parts)
    packets = np.frombuffer(path.read_bytes(), "u1").reshape(-1, 188)
    padding = {188: (0, 0), 192: (4, 0), 204: (0, 16)}[size]
    path.write_bytes(np.pad(packets, ((0, 0), padding)).tobytes())
    truth = [videos.lumas(ffmpeg, joined(ffmpeg, tmp_path / "b.ts", part)) for part in parts]
    with VideoClip(path, InputOptions()) as clip:
        assert len(clip) == 40
        for at in there_and_back(clip):
            assert (videos.luma(clip[at]) == truth[at // 10][at % 10]).all(), at
            assert clip.time(at) == pytest.approx(at / 25)


def test_a_programme_that_takes_over_is_mentioned(ffmpeg, tmp_path, caplog):
    other = *H264, "-mpegts_service_id", 7, "-mpegts_start_pid", 0x200
    with VideoClip(joined(ffmpeg, tmp_path / "a.ts", H264, other), InputOptions()) as clip:
        assert len(clip) == 10
    assert "a.ts: another programme takes over" in caplog.text


def test_sound_comes_from_the_pictures_programme(ffmpeg, tmp_path):
    small, large = videos.pattern(25), videos.pattern(25, "96x64")
    inputs = *small, *videos.beep(0.2, 1), *large, *videos.beep(0.6, 1)
    maps = "-map", 0, "-map", 1, "-map", 2, "-map", 3, "-c:a", "ac3"
    path = tmp_path / "a.ts"
    ffmpeg(*inputs, *maps, *H264, "-program", "st=0:st=1", "-program", "st=2:st=3", path)
    with VideoClip(path, InputOptions()) as clip:
        assert (clip.info.size, len(clip.info.audio_tracks)) == ((96, 64), 1)
    assert len(track_infos(path)) == 1
    with contextlib.closing(AudioTrack(path, 0)) as track:
        sound = np.vstack([*track.blocks(0, videos.RATE, "stereo")])
    assert videos.onset(sound[:, 0]) == pytest.approx(0.6, abs=0.01)


def test_a_silent_programme_borrows_no_sound(ffmpeg, tmp_path, caplog):
    inputs = *videos.pattern(25), *videos.beep(0.2, 1), "-map", 0, "-map", 1
    ffmpeg(*inputs, *H264, "-program", "st=0", "-program", "st=1", tmp_path / "a.ts")
    with VideoClip(tmp_path / "a.ts", InputOptions()) as clip:
        assert clip.audio_file() is None
    assert not caplog.text


def test_a_recording_with_no_tables(ffmpeg, tmp_path):
    whole = joined(ffmpeg, tmp_path / "whole.ts", H264, frames=50)
    packets = np.frombuffer(whole.read_bytes(), "u1").reshape(-1, 188)
    video = packets[(packets[:, 1] & 0x1F == 1) & (packets[:, 2] == 0)]  # PID 0x100
    (tmp_path / "a.ts").write_bytes(video.tobytes())
    with VideoClip(tmp_path / "a.ts", InputOptions()) as clip:
        assert (videos.luma(clip[49]) == videos.lumas(ffmpeg, whole)[49]).all()
