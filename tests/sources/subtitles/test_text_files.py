"""SRT, WebVTT and ASS files: their markup, encodings and damage."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from subtitle_files import SRT, shown, written

from hdrplay.base.errors import Error
from hdrplay.sources.subtitles import files, markup
from hdrplay.sources.subtitles.ass import AssScript

WEBVTT = """WEBVTT

NOTE a comment

STYLE
::cue { color: red }

intro
00:01.000 --> 00:02.000 line:10% align:center
<v Anna>Fish &amp; <i.loud>chips</i></v>

NOTE another

01:00:03.500 --> 01:00:04.000 line:-1
<c.yellow><ruby>漢<rt>kan</rt></ruby></c> <01:00:03.700>a &lt; b
"""
ASS = r"""[Script Info]
PlayResY: 720

[V4+ Styles]
Format: Name, Fontname, Italic, Alignment
Style: Default,Arial,0,2
Style: Thought,Arial,-1,8

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
Comment: 0,0:00:01.00,0:00:02.00,Default,,0,0,0,,unseen
Dialogue: 0,0:00:03.00,0:00:04.00,Thought,,0,0,0,,Hm{\i0}, no{\r}!
Dialogue: 0,0:00:01.00,0:00:02.50,Default,,0,0,0,,{\blur2\iclip(0,0,1,1)}One, {\i1}two{\i0}\Nthree{a note}
Dialogue: 0,0:00:05.00,0:00:06.00,Thought,,0,0,0,,{\an2\i0}down
Dialogue: 0,0:00:05.50,0:00:06.00,Unknown,,0,0,0,,{\pos(640,100)\alpha&H00&}sign
Dialogue: 0,0:00:07.00,0:00:08.00,Default,,0,0,0,,{\p1}m 0 0 l 9 9{\p0}after
"""  # noqa: E501
SENTENCES = {
    "cp1252": "Où est passé l’été ? Ça m'est égal, à présent. Très bien.",
    "cp1250": "Proszę, powiedz mi, że już się nie boisz. Byłaś tam wcześniej?",
    "cp1251": "Я не знаю, что он хотел сказать. Пойдём домой, уже поздно.",
    "cp1253": "Δεν ξέρω τι ήθελε να πει. Πάμε σπίτι, είναι αργά.",
    "cp1254": "Ne demek istediğini bilmiyorum. Artık çok geç, şimdi dışarı çıkalım.",
    "cp1255": "אני לא יודע מה הוא רצה להגיד. בואי נלך הביתה, כבר מאוחר.",
    "cp1256": "لا أعرف ماذا كان يريد أن يقول. هيا نذهب إلى البيت، الوقت متأخر.",
    "cp1257": "Aš nežinau, ką jis norėjo pasakyti. Eikime į namus, jau vėlu.",
    "cp874": "ฉันไม่รู้ว่าเขาอยากจะพูดอะไร กลับบ้านกันเถอะ ดึกแล้ว",
    "cp932": "彼が何を言いたかったのか分からない。もう遅いから、帰ろう。",
    "cp936": "我不知道他想说什么。我们回家吧，已经很晚了。",
    "cp949": "그가 무슨 말을 하고 싶었는지 모르겠어요. 늦었으니 집에 가요.",
    "cp950": "我不知道他想說什麼。我們回家吧，已經很晚了。",
}


def track(tmp_path, text, name="a.srt", encoding="utf-8"):
    return files.named(written(tmp_path / name, text, encoding))


def one_cue(text):
    return f"1\r\n00:00:01,000 --> 00:00:02,000\r\n{text}\r\n\r\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
def test_srt(tmp_path, newline, caplog):
    srt = track(tmp_path, SRT.replace("\n", newline))
    assert shown(srt, 0.4) == ["Plain and *slanted*|second line"]
    assert (shown(srt, 0.399), shown(srt, 0.8), shown(srt, 1.2)) == ([], [], ["^At the top"])
    assert not caplog.messages


def test_srt_as_people_write_it(tmp_path, caplog):
    text = (
        "0:0:1.5 --> 0:0:2.25 X1:0\n<font color=red><B>1984</B></font>\n<Music> 1 < 2\n"
        "2\n00:00:03,000-->00:00:04,000\n10:30:15\n\nafter a blank\n\n\n"
        "3\n00:00:00,000 --> 09:00:00,000\n42"
    )
    srt = track(tmp_path, text)
    assert shown(srt, 2.2) == ["42", "1984|<Music> 1 < 2"]
    assert shown(srt, 3) == ["42", "10:30:15|after a blank"]
    assert not caplog.messages


def test_webvtt_whatever_its_extension(tmp_path):
    vtt = track(tmp_path, WEBVTT, "a.txt")
    assert (shown(vtt, 1), shown(vtt, 3603.5)) == (["^Fish & *chips*"], ["漢 a < b"])


def test_ass(tmp_path):
    ass = track(tmp_path, ASS, "a.ass")
    assert [shown(ass, seconds) for seconds in (1, 2.5, 3, 5.5, 7)] == [
        ["One, *two*|three"], [], ["^*Hm*, no*!*"], ["down", "^sign"], ["after"],
    ]  # fmt: skip


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_unicode(tmp_path, encoding):
    text = SENTENCES["cp1251"] + SENTENCES["cp932"]
    assert shown(track(tmp_path, one_cue(text), encoding=encoding), 1) == [text]


@pytest.mark.parametrize("page", SENTENCES)
def test_a_windows_code_page_is_told_from_the_text(tmp_path, page):
    assert shown(track(tmp_path, one_cue(SENTENCES[page]), encoding=page), 1) == [SENTENCES[page]]


def test_the_names_language_settles_a_doubt(tmp_path):
    assert shown(track(tmp_path, one_cue("čaj"), "a.hr.srt", "cp1250"), 1) == ["čaj"]
    assert shown(track(tmp_path, one_cue("č"), "a.it.srt", "cp1250"), 1) == ["è"]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (SRT.replace("00:00:01,000", "00:0x:01,000"), 7),
        (SRT.replace("00:00:01,400", "00:00:00,900"), 7),
        (SRT[: SRT.index(",400\n{") - 4], 7),
        (SRT + "\0" * 50, 9),
    ],
)
def test_damage_is_named_and_the_rest_shows(tmp_path, caplog, text, line):
    assert shown(track(tmp_path, text), 0.5) == ["Plain and *slanted*|second line"]
    (message,) = caplog.messages
    assert f"a.srt: it is damaged at line {line}" in message


@pytest.mark.parametrize("data", [b"", b"just words", bytes(range(256)) * 9])
def test_a_file_with_no_cues_is_named(tmp_path, data):
    (tmp_path / "a.srt").write_bytes(data)
    with pytest.raises(Error, match=r"a\.srt: it has no subtitles"):
        files.named(tmp_path / "a.srt").load(0)


@given(st.sampled_from([SRT, WEBVTT, ASS]), st.data())
def test_no_edit_gives_a_traceback(tmp_path, text, data):
    at, edit = (
        data.draw(st.integers(0, len(text))),
        data.draw(st.text("{}<>\\,:-\n09ip(", max_size=6)),
    )
    edited = track(tmp_path, text[:at] + edit + text[at + data.draw(st.integers(0, 9)) :])
    with contextlib.suppress(Error):
        for seconds in (0.5, 1, 3, 5.5, 7):
            shown(edited, seconds)
    markup.from_timed_text(data.draw(st.binary()))
    AssScript(edit).packet_text(edit)


def test_files_beside_a_movie(tmp_path):
    names = "f[1].fr.forced.ASS", "f[1].srt", "f[1].2.mkv", "f[1].2.srt", "f[1].nfo", "f[10].srt"
    for name in (*names, "f[1].en.sdh.vtt"):
        (tmp_path / name).touch()
    assert [each.info.label for each in files.beside(tmp_path / "f[1].mkv")] == [
        "f[1].srt, SRT file", "English, sdh, WebVTT file", "French, forced, ASS file",
    ]  # fmt: skip
