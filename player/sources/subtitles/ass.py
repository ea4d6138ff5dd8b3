"""ASS and SSA: an event's text, its italics, and whether it belongs at the top."""

import re
from typing import NamedTuple

from ...model.subtitles import CueText, TextRun
from .markup import MOST_CHARACTERS, cue_text

_BLOCK = re.compile(r"(?<!\\)\{([^{}]*)\}")
_OVERRIDE = re.compile(r"\\(?:(an|a|i|p)(\d{0,3})(?![a-z])|(r)([^\\]*)|(pos|move)\(([^)]*))")
_ESCAPES = {r"\N": "\n", r"\n": " ", r"\h": "\xa0", r"\{": "{", r"\}": "}"}
_EVENT_FIELDS = "layer, start, end, style, name, marginl, marginr, marginv, effect, text"
_DEFAULT_HEIGHT = 288  # of a script that states none
_FIRST_ABOVE_BOTTOM = 4  # In both ways of numbering alignments, 1 to 3 are along the bottom.


class _Style(NamedTuple):
    italic: bool = False
    at_top: bool = False


class AssScript:
    """What a script's header says: its styles, its height and the order of an event's fields."""

    def __init__(self, header: str) -> None:
        self.event_fields = _names(_EVENT_FIELDS)
        self._styles: dict[str, _Style] = {}
        self._height: float = _DEFAULT_HEIGHT
        style_fields: list[str] = []
        for line in header.split("\n"):
            key, _, value = line.partition(":")
            key = key.strip().lower()
            if key == "format" and "text" in _names(value):
                self.event_fields = _names(value)
            elif key == "format":
                style_fields = _names(value)
            elif key == "playresy":
                self._height = _number(value) or _DEFAULT_HEIGHT
            elif key == "style":
                style = dict(zip(style_fields, value.split(","), strict=False))
                italic, alignment = (_number(style.get(n, "")) for n in ("italic", "alignment"))
                name = _style_name(style.get("name", ""))
                self._styles[name] = _Style(italic != 0, alignment >= _FIRST_ABOVE_BOTTOM)

    def text(self, style_name: str, markup: str) -> CueText:
        style = self._style(style_name, self._style("default", _Style()))
        (italic, at_top), is_drawing, y, runs = style, False, None, []
        for number, part in enumerate(_BLOCK.split(markup[:MOST_CHARACTERS])):
            if number % 2 == 0:
                plain = re.sub(r"\\[Nnh{}]", lambda found: _ESCAPES[found[0]], part)
                runs += [] if is_drawing else [TextRun(plain, italic)]
                continue
            for tag, digits, reset, name, placing, place in _OVERRIDE.findall(part):
                if tag == "i":
                    italic = int(digits) != 0 if digits else style.italic
                elif tag == "p":
                    is_drawing = int(digits or 0) != 0
                elif tag and digits:
                    at_top = int(digits) >= _FIRST_ABOVE_BOTTOM
                elif reset:
                    italic = self._style(name, style).italic
                elif placing and "," in place:
                    y = _number(place.split(",")[1])
        return cue_text(runs, at_top=at_top if y is None else y < self._height / 2)

    def packet_text(self, packet: str) -> CueText:
        """Matroska's form: ReadOrder, Layer, Style, Name, three margins, Effect, Text."""
        fields = packet.split(",", 8)
        return self.text(fields[2], fields[8]) if len(fields) == 9 else CueText(())

    def _style(self, name: str, otherwise: _Style) -> _Style:
        return self._styles.get(_style_name(name), otherwise)


def _names(line: str) -> list[str]:
    return [name.strip().lower() for name in line.split(",")]


def _style_name(name: str) -> str:
    return name.strip().lstrip("*").lower()


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return 0
