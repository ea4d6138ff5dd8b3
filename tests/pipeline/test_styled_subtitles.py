"""ASS as libass draws it, beside FFmpeg's own filter, and as it is drawn with no libass."""

import base64
import contextlib
import string
import threading

import numpy as np
import pytest
from PIL import ImageFont
from subtitle_files import ass, grey_movie, written

import hdrplay
from hdrplay.base.rectangle import Rectangle
from hdrplay.colour.display import DisplayTarget
from hdrplay.pipeline.compose.subtitles import SubtitleChoice, Subtitles
from hdrplay.renderers.overlays import lay_on
from hdrplay.renderers.subtitles import libass, libass_filter

AREA, SDR = Rectangle(0, 0, 320, 180), DisplayTarget()
EVENTS = (
    (0, 1, r"{\fad(300,0)}Fading in"),
    (0.4, 2, r"{\k40}Ka{\kf60}ra{\k40}oke"),  # It makes way for the first, and stays there.
    (0, 2, r"{\move(40,40,280,60)\frz15\c&H2020FF&\alpha&H40&}Moving"),
    (1, 2, r"{\an7\pos(10,80)\p1\blur2}m 0 0 l 40 0 40 30"),
)


@pytest.fixture(params=["system"] + ["filter"] * libass_filter.is_available())
def with_libass(request, monkeypatch):
    if request.param == "filter":
        monkeypatch.setattr(libass, "system_library", lambda: None)
    elif not libass.system_library():
        pytest.skip("libass is not installed")


@contextlib.contextmanager
def opened(movie, **choice):
    with (
        hdrplay.open(movie) as clip,
        contextlib.closing(Subtitles(clip, SubtitleChoice(1, **choice))) as subtitles,
    ):
        subtitles.show_chosen(automatic=False)
        yield subtitles


def picture(subtitles, index, wait=True):
    grey = np.full((180, 320, 3), 128, np.uint8)
    lay_on(grey, subtitles.overlays(index, AREA, SDR, wait=wait))
    return grey.astype(int)


def film(ffmpeg, folder, script, *arguments):
    return grey_movie(
        ffmpeg, folder / "a.mkv", *arguments, inputs=[written(folder / "s.ass", script)]
    )


@pytest.mark.parametrize("is_beside", [False, True])
def test_it_is_what_ffmpeg_draws_in_any_order(ffmpeg, tmp_path, with_libass, is_beside):
    movie = film(ffmpeg, tmp_path, ass(*EVENTS))
    source = "-f", "lavfi", "-t", 2, "-i", "color=0x808080:s=320x180:r=25,format=rgb24"
    raw = ffmpeg(*source, "-vf", f"ass={tmp_path}/s.ass", "-f", "rawvideo", "-")
    expected = np.frombuffer(raw, np.uint8).reshape(-1, 180, 320, 3)
    if is_beside:
        movie = grey_movie(ffmpeg, tmp_path / "s.mkv")
    with opened(movie) as subtitles:
        for index in (40, 3, 28, 15, 4):
            drawn = np.abs(expected[index] - 128.0).sum()
            assert np.abs(picture(subtitles, index) - expected[index]).sum() < drawn / 20, index


def test_the_films_own_font_is_used(ffmpeg, tmp_path, with_libass):
    font = ImageFont.load_default(10)  # Aileron, which no system has
    (tmp_path / "own.ttf").write_bytes(font.font_bytes)
    script, pictures = ass((0, 2, "Hamburgefonts"), font=font.getname()[0]), []
    for attach in ((), ("-attach", tmp_path / "own.ttf", "-metadata:s:t", "mimetype=font/ttf")):
        with opened(film(ffmpeg, tmp_path, script, *attach)) as subtitles:
            pictures.append(picture(subtitles, 0))
    assert all((each != 128).any() for each in pictures)
    assert np.abs(pictures[0] - pictures[1]).mean() > 1
    usual = string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/"
    digits = "".join(
        chr(33 + usual.index(x)) for x in base64.b64encode(font.font_bytes).decode().rstrip("=")
    )
    lines = "\n".join(digits[at : at + 80] for at in range(0, len(digits), 80))
    written(
        tmp_path / "b.ass",
        script.replace("[Events]", f"[Fonts]\nfontname: own.ttf\n{lines}\n\n[Events]"),
    )
    with opened(grey_movie(ffmpeg, tmp_path / "b.mkv")) as subtitles:
        assert np.array_equal(picture(subtitles, 0), pictures[1])


def test_size_and_position_change_the_dialogue_and_leave_signs(ffmpeg, tmp_path, with_libass):
    movie = film(ffmpeg, tmp_path, ass((0, 2, "Words"), (0, 2, r"{\pos(160,30)}Sign")))
    with opened(movie) as usual, opened(movie, size=2, position=80) as changed:
        before, after = picture(usual, 0), picture(changed, 0)
    assert np.array_equal(before[:50], after[:50])
    (ys, xs), (raised, wider) = (np.nonzero(each[50:, :, 2] < 60) for each in (before, after))
    assert np.ptp(wider) / np.ptp(xs) == pytest.approx(2, abs=0.1)
    assert ys.max() - raised.max() == pytest.approx(36, abs=4)


def test_a_mistyped_size_is_limited(ffmpeg, tmp_path, with_libass):
    with opened(
        film(
            ffmpeg,
            tmp_path,
            ass((0, 1, r"{\pos(160,180)\fs999}H"), (1, 2, r"{\pos(160,180)\fs360}H")),
        )
    ) as subtitles:
        assert (picture(subtitles, 0) != 128).any()
        assert np.array_equal(picture(subtitles, 0), picture(subtitles, 30))


@pytest.mark.parametrize(
    "text",
    [
        r"{\fscx40000\fscy40000}Hello",
        r"{\t(\fscx4e4\fscy4e4)}Hello",
        r"{\fs+9000}Hello",
        r"{\fax900\fay900}Hello",
        r"{\an7\pos(0,0)\p1}m 0 0 l 12000 0 12000 12000 0 12000",
        r"{\clip(m 0 0 l 12000 0 12000 12000 0 12000)}Hello",
    ],
)
def test_what_would_take_gigabytes_is_left_out(ffmpeg, tmp_path, with_libass, caplog, text):
    cover = r"{\an7\pos(0,0)\p4}m -9000 -9000 l 99000 -9000 99000 900 -9000 900"  # large, but fair
    script = ass((0, 2, "Words"), (0, 2, cover), (1, 2, text))
    with opened(film(ffmpeg, tmp_path, script)) as subtitles:
        usual = picture(subtitles, 0)
        assert usual[20, 160].tolist() == [255, 255, 0]
        assert "left out" not in caplog.text
        assert np.array_equal(picture(subtitles, 30), usual)
    assert "far larger than the picture" in caplog.text


def test_a_crop_neither_moves_signs_nor_shrinks_dialogue(ffmpeg, tmp_path, with_libass):
    sign = r"{\an7\pos(100,40)\p1}m 0 0 l 30 0 30 30 0 30"
    events = (0, 0.4, sign), (0.4, 0.8, "Some words"), (0.8, 2, r"{\pos(160,178)}In the bar")
    movie = film(ffmpeg, tmp_path, ass(*events))

    def boxes(**crop):
        pictures = hdrplay.render(hdrplay.open(movie, **crop)[0:30:12], sub=1, backend="cpu")
        inked = (np.argwhere(each[..., 0] - each[..., 2] > 0.4) for each in pictures)
        return np.array([[*each.min(axis=0), *np.ptp(each, axis=0)] for each in inked])

    whole, wide, narrow = boxes(), boxes(crop="320:120"), boxes(crop="4:3")
    np.testing.assert_allclose([wide[:, 2:], narrow[:, 2:]], [whole[:, 2:]] * 2, atol=2)
    assert (whole[0] - wide[0]).tolist() == [30, 0, 0, 0]
    assert (whole[0] - narrow[0]).tolist() == [0, 40, 0, 0]


def test_an_animation_is_drawn_ahead_and_never_blinks(ffmpeg, tmp_path, with_libass):
    with opened(film(ffmpeg, tmp_path, ass(EVENTS[2]))) as subtitles:
        expected = picture(subtitles, 31)
        subtitles._drawn.clear()
        picture(subtitles, 30)
        subtitles._worker.submit(int).result()
        busy = threading.Event()
        subtitles._worker.submit(busy.wait, 60)
        try:
            assert np.array_equal(picture(subtitles, 31, wait=False), expected)
            assert (picture(subtitles, 45, wait=False) != 128).any()
        finally:
            busy.set()


def test_with_no_libass_signs_keep_their_place_and_colour(ffmpeg, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(libass, "system_library", lambda: None)
    monkeypatch.setattr(libass_filter, "is_available", lambda: False)
    letters = [(0, 1, rf"{{\an5\pos({40 + at % 9 * 30},100)\c&H0000FF&}}O") for at in range(250)]
    with opened(film(ffmpeg, tmp_path, ass(*letters, (0, 2, "Dialogue")))) as subtitles:
        both, alone = picture(subtitles, 0), picture(subtitles, 30)
    assert np.array_equal(both[125:], alone[125:])
    assert ((alone[..., 1] > 200) & (alone[..., 2] < 30)).any()  # yellow
    ys, xs = np.nonzero((both[..., 0] > 200) & (both[..., 1] < 30))
    assert (xs.mean(), ys.mean()) == pytest.approx((160, 100), abs=3)
    assert "install libass" in caplog.text
