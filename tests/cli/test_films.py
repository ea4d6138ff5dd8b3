"""Subtitles, chapters and times in export, info and Python."""

import re
from pathlib import Path

import imageio.v3 as iio
import numpy as np
import pytest
from subtitle_files import grey_movie, written

import hdrplay
from hdrplay.base.errors import UsageError
from hdrplay.base.notation import parse_time


@pytest.fixture
def film(ffmpeg, tmp_path):
    inputs, flag = [written(tmp_path / "text.srt")], ("-disposition:s", "default")
    return grey_movie(ffmpeg, tmp_path / "film.mkv", *flag, inputs=inputs)


def exported(run, *words):
    """The pictures by frame number."""
    folder = Path(f"out{len(list(Path().glob('out*')))}")
    outcome = run("export", *words, "--no-dither", "-o", folder / "####.png")
    assert outcome.status == 0, outcome.err
    return {int(path.stem): iio.imread(path) for path in sorted(folder.iterdir())}


@pytest.mark.parametrize("backend", ["gl", "cpu"])
def test_export_burns_subtitles_in_only_when_asked(run, film, backend):
    words = film, "--frames", "8-21", "--backend", backend, "--operator", "reinhard"
    plain, burnt = exported(run, *words), exported(run, *words, "--sub", 1)
    assert not any(np.ptp(each[..., 1]) for each in plain.values())
    assert [n for n in plain if not np.array_equal(plain[n], burnt[n])] == list(range(10, 20))
    assert np.array_equal(plain[15][:100], burnt[15][:100])  # They are not metered.
    settings = {"operator": "reinhard", "backend": backend, "sub": "text.srt", "sub_delay": 0.2}
    (rendered,) = hdrplay.render(film, frames=(24, 24), **settings)
    assert np.abs(rendered * 255 - burnt[15]).max() <= 1


@pytest.mark.parametrize("output", ["a.mp4", "a.mov", "a.mkv", "a.webm", "a.mp4 --target hdr10"])
def test_a_video_keeps_the_chapters_of_its_range(run, ffmpeg, tmp_path, output):
    marks = (
        f"[CHAPTER]\nTIMEBASE=1/5\nSTART={at}\nEND={at + 2}\ntitle=Été {at}\n"
        for at in (0, 2, 4, 6)
    )
    listing = written(tmp_path / "chapters.txt", ";FFMETADATA1\n" + "".join(marks))
    plain = grey_movie(ffmpeg, tmp_path / "plain.mkv", size="64x64")
    ffmpeg("-i", plain, "-i", listing, "-map_chapters", 1, "-c", "copy", tmp_path / "film.mkv")
    outcome = run("export", "film.mkv", "--frames", "15-24", "-o", *output.split())
    assert outcome.status == 0, outcome.err
    text = ffmpeg("-i", output.split()[0], "-f", "ffmetadata", "-").decode()
    found = re.findall(r"TIMEBASE=1/(\d+)\nSTART=(\d+)\nEND=(\d+)\ntitle=(.*)", text)
    chapters = [(int(a) / int(rate), int(b) / int(rate), title) for rate, a, b, title in found]
    assert chapters == [(0, 0.2, "Été 2"), (0.2, 0.4, "Été 4")]


def test_a_first_chapter_that_starts_late_keeps_its_place(run, ffmpeg, tmp_path):
    text = ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/5\nSTART=1\nEND=2\ntitle=Late\n"
    listing = written(tmp_path / "chapters.txt", text)
    plain = grey_movie(ffmpeg, tmp_path / "plain.mkv", seconds=0.4, size="64x64")
    ffmpeg("-i", plain, "-i", listing, "-map_chapters", 1, "-c", "copy", tmp_path / "film.mkv")
    assert run("export", "film.mkv", "-o", "a.mp4").status == 0
    with hdrplay.open("a.mp4") as clip:
        assert (len(clip), clip.chapters()) == (10, [(0, "Start"), (5, "Late")])


def test_a_damaged_file_gets_a_notice_and_a_missing_one_an_error(run, film):
    Path("bad.srt").write_bytes(bytes(range(256)))
    damaged = run("export", film, "--frames", "12", "--sub", "bad.srt", "-o", "a.png")
    assert (damaged.status, Path("a.png").exists()) == (0, True)
    assert "bad.srt: it has no subtitles" in damaged.err
    for sub, advice in (("gone.srt", "no such subtitle file"), (3, "choose from 1 (SRT)")):
        missing = run("export", film, "--sub", sub, "-o", "b.mp4")
        assert missing.status
        assert advice in missing.err
    assert not list(Path().glob("*b.mp4*"))


def test_one_file_is_not_shown_on_several_sources(run, film):
    assert "cannot go with 2" in run(film, "shot", "--sub", "text.srt", "--headless", "--once").err


def test_a_subtitle_file_is_no_source(run, film):
    assert "give it with --sub" in run("info", "text.srt").err


def test_info_numbers_the_tracks(run, film):
    written(film.with_name("film.sv.srt"))
    assert "1: SRT; 2: Swedish, SRT file" in run("info", film).out


def test_start_and_end_choose_the_frames_that_ffmpeg_does(run, ffmpeg, tmp_path):
    film = grey_movie(ffmpeg, tmp_path / "a.mp4", size="32x32", rate="24000/1001")
    for start, end in (("0.3", "0:00.9"), ("1.001", "0:00:01.5"), ("0", "1.001")):
        trim = f"trim={parse_time('start', start)}:{parse_time('end', end)}"
        lines = ffmpeg("-i", film, "-vf", trim, "-f", "framecrc", "-").decode().splitlines()
        expected = [int(line.split(",")[2]) for line in lines if not line.startswith("#")]
        assert list(exported(run, film, "--start", start, "--end", end)) == expected
        assert len(list(hdrplay.render(film, start=start, end=end))) == len(expected)


def test_times_suit_sequences_play_and_info(run):
    facts = run("info", "shot", "--fps", 4, "--start", 0.5, "--end", "1:00", "--json").json
    assert (facts["first"], facts["last"]) == (3, 8)
    report = hdrplay.play("shot", fps=4, end=0.75, headless=True, untimed=True)
    assert (report["frames_shown"], report["frame"]) == (3, 3)


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (("--start", "1:75"), "such as 1:23.5"),
        (("--start", "-1"), "such as 1:23.5"),
        (("--start", "2", "--end", "1"), "after the start"),
        (("--start", "9"), "within its 0.333 s"),
        (("--end", "1", "--frames", "1-2"), "in one way"),
    ],
)
def test_a_wrong_time_is_explained(run, words, advice):
    outcome = run("info", "shot", *words)
    assert outcome.status
    assert advice in outcome.err


def test_hours_minutes_and_seconds():
    assert [parse_time("end", each) for each in ("83.5", "1:23.5", "2:01:03")] == [83.5, 83.5, 7263]


def test_an_operators_own_start_wins():
    def lifted(luminance, start=0.0):
        return luminance * 0 + start

    grey = [np.full((4, 4, 3), 0.2)] * 2
    assert len(list(hdrplay.render(grey, operator=lifted, start=0.5))) == 2
    with pytest.raises(UsageError, match="tonemap"):
        hdrplay.tonemap(grey[0], start=1)
