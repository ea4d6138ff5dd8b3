"""Files that are damaged, misnamed, or more than a plain movie."""

import contextlib
import random
import shutil
import socket

import av
import pytest
import videos

from hdrplay.base.errors import Error, FrameError
from hdrplay.model.input_options import InputOptions
from hdrplay.sources.video.clip import VideoClip
from hdrplay.sources.video.decoding import decoder, hardware

H264 = "-c:v", "libx264", "-g", 10, "-sc_threshold", 0
SIZES = "64x48", "96x64"


@pytest.fixture(scope="module")
def movie(ffmpeg, tmp_path_factory):
    path = tmp_path_factory.mktemp("movie") / "a.mp4"
    ffmpeg(*videos.pattern(60), *H264, "-movflags", "faststart", path)
    return path


def places(path):
    """Each packet's position and size."""
    with av.open(str(path)) as container:
        return [(packet.pos, packet.size) for packet in container.demux(video=0) if packet.size]


@pytest.mark.parametrize("name", ["-a: 100%d [é] 映画.MP4", "concat:a.mp4", "wrong.txt", "bare"])
def test_any_name_opens(movie, tmp_path, monkeypatch, name):
    shutil.copy(movie, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    with VideoClip((tmp_path / name).relative_to(tmp_path), InputOptions()) as clip:
        assert (len(clip), clip.name) == (60, name)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.mp4", b"", "is empty"),
        ("a.txt", b"Some notes about the shot.\n" * 99, "not a picture or video"),
        ("a.mkv", random.Random(0).randbytes(9999), "it is damaged"),
        ("a.wav", b"RIF", "it is damaged"),
        ("a", b"RIFF\0\0\0\0AVI LIST", "damaged"),
        ("a.mov", b"\0\0\0\x14ftypqt  \0\0\0\0qt  \0\0\0\0mdat" + bytes(99), "never written"),
        ("a.mp4", None, "no such file"),
    ],
    ids=["empty", "text", "noise", "sound", "nameless", "unfinished", "absent"],
)
def test_what_is_no_video_gets_one_line(tmp_path, capfd, name, content, message):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(Error, match=f"{name}: .*{message}.*; "):
        VideoClip(tmp_path / name, InputOptions())
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n"),
        ("a.mp4", "ffconcat version 1.0\nfile '{}'\n"),
    ],
    ids=["hls", "concat"],
)
def test_a_playlist_is_not_followed(movie, tmp_path, name, text):
    shutil.copy(movie, tmp_path / "part.mp4")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        for target in ("part.mp4", f"http://127.0.0.1:{listener.getsockname()[1]}/part.mp4"):
            (tmp_path / name).write_text(text.format(target))
            with pytest.raises(Error, match="playlist"):
                VideoClip(tmp_path / name, InputOptions())
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_cover_art_is_not_the_picture(ffmpeg, movie, tmp_path):
    art = *videos.pattern(1, "128x128"), "-map", 1, "-c:v", "mjpeg", "-disposition:v:0"
    ffmpeg(*videos.beep(0, 1), *art, "attached_pic", "-map", 0, tmp_path / "song.m4a")
    with pytest.raises(Error, match=r"no picture.*--audio"):
        VideoClip(tmp_path / "song.m4a", InputOptions())
    maps = "-map", 0, "-map", 1, "-c", "copy", "-timecode", "01:00:00:00"
    ffmpeg("-i", tmp_path / "song.m4a", "-i", movie, *maps, tmp_path / "a.mp4")
    with VideoClip(tmp_path / "a.mp4", InputOptions()) as clip:
        assert (clip.info.size, len(clip)) == ((64, 48), 60)
        assert clip.info.audio_tracks == ("aac, mono",)
        assert clip.audio_file() == tmp_path / "a.mp4"
    with VideoClip(tmp_path / "a.mp4", InputOptions(fps=50)) as clip:
        assert clip.audio_file() is None


def test_a_title_that_is_not_utf8(ffmpeg, movie, tmp_path):
    path = tmp_path / "a.mkv"
    ffmpeg("-i", movie, *videos.beep(0, 1), "-metadata:s:a", "title=Cafe", "-c:a", "flac", path)
    path.write_bytes(path.read_bytes().replace(b"Cafe", b"Caf\xe9"))
    with VideoClip(path, InputOptions()) as clip:
        assert clip.info.audio_tracks[0].encode().startswith(b"Caf")


@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".ts"])
def test_a_file_cut_short_plays_what_is_there(ffmpeg, movie, tmp_path, caplog, suffix):
    path = tmp_path / f"a{suffix}"
    ffmpeg("-i", movie, "-c", "copy", "-movflags", "faststart", path)
    position, size = places(path)[30]
    path.write_bytes(path.read_bytes()[: position + size // 2 | 1])
    with VideoClip(path, InputOptions()) as clip:
        assert [videos.luma(frame).tolist() for frame in clip] == (
            videos.lumas(ffmpeg, movie)[:30].tolist()
        )
    assert caplog.text.count("cut short") == 1


def test_a_damaged_frame_is_named_and_the_rest_play(ffmpeg, movie, tmp_path, capfd):
    data = bytearray(movie.read_bytes())
    position, size = places(movie)[20]
    data[position : position + size] = b"\xff" * size
    (tmp_path / "a.mp4").write_bytes(data)
    truth = videos.lumas(ffmpeg, movie)
    with VideoClip(tmp_path / "a.mp4", InputOptions()) as clip:
        for _ in range(2):
            with pytest.raises(FrameError, match=r"a\.mp4: frame 20: \w"):
                clip.read(20)
            for at in (*range(30, 60), *range(17)):  # Those waiting to be shown go with it.
                assert (videos.luma(clip.read(at)) == truth[at]).all()
    assert capfd.readouterr() == ("", "")


@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".ts"])
def test_random_damage_raises_only_our_errors(ffmpeg, movie, tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    ffmpeg("-i", movie, "-c", "copy", path)
    whole, chance, read = path.read_bytes(), random.Random(3), 0
    for _ in range(12):
        data = bytearray(whole)
        for _ in range(30):
            data[chance.randrange(len(data))] = chance.randrange(256)
        path.write_bytes(data)
        with contextlib.suppress(Error), VideoClip(path, InputOptions()) as clip:
            for at in chance.choices(range(len(clip)), k=8):
                with contextlib.suppress(FrameError):
                    read += clip.read(at).size == (64, 48)
    assert read > 20


def test_the_size_may_change(ffmpeg, tmp_path):
    parts = (ffmpeg(*videos.pattern(5, size), *H264, "-f", "mpegts", "-") for size in SIZES)
    (tmp_path / "a.ts").write_bytes(b"".join(parts))
    with VideoClip(tmp_path / "a.ts", InputOptions()) as clip:
        assert [clip[at].rgb().shape for at in (9, 0, 5)] == [(64, 96, 3), (48, 64, 3), (64, 96, 3)]


def test_hardware_is_trusted_only_if_it_keeps_every_bit(ffmpeg, tmp_path):
    deep = "-vf", "format=yuv420p10le,gblur", "-c:v", "ffv1"
    ffmpeg(*videos.pattern(1), *deep, tmp_path / "a.mkv")
    with contextlib.closing(decoder.Decoder(tmp_path / "a.mkv")) as software:
        truth = software.first_picture()
    assert hardware.same_pixels(truth.reformat(format="p010le"), truth)
    assert not hardware.same_pixels(truth.reformat(format="nv12"), truth)
    assert not hardware.same_pixels(truth.reformat(format="nv12").reformat(format="p010le"), truth)


def test_large_video_plays_with_or_without_hardware(ffmpeg, tmp_path, capfd):
    ffmpeg(*videos.pattern(2, "2560x1440"), *H264, "-preset", "ultrafast", tmp_path / "a.mp4")
    with VideoClip(tmp_path / "a.mp4", InputOptions()) as clip:
        truth = videos.lumas(ffmpeg, tmp_path / "a.mp4", (2560, 1440))
        assert (videos.luma(clip[1]) == truth[1]).all()
    assert capfd.readouterr() == ("", "")
