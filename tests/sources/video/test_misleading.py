"""Videos whose header, index, flags or timestamps mislead still give their pictures and sound."""

import contextlib
import random

import numbered
import numpy as np
import pytest
import videos
from numbered import CASES, CODECS, X264

import hdrplay
from hdrplay.sources.video.audio_track import AudioTrack


def in_any_order(count):
    return [*random.Random(1).sample(range(count), min(count, 60)), *range(count)]


def assert_as_ffmpeg_decodes(ffmpeg, path, original):
    truth = videos.lumas(ffmpeg, original, (96, 64))
    with hdrplay.open(path) as clip:
        assert len(clip) == len(truth)
        for at in in_any_order(len(truth)):
            assert (videos.luma(clip[at]) == truth[at]).all(), at


def beeps(path, start):
    """The movie times at which one begins."""
    with contextlib.closing(AudioTrack(path, 0)) as track:
        sound = np.vstack([*track.blocks(start, videos.RATE, "mono")])
    loud = np.flatnonzero(np.abs(sound[:, 0]) > 0.1) / videos.RATE
    return start + loud[np.diff(loud, prepend=-1) > 0.2]


@pytest.mark.parametrize("name", CASES)
def test_each_case_gives_its_pictures(seeking_cases, name):
    numbers, seconds = CASES[name]
    with hdrplay.open(seeking_cases / name) as clip:
        assert len(clip) == len(numbers)
        assert clip.time(len(clip)) == pytest.approx(seconds, abs=0.01)
        for at in in_any_order(len(numbers)):
            assert numbered.number(clip[at]) == numbers[at]


@pytest.mark.parametrize(
    "name", ["jump.ts", "restart.ts", "wrap.ts", "trimmed.mp4", "wrong-cues.mkv", "zero-cues.mkv"]
)
@pytest.mark.parametrize("share", [0, 0.3, 0.5615, 0.79])
def test_each_case_beeps_with_its_pictures(seeking_cases, name, share):
    numbers, seconds = CASES[name]
    due = [at / 25 for at, number in enumerate(numbers) if number % 25 == 10]
    start = share * seconds
    expected = [each for each in due if each > start]
    assert list(beeps(seeking_cases / name, start)) == pytest.approx(expected, abs=0.03)


def test_a_rate_that_is_not_stated_is_measured(seeking_cases):
    with hdrplay.open(seeking_cases / "browser.webm") as clip:
        assert clip.fps == pytest.approx(29.1, abs=0.05)


@pytest.mark.parametrize("codec", CODECS)
@pytest.mark.parametrize(("suffix", "every"), [(".mkv", 1), (".mkv", 7), (".mp4", 1), (".mp4", 7)])
def test_frames_that_are_wrongly_flagged_as_keyframes(ffmpeg, tmp_path, codec, suffix, every):
    def flag(serial, packet):
        packet.is_keyframe = serial % every == 0

    suffix = ".webm" if (codec, suffix) == ("vp8", ".mp4") else suffix
    ffmpeg(*numbered.pictures(70), *CODECS[codec], good := tmp_path / f"good{suffix}")
    assert_as_ffmpeg_decodes(ffmpeg, numbered.remuxed(good, tmp_path / f"bad{suffix}", flag), good)


def test_an_intra_frame_that_later_ones_reach_behind_is_no_keyframe(ffmpeg, tmp_path):
    def flag(serial, packet):
        packet.is_keyframe = serial in (0, 30)

    (tmp_path / "types").write_text("30 i\n")
    flicker = "-vf", "negate=enable='mod(n,2)'"  # Each frame is best predicted from two before.
    options = f"bframes=0:ref=4:scenecut=0:min-keyint=100:qpfile={tmp_path / 'types'}"
    ffmpeg(*numbered.pictures(60), *flicker, *X264, options, good := tmp_path / "good.mp4")
    assert_as_ffmpeg_decodes(ffmpeg, numbered.remuxed(good, tmp_path / "bad.mp4", flag), good)


@pytest.mark.parametrize("codec", ["h264", "open-h264", "hevc"])
@pytest.mark.parametrize("suffix", [".mp4", ".mkv"])
def test_stamps_in_decoding_order(ffmpeg, tmp_path, codec, suffix):
    ffmpeg(*numbered.pictures(70), *CODECS[codec], good := tmp_path / "good.mp4")
    restamp = "-bsf:v", "setts=ts=N*512"
    ffmpeg("-i", good, "-c", "copy", *restamp, tmp_path / f"bad{suffix}")
    assert_as_ffmpeg_decodes(ffmpeg, tmp_path / f"bad{suffix}", good)


def test_a_copy_of_a_bare_stream(ffmpeg, tmp_path):
    ffmpeg(*numbered.pictures(70), *CODECS["h264"], bare := tmp_path / "a.h264")
    ffmpeg("-i", bare, "-c", "copy", tmp_path / "a.mp4")
    with hdrplay.open(tmp_path / "a.mp4") as clip:
        first = numbered.number(clip[0])  # Its edit list may hide a few.
        assert first + len(clip) == 70
        for at in in_any_order(len(clip)):
            assert numbered.number(clip[at]) == first + at


def test_sound_follows_a_broadcasts_jumps(ffmpeg, tmp_path):
    parts = []
    for offset in (100, 5000, 20, 20):
        inputs = *videos.pattern(50), *videos.beep(0.6, 2)
        parts.append(ffmpeg(*inputs, "-output_ts_offset", offset, "-f", "mpegts", "-"))
    (path := tmp_path / "a.ts").write_bytes(b"".join(parts))
    for start in (0, 3, 4.1, 6.2):
        due = [each for each in (0.6, 2.6, 4.6, 6.6) if each > start]
        assert list(beeps(path, start)) == pytest.approx(due, abs=0.03)
    with hdrplay.open(path) as clip:
        assert clip.time(len(clip)) == pytest.approx(8)
        assert list(beeps(path, 5)) == pytest.approx([6.6], abs=0.03)  # by the clip's own scan
        assert clip[199]
