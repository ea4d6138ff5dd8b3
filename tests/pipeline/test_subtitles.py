"""Which cues a frame gets, and how they are drawn."""

import contextlib
import threading

import numpy as np
import pytest
import videos
from PIL import features
from subtitle_files import display_set, grey_movie, sign, written

import hdrplay
from hdrplay.base.errors import Error
from hdrplay.base.rectangle import Rectangle
from hdrplay.base.setting import configured
from hdrplay.colour.display import DisplayTarget
from hdrplay.pipeline.compose.subtitles import SubtitleChoice, Subtitles
from hdrplay.renderers.overlays import lay_on

AREA, SDR = Rectangle(0, 0, 1280, 720), DisplayTarget()


@contextlib.contextmanager
def opened(movie, sub=None, delay=None, **options):
    with (
        hdrplay.open(movie, **options) as clip,
        contextlib.closing(
            Subtitles(clip, configured(SubtitleChoice(), {"sub": sub, "sub_delay": delay}))
        ) as subtitles,
    ):
        subtitles.show_chosen(automatic=True)
        yield subtitles


def frames_with_cues(subtitles, indices):
    return [index for index in indices if subtitles.overlays(index, AREA, SDR, wait=True)]


@pytest.fixture(scope="module")
def movie(ffmpeg, tmp_path_factory):
    return grey_movie(ffmpeg, tmp_path_factory.mktemp("plain") / "plain.mkv")


@pytest.fixture
def draw(movie, tmp_path):
    """`draw(*texts)` shows those cues together over mid grey."""

    def drawn(*texts, area=AREA, target=SDR):
        srt = "".join(f"00:00:00,000 --> 00:00:01,000\n{text}\n\n" for text in texts)
        picture = np.full((720, 1280, 3), 128, np.uint8)
        with opened(movie, written(tmp_path / "a.srt", srt)) as subtitles:
            lay_on(picture, subtitles.overlays(0, area, target, wait=True))
        return picture[..., 1]

    return drawn


def extent(picture):
    """Left, top, right and bottom of what is drawn."""
    ys, xs = np.nonzero(picture != 128)
    return xs.min(), ys.min(), xs.max(), ys.max()


@pytest.mark.parametrize("where", ["a.mkv", "a.mp4", "beside"])
def test_cues_keep_their_exact_frames_two_hours_in(ffmpeg, tmp_path, where):
    """Frame 24 is the film's 172,800th. Times are rounded up and down to milliseconds."""
    times = "00:00:00,042 --> 00:00:00,125", "02:00:07,242 --> 02:00:07,367"
    times += ("02:00:07,617 --> 02:00:07,659",)
    srt = written(tmp_path / "text.srt", "".join(f"1\n{each}\nHello\n\n" for each in times))
    jump = "-vf", "setpts='N+gte(N,24)*172776'", "-fps_mode", "passthrough"
    # In microseconds, the gap would overflow an MP4 sample's duration.
    codec = "-c:s", "mov_text" if where == "a.mp4" else "srt", "-time_base:s", "1/1000"
    name, inputs = ("text.mkv", []) if where == "beside" else (where, [srt])
    movie = grey_movie(ffmpeg, tmp_path / name, *jump, *codec, rate="24000/1001", inputs=inputs)
    with opened(movie, 1) as subtitles:
        assert subtitles._clip.has(47)
        assert frames_with_cues(subtitles, reversed(range(48))) == [34, 27, 26, 25, 2, 1]


def test_a_seek_finds_a_cue_that_began_long_before(ffmpeg, tmp_path):
    srt = written(tmp_path / "text.srt", "1\n00:00:01,000 --> 00:20:00,000\nStill here\n")
    movie = grey_movie(ffmpeg, tmp_path / "a.mkv", seconds=1210, size="16x16", rate=1, inputs=[srt])
    with opened(movie, 1) as subtitles:
        assert frames_with_cues(subtitles, [1199, 1200, 0]) == [1199]


def test_a_delay_moves_cues_and_a_new_frame_rate_does_not(movie, tmp_path):
    srt = written(tmp_path / "a.srt")
    with opened(movie, srt, fps=50) as retimed, opened(movie, srt, -0.2) as earlier:
        assert frames_with_cues(retimed, range(22)) == list(range(10, 20))
        assert frames_with_cues(earlier, range(19)) == list(range(5, 15))


def test_the_window_never_waits_and_the_next_cue_is_ready_in_time(movie, tmp_path):
    with opened(movie, written(tmp_path / "a.srt")) as subtitles:
        subtitles.overlays(0, AREA, SDR, wait=True)
        subtitles.overlays(0, AREA, SDR, wait=True)  # The worker has now done what frame 0 asked.
        busy = threading.Event()
        subtitles._worker.submit(busy.wait, 60)
        try:
            assert subtitles.overlays(10, AREA, SDR, wait=False)
            assert not subtitles.overlays(10, Rectangle(0, 0, 640, 360), SDR, wait=False)
        finally:
            busy.set()


@pytest.mark.parametrize(
    ("flags", "beside", "number"),
    [(("0", "0"), 0, 0), (("0", "forced"), 0, 2), (("forced", "default"), 0, 2),
     (("default", "0"), 1, 3)],
)  # fmt: skip
def test_what_shows_by_itself(ffmpeg, tmp_path, flags, beside, number):
    srt = written(tmp_path / ("a.en.srt" if beside else "text.srt"))
    marks = "-disposition:s:0", flags[0], "-disposition:s:1", flags[1]
    movie = grey_movie(ffmpeg, tmp_path / "a.mkv", *marks, inputs=[srt, srt])
    with opened(movie) as usual, opened(movie, "none") as none:
        assert (usual.number, none.number) == (number, 0)


def test_a_wrong_choice_is_explained(movie):
    with pytest.raises(Error, match="no subtitle track 2; give --sub a file"), opened(movie, 2):
        pass
    with pytest.raises(Error, match=r"gone\.srt: there is no such subtitle file"):
        configured(SubtitleChoice(), {"sub": "gone.srt"})


def test_an_unreadable_file_gets_one_notice(movie, tmp_path, caplog):
    with opened(movie, written(tmp_path / "a.srt", "nothing")) as subtitles:
        assert not frames_with_cues(subtitles, range(5))
    assert len(caplog.messages) == 1


def test_text_is_white_outlined_and_centred_near_the_bottom(draw):
    picture = draw("Hello there")
    left, top, right, bottom = extent(picture)
    assert abs(left + right - 1280) < 8
    assert 620 < top < bottom - 20 < 685
    ys, xs = np.nonzero(picture == 255)
    assert len(ys) > 200
    assert (picture == 0).sum() > 200
    for down, across in ((0, 1), (0, -1), (1, 0), (-1, 0)):
        beside_white = picture[ys + down, xs + across]
        assert (beside_white == 128).mean() < 0.02  # only where an edge is half covered
    assert extent(draw("{\\an8}Hello there"))[3] < 90


def test_italics_lean_to_the_right(draw):
    def lean(picture):
        ys, xs = np.nonzero(picture > 200)
        return -np.polyfit(ys, xs, 1)[0]

    assert abs(lean(draw("l"))) < 0.08
    assert 0.12 < lean(draw("<i>l</i>")) < 0.3


@pytest.mark.parametrize("text", ["many words " * 20, "w" * 150])
def test_long_lines_wrap_inside_the_picture(draw, text):
    left, top, right, bottom = extent(draw(text, area=Rectangle(160, 0, 1120, 720)))
    assert 160 < left < right < 1120
    assert bottom - top > 80


def test_cues_that_overlap_stack_and_repeats_show_once(draw):
    one, both = draw("First"), draw("First", "Second", "First")
    top = extent(one)[1]
    assert np.array_equal(one[top:], both[top:])
    assert 25 < top - extent(both)[1] < 60


def test_on_an_hdr_target_white_is_reference_white(draw):
    assert draw("Hello", target=DisplayTarget("hdr10")).max() == round(0.5807 * 255)


def test_a_script_that_cannot_be_drawn_is_named(draw, caplog, monkeypatch):
    draw("Plain", "Also plain")
    assert not caplog.messages
    draw("\U00016e40\U00016e41", "\U00016e42")
    (message,) = caplog.messages
    assert "no font here has the Medefaidrin script" in message
    monkeypatch.setattr(features, "check", lambda name: False)
    draw("مرحبا")
    assert "the Arabic script" in caplog.messages[-1]


def test_pgs_scales_with_the_picture_and_stays_inside_a_cropped_one(movie, tmp_path):
    (tmp_path / "a.sup").write_bytes(display_set(0, sign(), at=(60, 150)) + display_set(1))
    with opened(movie, tmp_path / "a.sup") as subtitles:
        (whole,) = subtitles.overlays(0, AREA, SDR, wait=True)
        (scope,) = subtitles.overlays(0, Rectangle(0, 90, 1280, 630), SDR, wait=True)
    assert (whole.left, whole.top, whole.pixels.shape) == (240, 600, (96, 800, 4))
    assert (scope.left, scope.pixels.shape) == (240, (96, 800, 4))
    assert 590 < scope.top + 96 < 630


@pytest.mark.parametrize(
    ("name", "offset"), [("a.mkv", 0), ("a.mkv", 3), ("a.mp4", 0), ("a.ts", 0)]
)
def test_a_file_counts_from_the_start_of_a_film_whose_picture_is_late(
    ffmpeg, tmp_path, name, offset
):
    inputs = "-itsoffset", 0.6, *videos.pattern(30), *videos.beep(0, 2)
    codecs = "-c:v", "libx264", "-c:a", "mp2" if name == "a.ts" else "flac"
    timing = "-fps_mode", "passthrough", "-output_ts_offset", offset
    ffmpeg(*inputs, *codecs, *timing, tmp_path / name)
    written(tmp_path / "a.srt", "00:00:01,000 --> 00:00:01,200\nHello\n")
    with opened(tmp_path / name) as subtitles:
        assert frames_with_cues(subtitles, range(30)) == [10, 11, 12, 13, 14]
