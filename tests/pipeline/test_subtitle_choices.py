"""Colours, sizes and places of subtitles, their languages, and a disc's forced captions."""

import contextlib

import numpy as np
import pytest
from subtitle_files import PALETTE, display_set, grey_movie, sign, written

import hdrplay
from hdrplay.base.rectangle import Rectangle
from hdrplay.base.setting import configured
from hdrplay.colour.display import DisplayTarget
from hdrplay.model.subtitles import CueBitmap
from hdrplay.pipeline.compose.subtitles import SubtitleChoice, Subtitles
from hdrplay.renderers.subtitles.layout import drawn
from hdrplay.sources.subtitles.markup import from_tags

SCREEN, SDR = Rectangle(0, 0, 1280, 720), DisplayTarget()


@contextlib.contextmanager
def opened(movie, **settings):
    choice = configured(SubtitleChoice(), settings)
    with hdrplay.open(movie) as clip, contextlib.closing(Subtitles(clip, choice)) as subtitles:
        subtitles.show_chosen(automatic=True)
        yield subtitles


@pytest.fixture(scope="module")
def movie(ffmpeg, tmp_path_factory):
    return grey_movie(ffmpeg, tmp_path_factory.mktemp("plain") / "plain.mkv")


@pytest.fixture
def ink(movie, tmp_path):
    """`ink(text)` gives the rows, columns and colours of all that is opaque."""

    def inked(text, picture=SCREEN, film=movie, index=0, **settings):
        srt = written(tmp_path / "text.srt", f"00:00:00,000 --> 00:00:02,000\n{text}\n")
        with opened(film, sub=srt, **settings) as subtitles:
            (overlay,) = subtitles.overlays(index, picture, SDR, wait=True, clear=SCREEN)
        ys, xs = np.nonzero(overlay.pixels[..., 3] == 255)
        return ys + overlay.top, xs + overlay.left, overlay.pixels[ys, xs, :3]

    return inked


def test_colours_nest_and_bold_is_kept():
    text = '<font color="#ff8000">a<font color=cyan><b>b</b></font>c</font>{\\c&H0000FF&\\b1}d'
    assert [(run.text, run.bold, run.colour) for run in from_tags(text).lines[0]] == [
        ("a", False, (255, 128, 0)), ("b", True, (0, 255, 255)), ("c", False, (255, 128, 0)),
        ("d", True, (255, 0, 0)),
    ]  # fmt: skip
    assert from_tags("<c.loud.yellow>a</c>").lines[0][0].colour == (255, 255, 0)
    assert from_tags("<font color=nonsense>a").lines[0][0].colour == (255, 255, 255)


def test_colour_and_bold_are_drawn(ink):
    assert [255, 128, 0] in ink('<font color="#ff8000">Hello</font>')[2].tolist()
    plain, bold = ((ink(text)[2] == 255).all(axis=1).sum() for text in ("Hello", "<b>Hello</b>"))
    assert bold > 1.4 * plain


def test_size_and_position(ink):
    assert np.ptp(ink("Hello", sub_size=2)[1]) / np.ptp(ink("Hello")[1]) == pytest.approx(
        2, abs=0.1
    )
    assert 25 < ink("Hello", sub_position=0)[0].min() < 50
    assert ink("Hello", sub_position=50)[0].max() == pytest.approx(360, abs=20)


def test_text_goes_in_the_windows_bars_if_they_hold_a_line(ink):
    scope = Rectangle(0, 92, 1280, 628)
    two, one = ink("First\nLast", scope)[0], ink("Last", scope)[0]
    assert 628 <= two.min() < two.max() == one.max() < 720
    assert ink("{\\an8}First\nLast", scope)[0].max() < 92
    assert ink("Last", Rectangle(0, 14, 1280, 706))[0].max() < 690


def test_text_goes_in_the_pictures_bars_and_stays_through_a_dark_scene(ffmpeg, tmp_path, ink):
    barred = "scale=320:134,pad=320:180:0:23,drawbox=t=fill:c=black:enable='lt(n,10)'"
    film = grey_movie(ffmpeg, tmp_path / "scope.mkv", "-vf", barred)
    dark, lit = (ink("First\nLast", film=film, index=index)[0] for index in (0, 30))
    assert np.array_equal(dark, lit)
    assert ink("First\nLast")[0].min() < 630 < lit.min() < lit.max() < 720


@pytest.mark.parametrize(
    ("wanted", "number"), [("fr", 3), ("fre", 3), ("sv,fra,en", 3), (["de", "fr"], 4), ("sv", 1)]
)
def test_a_list_of_languages_chooses_a_whole_track(ffmpeg, tmp_path, wanted, number):
    tags = [
        f"-metadata:s:s:{at} language={tag}" for at, tag in enumerate(("eng", "fre", "fra", "ger"))
    ]
    flags = " ".join([*tags, "-disposition:s:0 default -disposition:s:1 forced"]).split()
    film = grey_movie(ffmpeg, tmp_path / "a.mkv", *flags, inputs=[written(tmp_path / "s.srt")] * 4)
    with (
        opened(film, sub_language=wanted) as subtitles,
        opened(film, sub_language=wanted, sub=2) as named,
    ):
        assert (subtitles.number, named.number) == (number, 2)


def test_a_dvds_bitmaps_take_the_shape_of_a_wide_picture():
    white = CueBitmap(np.full((48, 360, 4), 255, np.uint8), 180, 384, (720, 480))
    (usual,), (small,) = (drawn([white], (1280, 720), scale).overlays for scale in (1, 0.5))
    assert (usual.left, usual.top, usual.pixels.shape) == (320, 576, (72, 640, 4))
    assert (small.left, small.top, small.pixels.shape) == (480, 612, (36, 320, 4))


def test_forced_captions_show_when_no_track_is_chosen(ffmpeg, tmp_path):
    sets = display_set(0.2, sign()), display_set(0.6, sign(), forced=True), display_set(1.0)
    (sup := tmp_path / "s.sup").write_bytes(b"".join(sets))
    film = grey_movie(ffmpeg, tmp_path / "a.mkv", "-disposition:s", "0", inputs=[sup])
    for sub, frames in ((None, [20]), ("forced", [20]), (1, [10, 20]), ("none", [])):
        with opened(film, sub=sub) as subtitles:
            shown = [at for at in (10, 20, 30) if subtitles.overlays(at, SCREEN, SDR, wait=True)]
            assert (shown, subtitles.number) == (frames, int(sub == 1))
            assert subtitles.as_choice().track == {None: "forced", "none": 0}.get(sub, sub)


@pytest.mark.parametrize(
    ("transfer", "luma", "code"),
    # PQ's 203 cd/m² is 0.5807, or code 143, and 40 cd/m² is code 108: a fifth, or sRGB's 123.
    [
        ("smpte2084", 143, 255),
        ("smpte2084", 108, 123),
        ("smpte2084", 235, 255),
        ("bt709", 143, 148),
    ],
)
def test_pgs_beside_pq_video_is_pq(ffmpeg, tmp_path, transfer, luma, code):
    palette = PALETTE[0], (luma, 128, 128, 255)
    (sup := tmp_path / "s.sup").write_bytes(
        display_set(0, np.ones((8, 8), np.uint8), palette=palette)
    )
    film = grey_movie(ffmpeg, tmp_path / "a.mkv", "-vf", f"setparams=color_trc={transfer}")
    with opened(film, sub=sup) as subtitles:
        (overlay,) = subtitles.overlays(0, SCREEN, SDR, wait=True)
    assert overlay.pixels[9, 9, :3] == pytest.approx([code] * 3, abs=2)
