"""Every index gives the frame that ffmpeg shows there, however it is reached."""

import random
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import videos

from hdrplay.base import notices
from hdrplay.base.errors import Error, FrameError
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.video.clip import VideoClip
from hdrplay.sources.video.container import index
from hdrplay.sources.video.conversion import planes
from hdrplay.sources.video.decoding import decoder
from hdrplay.sources.video.decoding.codec import Codec

JITTER = "settb=1/1000,setpts='N*40+mod(N*N,7)*5+trunc(N/20)*300'"
UNEVEN = "-vf", JITTER, "-fps_mode", "passthrough", "-enc_time_base", "1/1000"
X264 = "-c:v", "libx264", "-x264-params"
H264 = *X264, "keyint=12:bframes=3:b-adapt=0:scenecut=0"
OPEN_H264 = *X264, "keyint=14:bframes=3:b-adapt=0:scenecut=0:open-gop=1"
OPEN_HEVC = *videos.X265, "keyint=14:bframes=3:b-adapt=0:open-gop=1:log-level=none"
KINDS = {
    "uneven.mp4": (*UNEVEN, *H264),
    "uneven.mkv": (*UNEVEN, *OPEN_HEVC),
    "open.mp4": OPEN_HEVC,
    "open.mov": OPEN_H264,
    "open.ts": (*OPEN_HEVC, "-output_ts_offset", 1000),
    "wrapping.m2ts": (*H264, "-output_ts_offset", 2**33 / 90_000 - 2.5),
    "fragments.mp4": (*H264, "-movflags", "frag_keyframe+empty_moov"),
    "live.mkv": (*H264, "-live", 1),
    "refresh.mp4": (*X264, "keyint=12:intra-refresh=1:bframes=0"),
    "vp9.webm": ("-c:v", "libvpx-vp9", "-g", 16, "-cpu-used", 8),
    "av1.mp4": ("-c:v", "libaom-av1", "-g", 16, "-cpu-used", 8, "-usage", "realtime"),
    "ffv1.mkv": ("-c:v", "ffv1"),
    "mpeg2.mpg": ("-c:v", "mpeg2video", "-bf", 2, "-g", 12),
    "b-frames.avi": H264,
    "bare.hevc": OPEN_HEVC,
}


def make(ffmpeg, folder, name, frames=70):
    ffmpeg(*videos.pattern(frames), *KINDS[name], folder / name)
    return folder / name


def assert_exact(path, truth):
    order = list(range(len(truth)))
    shuffled = random.Random(1).sample(order, len(order))
    with VideoClip(path, InputOptions()) as clip:
        assert len(clip) == len(truth)
        for at in (*order, *reversed(order), *shuffled):
            assert (videos.luma(clip.read(at)) == truth[at]).all(), at


@pytest.fixture(scope="module")
def movie(ffmpeg, tmp_path_factory):
    path = make(ffmpeg, tmp_path_factory.mktemp("movie"), "uneven.mp4", 200)
    return path, videos.lumas(ffmpeg, path)


@pytest.fixture
def seeks(monkeypatch):
    """The indices that decoders have had to seek for."""
    found, seek = [], decoder.Decoder._seek

    def counted(self, at, table):
        found.append(at)
        seek(self, at, table)

    monkeypatch.setattr(decoder.Decoder, "_seek", counted)
    return found


@pytest.mark.parametrize("name", KINDS)
def test_seeking_gives_what_playing_gives(ffmpeg, tmp_path, capfd, caplog, name):
    path = make(ffmpeg, tmp_path, name)
    assert_exact(path, videos.lumas(ffmpeg, path))
    with VideoClip(path, InputOptions()) as clip:
        ours = [clip.time(at) for at in range(len(clip))]
        assert [clip.index_at(seconds) for seconds in ours] == list(range(70))
        assert [clip.index_at(seconds - 0.001) for seconds in ours[1:]] == list(range(69))
    truth = videos.times(ffmpeg, path) if "uneven" in name else np.arange(70) / 25
    np.testing.assert_allclose(ours, truth, atol=1e-5)
    assert capfd.readouterr() == ("", "")
    assert not caplog.text


@pytest.mark.parametrize("name", ["uneven.mp4", "open.mp4", "uneven.mkv", "open.ts", "vp9.webm"])
def test_a_seek_does_not_go_back_to_the_start(ffmpeg, tmp_path, monkeypatch, name):
    opened, open_file = [], decoder.Decoder._open
    with VideoClip(make(ffmpeg, tmp_path, name), InputOptions()) as clip:
        monkeypatch.setattr(decoder.Decoder, "_open", lambda d: opened.append(d) or open_file(d))
        for at in range(69, 20, -1):
            clip.read(at)
        assert all(at - 16 < clip.keyframe_before(at) <= at for at in range(70))
    assert len(opened) == len(set(opened))


def test_an_edit_list_hides_the_frames_before_a_cut(ffmpeg, tmp_path):
    whole = make(ffmpeg, tmp_path, "open.mp4")
    ffmpeg("-ss", 0.8, "-i", whole, "-c", "copy", tmp_path / "cut.mp4")
    assert_exact(tmp_path / "cut.mp4", videos.lumas(ffmpeg, whole)[20:])


def test_a_broadcast_joined_halfway(ffmpeg, tmp_path):
    whole = make(ffmpeg, tmp_path, "open.ts")
    data = whole.read_bytes()
    (tmp_path / "late.ts").write_bytes(data[len(data) // 188 // 3 * 188 :])
    with VideoClip(tmp_path / "late.ts", InputOptions()) as clip:
        count = len(clip)
    assert count in (28, 42)  # from the next keyframe, without the frames that lead it
    assert_exact(tmp_path / "late.ts", videos.lumas(ffmpeg, whole)[-count:])


def test_joined_recordings_play_one_after_the_other(ffmpeg, tmp_path):
    parts = tmp_path / "a.ts", tmp_path / "b.ts"
    ffmpeg(*videos.pattern(30), *H264, parts[0])
    ffmpeg(*videos.pattern(30), "-vf", "negate", *H264, parts[1])
    (tmp_path / "both.ts").write_bytes(b"".join(part.read_bytes() for part in parts))
    assert_exact(tmp_path / "both.ts", np.vstack([videos.lumas(ffmpeg, part) for part in parts]))
    with VideoClip(tmp_path / "both.ts", InputOptions()) as clip:
        assert clip.time(len(clip)) == pytest.approx(60 / 25)


def test_hidden_reference_frames_are_not_counted(ffmpeg, tmp_path):
    encode = *videos.pattern(60), "-c:v", "libvpx", "-auto-alt-ref", 1, "-lag-in-frames", 16
    log = "-passlogfile", tmp_path / "log"
    ffmpeg(*encode, *log, "-pass", 1, "-f", "null", "-")
    ffmpeg(*encode, *log, "-pass", 2, tmp_path / "a.webm")
    with VideoClip(tmp_path / "a.webm", InputOptions()) as clip:
        assert len([*clip]) == 60
        for at, truth in enumerate(videos.lumas(ffmpeg, tmp_path / "a.webm")):
            assert (videos.luma(clip.read(clip.index_at(at / 25 + 0.01))) == truth).all()


def test_reading_forward_never_seeks(movie, seeks):
    with VideoClip(movie[0], InputOptions()) as clip:
        for at in (*range(50), 49, *range(50, 200, 5)):
            clip.read(at)
    assert seeks == []


def test_three_readers_seek_once_each(movie, seeks):
    with VideoClip(movie[0], InputOptions()) as clip:
        for step in range(40):
            for start in (0, 70, 140):
                clip.read(start + step)
    assert seeks == [70, 140]


def test_many_threads(movie):
    path, truth = movie
    order = random.Random(2).choices(range(200), k=300)
    with VideoClip(path, InputOptions()) as clip, ThreadPoolExecutor(6) as threads:
        frames = list(threads.map(clip.read, order))
    assert (np.array([videos.luma(frame) for frame in frames]) == truth[order]).all()
    with pytest.raises(Error, match="closed"):
        clip.read(0)


def test_it_plays_before_the_index_is_whole(movie, monkeypatch):
    go_on, packets_of = threading.Event(), index.packets_of

    def slow(*arguments):
        for serial, packet in enumerate(packets_of(*arguments)):
            assert serial < 100 or go_on.wait(30)
            yield packet

    monkeypatch.setattr(index, "packets_of", slow)
    with VideoClip(movie[0], InputOptions()) as clip:
        assert (videos.luma(clip[50]) == movie[1][50]).all()
        assert not clip.is_indexed()
        assert clip.index_at(1e6) < clip.known_length() < 100
        assert clip.time(150) > clip.time(50)
        go_on.set()
        assert (len(clip), clip.is_indexed(), clip.has(200)) == (200, True, False)
        with pytest.raises(FrameError, match="frame 200"):
            clip.read(200)


def test_a_long_wait_for_the_scan_tells_its_progress(movie, monkeypatch):
    go_on, packets_of, told = threading.Event(), index.packets_of, []

    def slow(*arguments):
        for serial, packet in enumerate(packets_of(*arguments)):
            assert serial < 150 or go_on.wait(30)
            yield packet

    monkeypatch.setattr(index, "packets_of", slow)
    monkeypatch.setattr("hdrplay.sources.video.clip._PATIENCE", 0.01)
    with VideoClip(movie[0], InputOptions()) as clip:
        assert clip.has(110)
        with notices.listening(lambda notice: (told.append(notice.text), go_on.set())):
            assert len(clip) == 200
    assert re.fullmatch(r"uneven.mp4: counting its frames: [3-7]\d%", told[0])


def test_fps_retimes(movie):
    with (
        VideoClip(movie[0], InputOptions(fps=10)) as clip,
        VideoClip(movie[0], InputOptions()) as plain,
    ):
        assert (clip.time(len(clip)), clip.index_at(3.05), clip.fps) == (20, 30, 10)
        assert len({clip.identity(0), clip.identity(1), plain.identity(0)}) == 3


@pytest.mark.parametrize("name", ["uneven.mp4", "open.mp4", "open.mov", "open.ts", "uneven.mkv"])
def test_skipping_what_nothing_refers_to_changes_no_other_frame(
    ffmpeg, tmp_path, name, monkeypatch
):
    path = make(ffmpeg, tmp_path, name)
    truth = videos.lumas(ffmpeg, path)
    listing = "-fps_mode", "passthrough", "-f", "framecrc", "-"
    lines = ffmpeg("-skip_frame", "noref", "-i", path, *listing).splitlines()
    references = sum(not line.startswith(b"#") for line in lines)
    decode, decoded = Codec.decode, []

    def counting(*arguments, **keywords):
        pictures = decode(*arguments, **keywords)
        decoded.extend(picture.pts for picture in pictures)
        return pictures

    with VideoClip(path, InputOptions()) as clip:
        spare = set(filter(clip.is_disposable, range(len(clip))))
        assert len(truth) - len(spare) == references < 0.7 * len(truth)
        monkeypatch.setattr(Codec, "decode", counting)
        clip.will_skip(spare)
        for at in sorted(set(range(len(truth))) - spare):
            assert (videos.luma(clip.read(at)) == truth[at]).all(), at
        assert len(decoded) < references + len(spare) / 2
        for at in range(len(truth)):  # The hint may prove wrong.
            assert (videos.luma(clip.read(at)) == truth[at]).all(), at


def test_frames_borrow_only_so_much_of_the_decoders_pool(movie, monkeypatch):
    path, truth = movie
    with VideoClip(path, InputOptions()) as clip:
        monkeypatch.setattr(planes, "_MOST_LENT", 5)

        def borrowed(frames):
            return sum(not np.shares_memory(*(p.base for p in f.pixels.planes[:2])) for f in frames)

        frames = [clip.read(at) for at in range(20)]
        assert borrowed(frames) == 5
        assert all((videos.luma(frame) == truth[at]).all() for at, frame in enumerate(frames))
        del frames
        assert borrowed([clip.read(20)]) == 1


def test_two_readers_on_one_thread_keep_a_decoder_each(ffmpeg, tmp_path, seeks):
    with VideoClip(make(ffmpeg, tmp_path, "open.mp4"), InputOptions()) as clip:
        for at in range(10):
            clip.read_for(at, "playhead")
            clip.read_for(at + 50, "meter")
    assert seeks == [50]
