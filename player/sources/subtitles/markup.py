"""The text of an SRT, WebVTT or MP4 cue, with its italics, bold, colours and placement."""

import html
import re
import struct
from collections.abc import Iterable

from ...model.subtitles import WHITE, Colour, CueText, Position, TextRun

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
STYLE_RECORD = struct.Struct(">HHHBB3sB")  # first character, end, font, face, size, colour, alpha
BOLD_FACE, ITALIC_FACE = 1, 2
_COLOUR_ATTRIBUTE = re.compile(r"""\bcolou?r ?= ?["']? ?([#\w]+)""")
_BORROWED = re.compile(r"\\(?:(an|i|b)(\d{1,3})|1?c(?:&?H([0-9a-fA-F]{1,8})|(?![a-z])))")
_SWITCHES = {"i": "italic", "em": "italic", "b": "bold"}
_PLAIN = TextRun("")


def cue_text(runs: Iterable[TextRun], alignment: int = 2) -> CueText:
    """Splits the runs into lines, but for blank ones. `alignment` is as on a numeric keypad."""
    lines: list[list[TextRun]] = [[]]
    for run in runs:
        for number, part in enumerate(_CONTROLS.sub("", run.text).replace("\t", " ").split("\n")):
            if number:
                lines.append([])
            if lines[-1] and lines[-1][-1][1:] == run[1:]:
                part = lines[-1].pop().text + part
            if part:
                lines[-1].append(run._replace(text=part))
    kept = (line for line in lines if any(run.text.strip() for run in line))
    row, column = divmod(alignment - 1 if 1 <= alignment <= 9 else 1, 3)
    middle = Position(0.5 + (column - 1) * 0.47, 0.5, 0.5) if row == 1 else None
    return CueText(tuple(map(tuple, kept)), row > 0, column / 2, middle)


def ass_colour(number: int) -> Colour:
    """Red is its lowest byte."""
    return number & 255, number >> 8 & 255, number >> 16 & 255


def from_tags(text: str, settings: str = "") -> CueText:
    """`settings` are WebVTT's, from after the times."""
    runs, style, alignment = [], _PLAIN, 2
    outer: list[Colour] = []  # the colours to go back to
    if line := _LINE_SETTING.search(settings):
        alignment = 8 if 0 <= float(line[1]) < (50 if line[2] else _UPPER_LINES) else 2
    for number, part in enumerate(_TAG.split(_UNSHOWN.sub("", text[:MOST_CHARACTERS]))):
        if number % 2 == 0:
            plain = _ENTITY.sub(lambda found: html.unescape(found[0]), part)
            runs.append(style._replace(text=plain.replace(r"\N", "\n").replace(r"\h", "\xa0")))
        elif part.startswith("{"):
            for name, digits, colour in _BORROWED.findall(part):
                if name == "an":
                    alignment = int(digits)
                elif name:
                    style = _switched(style, name, int(digits) != 0)
                else:
                    style = style._replace(colour=ass_colour(int(colour, 16)) if colour else WHITE)
        elif tag := re.match(r"<(/?)(i|em|b|br|font|c)\b(.*)>", part.lower(), re.DOTALL):
            if tag[2] == "br":
                runs.append(TextRun("\n"))
            elif tag[2] in _SWITCHES:
                style = _switched(style, tag[2], not tag[1])
            elif tag[1]:
                style = style._replace(colour=outer.pop() if outer else WHITE)
            else:
                outer.append(style.colour)
                names = tag[3].split(".") if tag[2] == "c" else _COLOUR_ATTRIBUTE.findall(tag[3])
                style = style._replace(colour=next(filter(None, map(_colour, names)), style.colour))
    return cue_text(runs, alignment)


def _switched(style: TextRun, tag: str, is_on: bool) -> TextRun:
    return style._replace(bold=is_on) if _SWITCHES[tag] == "bold" else style._replace(italic=is_on)


def _colour(name: str) -> Colour | None:
    """As HTML has it. People often leave out the #."""
    from PIL import ImageColor

    try:
        red, green, blue, *_ = ImageColor.getrgb(re.sub("^(?=[0-9a-f]{6}$)", "#", name))
    except ValueError:
        return None
    return red, green, blue


def from_timed_text(sample: bytes) -> CueText:
    """An MP4 text sample (3GPP TS 26.245): a length, the text, then boxes that style it."""
    at = 2 + int.from_bytes(sample[:2])
    is_wide = sample.startswith(b"\xfe\xff", 2)
    text = sample[2:at].decode("utf-16" if is_wide else "utf-8", "replace")[:MOST_CHARACTERS]
    runs = list(map(TextRun, text))
    while (size := int.from_bytes(sample[at : at + 4])) >= 8:
        if sample[at + 4 : at + 8] == b"styl":
            records = sample[at + 10 : at + size]
            whole = len(records) - len(records) % STYLE_RECORD.size
            for first, end, _, face, _, rgb, _ in STYLE_RECORD.iter_unpack(records[:whole]):
                style = bool(face & ITALIC_FACE), bool(face & BOLD_FACE), tuple(rgb)
                runs[first:end] = [TextRun(each, *style) for each in text[first:end]]
        at += size
    return cue_text(runs)
