"""An export's subtitle tracks, as FFmpeg reads them back."""

import re

import av
import numpy as np
import pytest
from av.stream import Disposition
from PIL import ImageFont
from subtitle_files import ass, display_set, grey_movie, sign, written

import hdrplay
from hdrplay.settings import user_file

SRT = """1
00:00:00,200 --> 00:00:00,600
Cut <i>short</i> & é

2
00:00:00,800 --> 00:00:01,000
<b>Whole</b>

3
00:00:01,800 --> 00:00:01,900
Too late
"""


@pytest.fixture
def film(ffmpeg, tmp_path):
    (tmp_path / "own.ttf").write_bytes(ImageFont.load_default(10).font_bytes)
    script = ass((0.5, 1.0, r"{\pos(9,9)}Sign"), (0.7, 1.9, "Speech"))
    inputs = written(tmp_path / "s.srt", SRT), written(tmp_path / "s.ass", script)
    flags = "-metadata:s:s:0 language=fre -metadata:s:s:1 language=eng -metadata:s:s:1 title=Signs"
    flags += " -disposition:s:0 default -disposition:s:1 forced -metadata:s:t mimetype=font/ttf"
    words = "-attach", tmp_path / "own.ttf", *flags.split()
    return grey_movie(ffmpeg, tmp_path / "film.mkv", *words, size="128x72", inputs=inputs)


def cues(ffmpeg, path, track=0):
    """Milliseconds and text."""
    text = ffmpeg("-copyts", "-i", path, "-map", f"0:s:{track}", "-f", "srt", "-").decode()
    text = re.sub(r"</?font[^>]*>|\r", "", text)
    found = re.findall(r"(\d\d),(\d+) --> \S+(\d\d),(\d+)\n(.*?)\n\n", text, re.DOTALL)
    return [(int(a + b), int(c + d), words) for a, b, c, d, words in found]


def export(run, *words):
    outcome = run("export", *words, "--overwrite", "--backend", "cpu")
    assert outcome.status == 0, outcome.err
    return outcome.err


@pytest.mark.parametrize("output", ["a.mkv", "a.mp4", "a.mov", "a.webm", "a.mkv --target hdr10"])
def test_text_tracks_are_carried_over_and_cut(run, ffmpeg, film, output):
    said = export(run, film, "--start", 0.4, "--end", 1.4, "-o", *output.split())
    name = output.split()[0]
    assert cues(ffmpeg, name) == [(0, 200, "Cut <i>short</i> & é"), (400, 600, "<b>Whole</b>")]
    assert ("lose their fonts" in said) == (name != "a.mkv")
    if name in ("a.mp4", "a.mov"):
        expected = [(100, 300, "Sign"), (300, 600, "Sign\nSpeech"), (600, 1000, "Speech")]
        assert cues(ffmpeg, name, 1) == expected
    with av.open(name) as written_film:
        french, signs = written_film.streams.subtitles
        assert (french.language in ("fre", "fra"), signs.language) == (True, "eng")
        assert Disposition.default in french.disposition
        assert name == "a.mov" or Disposition.forced in signs.disposition


def test_matroska_keeps_styles_and_fonts_and_takes_a_file_beside(run, ffmpeg, film):
    written(film.with_name("film.de.srt"), SRT)
    export(run, film, "--fps", 50, "-o", "a.mkv")
    script = ffmpeg("-i", "a.mkv", "-map", "0:s:1", "-c", "copy", "-f", "ass", "-").decode()
    assert "Style: Main,DejaVu Sans,18,&H0000FFFF" in script
    assert r"0:00:00.25,0:00:00.50,Main,,0,0,0,,{\pos(9,9)}Sign" in script
    assert cues(ffmpeg, "a.mkv", 2)[1] == (400, 500, "<b>Whole</b>")
    with av.open("a.mkv") as written_film:
        assert [each.language for each in written_film.streams.subtitles] == ["fre", "eng", "ger"]
        (font,) = written_film.streams.attachments
        assert font.data == film.with_name("own.ttf").read_bytes()


def test_a_slice_in_python_keeps_its_own_cues(ffmpeg, film, tmp_path):
    with hdrplay.open(film) as clip:
        hdrplay.save(clip[18:24], tmp_path / "a.mkv", backend="cpu")
    assert cues(ffmpeg, tmp_path / "a.mkv") == [(80, 240, "<b>Whole</b>")]


def test_the_settings_file_changes_no_export_and_a_flag_burns_in(run, film):
    def exported(*words):
        export(run, film, "--frames", "10-10", "-o", "a.mkv", *words)
        with av.open("a.mkv") as written_film:
            picture = next(written_film.decode(video=0)).to_ndarray(format="gray")
            return len(written_film.streams.subtitles), np.ptp(picture) > 50

    user_file.path().parent.mkdir(exist_ok=True)
    user_file.path().write_text('sub-language = "fr"\n')
    assert exported() == (2, False)
    assert exported("--sub-language", "fr") == (0, True)
    assert exported("--sub", "none") == (0, False)


def test_bitmaps_are_left_out_with_a_notice(run, ffmpeg, tmp_path):
    (sup := tmp_path / "s.sup").write_bytes(display_set(0, sign()))
    disc = grey_movie(ffmpeg, tmp_path / "disc.mkv", inputs=[sup])
    words = disc, "--frames", "0-1", "-o"
    assert export(run, *words, "a.mkv").count("PGS subtitles are left out") == 1
    assert "left out" not in export(run, *words, "a.mkv", "--sub", "none")
    assert "left out" not in export(run, *words, "a.#.png")
