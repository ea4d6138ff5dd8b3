"""ASS and SSA. An event is kept whole for libass, and read as plain styled text where it lacks."""

import math
import re
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from ...model.subtitles import WHITE, Cue, CueText, Position, TextRun
from .markup import MOST_CHARACTERS, ass_colour, cue_text

_BLOCK = re.compile(r"(?<!\\)\{([^{}]*)\}")
_OVERRIDE = re.compile(r"\\(an|a|i|b|p|fs|1?c|pos|move|r)((?<=r)[^\\]*|(?![a-z])[^\\]*)")
_ANIMATION = re.compile(r"\\t\([^()]*\)")
_PLACED = re.compile(r"\\(?:pos|move|org|i?clip) *\(|\\p[1-9]")
_ESCAPES = {r"\N": "\n", r"\n": " ", r"\h": "\xa0", r"\{": "{", r"\}": "}"}
_EVENT_FIELDS = "Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text"
_DEFAULT_SIZE = 384, 288  # of a script that states none
_FROM_SSA = {5: 7, 6: 8, 7: 9, 9: 4, 10: 5, 11: 6}  # alignments


class _Style(NamedTuple):
    run: TextRun = TextRun("")
    alignment: int = 2  # as on a numeric keypad
    size: float = 0


class AssScript:
    """What a script's header says: its styles, its size and the order of an event's fields."""

    def __init__(self, header: str) -> None:
        self.event_fields = _names(_EVENT_FIELDS)
        self._styles: dict[str, _Style] = {}
        stated: dict[str, float] = {}
        style_fields: list[str] = []
        section, kept = "", []
        for line in header.replace("\0", "").lstrip("\ufeff").splitlines():
            section = (
                line.strip().lower() if re.fullmatch(r"\s*\[.*[a-z].*\]\s*", line) else section
            )
            kept += [] if section == "[events]" else [line]
            key, _, value = line.partition(":")
            key = key.strip().lower()
            if key == "format" and "text" in _names(value):
                self.event_fields = _names(value)
            elif key == "format":
                style_fields = _names(value)
            elif key in ("playresx", "playresy"):
                stated[key[-1]] = max(_number(value), 0)
            elif key == "style":
                fields = dict(zip(style_fields, value.split(","), strict=False))
                style = _style(fields, is_ssa=section == "[v4 styles]")
                self._styles[_style_name(fields.get("name", ""))] = style
        height = stated.get("y") or stated.get("x", 0) * 3 / 4 or _DEFAULT_SIZE[1]
        self._size = stated.get("x") or height * 4 / 3, height
        # For events in Matroska's form, whatever order the script had.
        self.header = "\n".join([*kept, "[Events]", f"Format: {_EVENT_FIELDS}", ""])

    def cue(self, start: float, end: float, packet: str) -> Cue:
        is_sign = bool(_PLACED.search(packet))
        return Cue(start, end, partial(self.packet_text, packet), packet, is_sign)

    def packet_text(self, packet: str) -> CueText:
        """From Matroska's form: ReadOrder, Layer, Style, Name, three margins, Effect, Text."""
        fields = packet.split(",", 8)
        return self._text(fields[2], fields[8]) if len(fields) == 9 else CueText(())

    def _text(self, style_name: str, markup: str) -> CueText:
        style = self._named(style_name, self._named("default", _Style()))
        (run, alignment, size), is_drawing, runs = style, False, []
        point: list[float] = []
        for number, part in enumerate(_BLOCK.split(markup[:MOST_CHARACTERS])):
            if number % 2 == 0:
                plain = re.sub(r"\\[Nnh{}]", lambda found: _ESCAPES[found[0]], part)
                runs += [] if is_drawing else [run._replace(text=plain)]
                continue
            for tag, value in _OVERRIDE.findall(_ANIMATION.sub("", part)):
                if tag == "p":
                    is_drawing = _number(value) > 0
                elif tag in ("a", "an") and (stated := int(_number(value))):
                    alignment = stated if tag == "an" else _FROM_SSA.get(stated, stated)
                elif tag == "fs":
                    size = _number(value) or style.size
                elif tag in ("pos", "move"):
                    point = point or [_number(each.strip("() ")) for each in value.split(",")[:2]]
                elif tag == "r":
                    run = self._named(value, style).run
                else:
                    run = _overridden(run, tag, value.strip(), style.run)
        text = cue_text(runs, alignment)
        if len(point) < 2:
            return text
        (width, height), down = self._size, 1 - min(max(alignment - 1, 0) // 3, 2) / 2
        position = Position(point[0] / width, point[1] / height, down, size / height or None)
        return text._replace(at_top=position.y < 0.5, position=position)

    def _named(self, name: str, otherwise: _Style) -> _Style:
        return self._styles.get(_style_name(name), otherwise)


def packet_of(order: int, event: Mapping[str, str]) -> str:
    """Matroska's form of a file's event, from its fields by name."""
    names = [name for name in _names(_EVENT_FIELDS) if name not in ("start", "end")]
    fields = {"layer": "0", "marginl": "0", "marginr": "0", "marginv": "0", **event}
    return ",".join([str(order), *(fields.get(name, "").strip() for name in names)])


def _style(fields: Mapping[str, str], *, is_ssa: bool) -> _Style:
    italic, bold, alignment, size = (
        _number(fields.get(name, "")) for name in ("italic", "bold", "alignment", "fontsize")
    )
    stated = fields.get("primarycolour", "").strip()
    colour = ass_colour(int(stated)) if re.fullmatch(r"-?\d{1,10}", stated) else WHITE
    run = TextRun("", italic != 0, bold != 0, colour)
    keypad = _FROM_SSA.get(int(alignment), int(alignment)) if is_ssa else int(alignment)
    return _Style(_overridden(run, "c", stated, run) if "H" in stated else run, keypad or 2, size)


def _overridden(run: TextRun, tag: str, value: str, usual: TextRun) -> TextRun:
    """A tag with no value goes back to the `usual`."""
    if tag == "i":
        return run._replace(italic=_number(value) != 0 if value else usual.italic)
    if tag == "b":  # a switch, or a weight
        weight = _number(value)
        return run._replace(bold=(weight == 1 or weight > 500) if value else usual.bold)
    if tag in ("c", "1c"):
        digits = re.search("[0-9a-fA-F]{1,8}", value)
        return run._replace(colour=ass_colour(int(digits[0], 16)) if digits else usual.colour)
    return run


def _names(line: str) -> list[str]:
    return [name.strip().lower() for name in line.split(",")]


def _style_name(name: str) -> str:
    return name.strip().lstrip("*").lower()


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        return 0
    return number if math.isfinite(number) and abs(number) < 1e6 else 0
