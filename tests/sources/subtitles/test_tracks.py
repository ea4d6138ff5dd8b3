"""Subtitles and chapters inside a movie, as FFmpeg writes them, and PGS as FFmpeg draws it."""

import av
import numpy as np
import pytest
from subtitle_files import PALETTE, display_set, grey_movie, shown, sign, written

import hdrplay
from hdrplay.base.errors import Error
from hdrplay.model.subtitles import TrackInfo
from hdrplay.sources.subtitles import files
from hdrplay.sources.video.subtitle_streams import _DvbStream, _DvdStream


@pytest.mark.parametrize(
    ("name", "codec"),
    [("a.mkv", "srt"), ("a.mkv", "ass"), ("a.mkv", "webvtt"), ("a.mp4", "mov_text")],
)
def test_text_tracks_count_from_the_first_frame(ffmpeg, tmp_path, name, codec):
    srt = written(tmp_path / "text.srt")
    arguments = "-c:s", codec, "-output_ts_offset", 3, "-metadata:s:s", "language=fra"
    with hdrplay.open(grey_movie(ffmpeg, tmp_path / name, *arguments, inputs=[srt])) as clip:
        (track,) = clip.subtitle_tracks()
        assert track.info.label.startswith("French, ")
        assert shown(track, 0.41) == shown(track, 0.79) == ["Plain and *slanted*|second line"]
        assert shown(track, 0.39) == shown(track, 0.81) == []
        assert shown(track, 1.2) == ["^" * (codec in ("srt", "ass")) + "At the top"]
        assert len(clip) == 50


def test_webvtt_keeps_its_placement_in_matroska(ffmpeg, tmp_path):
    vtt = written(tmp_path / "text.vtt", "WEBVTT\n\n00:00.000 --> 00:01.000 line:0\nUp\n")
    with hdrplay.open(grey_movie(ffmpeg, tmp_path / "a.mkv", inputs=[vtt])) as clip:
        assert shown(clip.subtitle_tracks()[0], 0.5) == ["^Up"]


def test_chapters(ffmpeg, tmp_path):
    marks = (0, 1001, "title=Dawn"), (1001, 1502, "title=Été"), (1502, 2000, "")
    blocks = (f"[CHAPTER]\nTIMEBASE=1/1000\nSTART={a}\nEND={b}\n{title}\n" for a, b, title in marks)
    listing = written(tmp_path / "chapters.txt", ";FFMETADATA1\n" + "".join(blocks))
    plain = grey_movie(ffmpeg, tmp_path / "plain.mkv", rate="24000/1001")
    for name in ("a.mkv", "a.mp4"):
        ffmpeg("-i", plain, "-i", listing, "-map_chapters", 1, "-c", "copy", tmp_path / name)
        with hdrplay.open(tmp_path / name) as clip:
            assert len(clip) == 48
            assert clip.chapters() == [(0, "Dawn"), (24, "Été"), (36, "Chapter 3")]
            assert not clip.subtitle_tracks()


def test_a_chapter_starts_at_the_nearest_frame_of_a_delayed_picture(ffmpeg, tmp_path):
    marks = (f"[CHAPTER]\nTIMEBASE=1/1\nSTART={at}\nEND={at + 1}\n" for at in (0, 1))
    listing = written(tmp_path / "chapters.txt", ";FFMETADATA1\n" + "".join(marks))
    plain, film = grey_movie(ffmpeg, tmp_path / "plain.mkv", rate=24), tmp_path / "film.mkv"
    ffmpeg("-itsoffset", 0.006, "-i", plain, "-i", listing, "-map_chapters", 1, "-c", "copy", film)
    with hdrplay.open(film) as clip:
        assert len(clip) == 48
        assert [each.first for each in clip.chapters()] == [0, 24]


@pytest.fixture
def sup(tmp_path):
    """A sign, the same in other colours, a gap, and another sign."""
    green = (*PALETTE[:3], (150, 60, 70, 255), PALETTE[4])
    sets = (
        display_set(0.4, sign()), display_set(1.6, sign(), palette=green, new=False),
        display_set(2.0), display_set(2.4, sign(90, 30), at=(10, 4)), display_set(2.8),
    )  # fmt: skip
    (tmp_path / "signs.sup").write_bytes(b"".join(sets))
    return tmp_path / "signs.sup"


def over_grey(track, seconds):
    track.load(seconds)
    picture = np.full((180, 320, 3), 128.0)
    for cue in track.cues(seconds, seconds):
        for pixels, left, top, _ in cue.read():
            under = picture[top:, left:][: len(pixels), : pixels.shape[1]]
            under += (pixels[..., :3] - under) * (pixels[..., 3:] / 255)
    return picture


@pytest.mark.parametrize("name", ["signs.sup", "a.mkv", "a.m2ts"])
def test_pgs_is_what_ffmpeg_draws(ffmpeg, tmp_path, sup, name):
    movie = grey_movie(ffmpeg, tmp_path / "a.mkv", seconds=3, inputs=[sup])
    drawing = "-filter_complex", "[0:v]format=rgb24[v];[v][0:s]overlay=format=rgb"
    raw = ffmpeg("-i", movie, *drawing, "-r", 25, "-pix_fmt", "rgb24", "-f", "rawvideo", "-")
    expected = np.frombuffer(raw, np.uint8).reshape(-1, 180, 320, 3)
    assert expected[45].std() > 5
    if name == "a.m2ts":
        movie = grey_movie(ffmpeg, tmp_path / name, seconds=3, inputs=[sup])
    with hdrplay.open(movie) as clip:
        track = files.named(sup) if name == sup.name else clip.subtitle_tracks()[0]
        for index in (65, 45, 5, 12, 55, 72):
            assert np.abs(over_grey(track, index / 25) - expected[index]).max() <= 2, index


def test_a_sup_file_that_is_cut_short_shows_what_it_has(sup, caplog):
    whole = over_grey(files.named(sup), 0.5)
    sup.write_bytes(sup.read_bytes()[:-60])
    track = files.named(sup)
    assert np.array_equal(over_grey(track, 0.5), whole)
    assert not track.cues(2.5, 99)
    assert "signs.sup: it is damaged at byte" in caplog.text


def test_no_damage_to_pgs_gives_a_traceback(sup):
    good, random, refused = sup.read_bytes(), np.random.default_rng(0), 0
    for _ in range(300):
        data = bytearray(good)
        data[random.integers(2, 200)] = random.integers(256)
        sup.write_bytes(data)
        track = files.named(sup)
        track.load(0)
        try:
            for cue in track.cues(0, 1e6):
                cue.read()
        except Error:
            refused += 1
    assert refused > 20


@pytest.mark.parametrize(
    ("name", "codec"),
    [("a.mkv", "dvdsub"), ("a.vob", "dvdsub"), ("a.mkv", "dvbsub"), ("a.ts", "dvbsub")],
)
def test_dvd_and_dvb_are_what_ffmpeg_draws(ffmpeg, tmp_path, name, codec):
    codes = np.zeros((24, 200), np.uint8)
    codes[2:22, 2:150], codes[5:19, 5:147] = 2, 1
    codes[8:16, 60:90] = 1 if name == "a.vob" else 3  # A VOB has no palette.
    sets = display_set(0.4, codes), display_set(1.2), display_set(1.6, codes, at=(10, 4))
    (sup := tmp_path / "s.sup").write_bytes(b"".join(sets) + display_set(2.4))
    plain = grey_movie(ffmpeg, tmp_path / "plain.mkv", seconds=3)
    movie, video = tmp_path / name, "mpeg2video" if name == "a.vob" else "copy"
    inputs = "-copyts", "-i", plain, "-fix_sub_duration", "-i", sup
    ffmpeg(*inputs, "-c:v", video, "-c:s", codec, "-s:s", "320x180", movie)
    drawing = "-filter_complex", "[0:v]format=rgb24[v];[v][0:s]overlay=format=rgb"
    oracle = grey_movie(ffmpeg, tmp_path / "b.mkv", seconds=3, inputs=[sup])
    source = oracle if name == "a.vob" else movie
    raw = ffmpeg("-i", source, *drawing, "-r", 25, "-pix_fmt", "rgb24", "-f", "rawvideo", "-")
    expected = np.frombuffer(raw, np.uint8).reshape(-1, 180, 320, 3)
    assert expected[20].std() > 5
    with hdrplay.open(movie) as clip:
        (track,) = clip.subtitle_tracks()
        for index in (50, 20, 5, 35, 70):
            assert np.abs(over_grey(track, index / 25) - expected[index]).max() <= 3, index


@pytest.mark.parametrize("codec", ["dvdsub", "dvbsub"])
def test_no_damage_to_dvd_or_dvb_gives_a_traceback(ffmpeg, tmp_path, sup, codec):
    with av.open(grey_movie(ffmpeg, tmp_path / "a.mkv", "-c:s", codec, inputs=[sup])) as movie:
        good = bytes(next(movie.demux(subtitles=0)))
    random, info, outcomes = np.random.default_rng(0), TrackInfo(sup, "DVD"), set()
    for _ in range(200):
        data = bytearray(good)
        data[random.integers(-30, 80)] = random.integers(256)
        track = _DvdStream(info, b"", (320, 180)) if codec == "dvdsub" else _DvbStream(info, b"")
        track.add(bytes(data), 0, 0)
        try:
            outcomes |= {bool(cue.read()) for cue in track.cues(0, 1e6)}
        except Error:
            outcomes.add("refused")
    assert True in outcomes
    assert len(outcomes) > 1
