"""Subtitle files give the same cues however an editor or a script has saved them."""

import contextlib
import random
import re

import pytest
from subtitle_files import shown, written

from hdrplay.base.errors import Error
from hdrplay.sources.subtitles import files, markup
from hdrplay.sources.subtitles.encodings import decoded
from hdrplay.sources.subtitles.pgs_segments import segments_in

SRT = """1
00:00:01,000 --> 00:00:01,900
Très bien,
NOTE the date:

2
00:00:02,000 --> 00:00:02,900
1984

3
00:00:03,000 --> 00:00:03,900

4
00:00:04,000 --> 00:00:04,900
Count to
5
"""
WEBVTT = """WEBVTT

NOTE 00:00.000 --> 00:09.000 is cut

00:01.000 --> 00:01.900
Très bien,
NOTE the date:

NOTE
a comment

year
00:02.000 --> 00:02.900 align:center
1984

00:03.000 --> 00:03.900

NOTE it is empty

4
00:04.000 --> 00:04.900
Count to
5
"""
ASS = r"""[Script Info]
; a comment

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
Dialogue: 0,0:00:01.00,0:00:01.90,,,0,0,0,,Très bien,\NNOTE the date:
Dialogue: 0,0:00:02.00,0:00:02.90,,,0,0,0,,1984
Dialogue: 0,0:00:03.00,0:00:03.90,,,0,0,0,,
Dialogue: 0,0:00:04.00,0:00:04.90,,,0,0,0,,Count to\N5
"""
SAID = [["Très bien,|NOTE the date:"], ["1984"], [""], ["Count to|5"]]
CHANGES = {
    "none": ("^", ""), "crlf": ("\n", "\r\n"), "cr": ("\n", "\r"), "lf cr": ("\n", "\n\r"),
    "double spaced": ("\n", "\n\n"), "double spaced crlf": ("\n", "\r\n\r\n"),
    "more empty lines": ("\n\n", "\n\n\n\n"), "spaces on empty lines": ("\n\n", "\n \t\n"),
    "trailing spaces": ("\n", " \xa0\n"), "indented": ("(?m)^", "  "),
    "empty lines first": ("^", "\n\n"), "no last newline": ("\n$", ""), "dos end": (r"\Z", "\x1a"),
    "marks within": ("\n(?=.)", "\n\ufeff"), "tabs in times": (" --> ", "\t-->  "),
    "dash for arrow": (r"(?m)^([\d:.,]+) -->", r"\1 —>"), "unicode lines": ("\n", "\u2028"),
}  # fmt: skip


def said(path):
    track = files.named(path)
    return [shown(track, seconds) for seconds in (1, 2, 3, 4)]


@pytest.mark.parametrize("text", [SRT, WEBVTT, ASS], ids=["srt", "vtt", "ass"])
@pytest.mark.parametrize("change", CHANGES)
def test_spacing(tmp_path, caplog, text, change):
    assert said(written(tmp_path / "a.srt", re.sub(*CHANGES[change], text))) == SAID
    assert not caplog.messages


@pytest.mark.parametrize(
    "text",
    [
        SRT.replace("\n\n", "\n"),
        re.sub(r"(?m)^\d\n(?=0)", "", SRT),
        re.sub(r"(?m)^(\d)\n(?=0)", r"\1 ", SRT),
        re.sub(r"(?m)^(\d)\n(?=0)", r"\1.\n\n", SRT),
        SRT.replace("\n\n2\n", "\ufeff1\n"),
        SRT.replace(",000", ":000").replace(",900", ", 900"),
        SRT.replace("1984", "1984<!-- check -->") + "\n5\n",
        WEBVTT.removeprefix("WEBVTT"),
        WEBVTT.replace("\n\n00:03", "\n\nWEBVTT\nKind: captions\n\n00:03"),
    ],
)
def test_numbers_and_comments_stay_out_of_the_text(tmp_path, caplog, text):
    assert said(written(tmp_path / "a.srt", text)) == SAID
    assert not caplog.messages


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data) + 1)
        data[at : at + chance.choice((0, 1, 9, 999))] = chance.randbytes(chance.randrange(4))
    return bytes(data)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_damaged_bytes_give_no_traceback(tmp_path, encoding):
    chance, path = random.Random(encoding), tmp_path / "a.srt"
    for text in (SRT, WEBVTT, ASS) * 20:
        path.write_bytes(damaged(text.encode(encoding), chance))
        with contextlib.suppress(Error):
            said(path)


def test_damaged_packets_give_no_traceback():
    chance = random.Random(0)
    styled = b"\0\5Hello\0\0\0\x16styl\0\1\0\1\0\4\0\1\2\x10\xff\xff\xff\xff"
    assert markup.from_timed_text(styled).lines[0][1][:2] == ("ell", True)
    for _ in range(100):
        data = damaged(styled, chance)
        markup.from_timed_text(data)
        list(segments_in(data))
        decoded(data)
