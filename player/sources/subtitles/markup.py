"""The text of an SRT, WebVTT or MP4 cue, with its italics and placement, and no other style."""

import html
import re
import struct
from collections.abc import Iterable

from ...model.subtitles import CueText, TextRun

MOST_CHARACTERS = 4000  # of one cue's markup
# Only known names, so that "<Music>" and "a < b" stay. SRT often borrows ASS's braces.
_TAG = re.compile(
    r"(</?(?:[ibusc]|v|em|font|span|lang|ruby|rt|br)(?:[\s./][^<>]*)?>|<[\d:.]+>|\{\\[^{}]*\})",
    re.IGNORECASE,
)
# Ruby text, comments, and the styles that a conversion from MicroDVD leaves
_UNSHOWN = re.compile(r"<rt>[^<]*(?:</rt>)?|<!--[^<]*?-->|\{[cfsy]:[^{}]*\}", re.IGNORECASE)
_ENTITY = re.compile(r"&#?\w{1,8};")
_CONTROLS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufeff]")
_LINE_SETTING = re.compile(r"\bline:(-?\d{1,6}(?:\.\d*)?)(%?)")
_UPPER_LINES = 8  # WebVTT's line numbers, from the top, that fall in the upper half
_STYLE_RECORD = struct.Struct(">HH2xB5x")  # first character, end, face
_ITALIC_FACE = 2


def cue_text(runs: Iterable[TextRun], *, at_top: bool) -> CueText:
    """Splits the runs into lines, and leaves out those that are blank."""
    lines: list[list[TextRun]] = [[]]
    for text, italic in runs:
        for number, part in enumerate(_CONTROLS.sub("", text).replace("\t", " ").split("\n")):
            if number:
                lines.append([])
            if lines[-1] and lines[-1][-1].italic == italic:
                part = lines[-1].pop().text + part
            if part:
                lines[-1].append(TextRun(part, italic))
    kept = (line for line in lines if any(run.text.strip() for run in line))
    return CueText(tuple(map(tuple, kept)), at_top)


def from_tags(text: str, settings: str = "") -> CueText:
    """`settings` are WebVTT's, from after the times."""
    runs, italic, at_top = [], False, False
    if line := _LINE_SETTING.search(settings):
        at_top = 0 <= float(line[1]) < (50 if line[2] else _UPPER_LINES)
    for number, part in enumerate(_TAG.split(_UNSHOWN.sub("", text[:MOST_CHARACTERS]))):
        if number % 2 == 0:
            plain = _ENTITY.sub(lambda found: html.unescape(found[0]), part)
            runs.append(TextRun(plain.replace(r"\N", "\n").replace(r"\h", "\xa0"), italic))
        elif part.startswith("{"):
            at_top |= bool(re.search(r"\\an[4-9]", part))
            italic = r"\i1" in part or (italic and r"\i0" not in part)
        elif tag := re.match(r"<(/?)(i|em|br)\b", part.lower()):
            if tag[2] == "br":
                runs.append(TextRun("\n"))
            else:
                italic = not tag[1]
    return cue_text(runs, at_top=at_top)


def from_timed_text(sample: bytes) -> CueText:
    """An MP4 text sample (3GPP TS 26.245): a length, the text, then boxes that style it."""
    at = 2 + int.from_bytes(sample[:2])
    is_wide = sample.startswith(b"\xfe\xff", 2)
    text = sample[2:at].decode("utf-16" if is_wide else "utf-8", "replace")[:MOST_CHARACTERS]
    italic = [False] * len(text)
    while (size := int.from_bytes(sample[at : at + 4])) >= 8:
        if sample[at + 4 : at + 8] == b"styl":
            records = sample[at + 10 : at + size]
            whole = len(records) - len(records) % _STYLE_RECORD.size
            for first, end, face in _STYLE_RECORD.iter_unpack(records[:whole]):
                italic[first:end] = [bool(face & _ITALIC_FACE)] * len(italic[first:end])
        at += size
    return cue_text(map(TextRun, text, italic), at_top=False)
