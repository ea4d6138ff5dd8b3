"""ASS as its author styled it, drawn by whichever libass there is."""

import binascii
import functools
import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from typing import TYPE_CHECKING

from ...base.arrays import Size
from ...model.clip import TIME_ROUNDING
from ...model.subtitles import Cue, Font
from ..overlays import Overlay
from .extent import affordable

if TYPE_CHECKING:
    from .libass import SystemLibass
    from .libass_filter import FilterLibass

_MOVING = re.compile(r"\\(?:t *\(|move|fade|[kK])|,(?:Banner|Scroll (?:up|down));")
_FADE = re.compile(r"\\fad *\( *(\d{1,7})[\d.]* *, *(\d{1,7})[\d.]* *\)")
_SCALED_TAG = re.compile(r"(\\(?:fs|fsp|[xy]?bord|[xy]?shad))(\d+(?:\.\d*)?)")
_SCALED_FIELDS = ("fontsize", "spacing", "outline", "shadow")
_USUAL_HEIGHT = 1080  # for a script that states none
_DEFAULT_HEIGHT = 288  # what libass takes it to be
_FONTS_SECTION = re.compile(r"^\[Fonts\]\n(.*?)(?=^\[[^\n]*[a-z][^\n]*\]$|\Z)", re.M | re.S)
_FROM_ASS_DIGITS = bytes.maketrans(
    bytes(range(33, 97)), b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
)


def is_animated(cue: Cue, seconds: float) -> bool:
    """Whether it may look otherwise a moment later. A fade holds still in its middle."""
    if _MOVING.search(markup := cue.markup or ""):
        return True
    if not (fade := _FADE.search(markup)):
        return r"\fad" in markup
    return not cue.start + int(fade[1]) / 1000 < seconds < cue.end - int(fade[2]) / 1000


def typesetter(script: str, fonts: Callable[[], list[Font]]) -> "Typesetter | None":
    """None where there is no libass. The system's is the quicker, and knows more fonts."""
    from . import libass, libass_filter

    if library := libass.system_library():
        engine = libass.SystemLibass(library, [*fonts(), *_embedded_fonts(script)])
        return Typesetter(engine, script)
    if libass_filter.is_available():
        every = [*fonts(), *_embedded_fonts(script)]
        return Typesetter(libass_filter.FilterLibass(every), script)
    return None


class Typesetter:
    """For one thread at a time. What it draws does not depend on what it drew before."""

    def __init__(self, engine: "SystemLibass | FilterLibass", script: str) -> None:
        self._engine, self._header = engine, _FONTS_SECTION.sub("", script)
        # libass would take all the memory there is for a mistyped size.
        width, height = (_stated(f"PlayRes{axis}", script) for axis in "XY")
        self._largest = 2.0 * (height or _USUAL_HEIGHT)
        height = height or width * 3 / 4 or _DEFAULT_HEIGHT
        self._area = (width or height * 4 / 3) * height
        self.has_left_out = False  # an event that is too large

    def draw(
        self, cues: Sequence[Cue], seconds: float, size: Size, stored: Size, scale: float
    ) -> list[Overlay]:
        """Those of the cues that are due. Each made way for the others that showed as it began.

        `seconds` includes the allowance for rounded times, which an animation leaves out.
        """
        from .libass import Event

        origin = min(cue.start for cue in cues)  # No time may be negative.

        def milliseconds(time: float) -> int:
            return round((min(time, origin + 1e6) - origin) * 1000)

        def scaled(found: re.Match[str]) -> str:
            return f"{found[1]}{min(float(found[2]) * scale, self._largest):g}"

        events = []
        for order, cue in enumerate(sorted(cues, key=_read_order)):
            if (cue.markup or "").count(",") >= 8:  # Files repeat numbers, which libass would drop.
                fields = _SCALED_TAG.sub(scaled, (cue.markup or "").partition(",")[2])
                start, end = milliseconds(cue.start), milliseconds(cue.end)
                events.append(Event(start, end, f"{order},{fields}"))
        last = min(milliseconds(cue.end) for cue in cues if cue.end > seconds) - 1
        changed = max(at for cue in cues for at in (cue.start, cue.end) if at <= seconds)
        now = min(milliseconds(max(seconds - TIME_ROUNDING, changed)), last)
        starts = {milliseconds(cue.start) for cue in cues if not cue.is_sign}
        times = [*sorted(at for at in starts if at < now and len(starts) > 1), now]
        header = _scaled_styles(self._header, scale, self._largest)
        fits = affordable(header, [each.packet for each in events], math.prod(size) / self._area)
        self.has_left_out |= not all(fits)
        return self._engine.draw(header, [*compress(events, fits)], times, size, stored)


def _stated(name: str, script: str) -> float:
    found = re.search(rf"^{name}: *([1-9]\d{{0,4}})", script, re.MULTILINE)
    return int(found[1]) if found else 0


def _read_order(cue: Cue) -> int:
    number = (cue.markup or "").partition(",")[0][:9]
    return int(number) if number.isdecimal() else 0


@functools.lru_cache(maxsize=4)
def _scaled_styles(header: str, scale: float, largest: float) -> str:
    names: list[str] = []
    lines = header.split("\n")
    for at, line in enumerate(lines):
        key, _, value = line.partition(":")
        if key == "Format":
            names = [name.strip().lower() for name in value.split(",")]
        elif key == "Style":
            fields = value.split(",")
            for column, (name, field) in enumerate(zip(names, fields, strict=False)):
                if name in _SCALED_FIELDS and re.fullmatch(r" *\d+(\.\d*)? *", field):
                    fields[column] = f"{min(float(field) * scale, largest):g}"
            lines[at] = f"Style:{','.join(fields)}"
    return "\n".join(lines)


def _embedded_fonts(script: str) -> Iterator[Font]:
    """A script may hold its own, in base 64 with digits that count up from "!"."""
    for section in _FONTS_SECTION.findall(script):
        for entry in section.split("fontname:")[1:]:
            name, _, digits = entry.partition("\n")
            usual = "".join(digits.split()).encode(errors="replace").translate(_FROM_ASS_DIGITS)
            try:
                yield Font(name.strip(), "font/ttf", binascii.a2b_base64(usual + b"=="))
            except binascii.Error:
                continue
