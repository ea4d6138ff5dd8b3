"""SRT and WebVTT: a line of times, then text. Numbers, names and comments lie between cues."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from ...model.subtitles import Cue
from .markup import from_tags

TIME = r"(?:(\d{1,4}) ?: ?)?(\d{1,2}) ?: ?(\d{1,2})(?: ?[.,:] ?(\d{1,6}))?"
_ARROW = r"(?:[-–—][-–— ]{0,4}>|→)"  # Word processors make dashes and arrows of it.
_TIMING = re.compile(rf"(?:\d+ )?{TIME} ?{_ARROW} ?{TIME}( .*)?")
_LOOKS_LIKE_TIMING = re.compile(r"\d+:\d\d:\S*( ?-*>?)?$|\S*\d:\S* ?-+>|.*--> ?\S*\d:")
_NUMBER = re.compile(r"#?(\d{1,9})\.?")
_NOT_A_CUE = re.compile(r"(NOTE|WEBVTT)(\s|$)|(STYLE|REGION)$")

Entries = Iterator[Cue | int]  # a cue, or the number of a line that is damaged


class _Line(NamedTuple):
    text: str
    number: int
    gap: int  # blank lines before it
    follows_empty: bool  # WebVTT takes a line of spaces for text.


def seconds(*parts: str | None) -> float:
    """From the groups of `TIME`."""
    hours, minutes, whole, fraction = (part or "0" for part in parts)
    return int(hours) * 3600 + int(minutes) * 60 + float(f"{whole}.{fraction}")


def cues_in(stored: list[str]) -> Entries:
    lines = list(_filled(stored))
    starts = [at for at in range(len(lines)) if _starts_cue(lines, at)]
    is_webvtt = any(line.text.startswith("WEBVTT") for line in lines)
    # A conversion of line endings can put a blank line after every line.
    usual = min((lines[at + 1].gap for at in starts if at + 1 < len(lines)), default=0)
    number = _number(lines[starts[0] - 1]) if starts and starts[0] else None
    for at, stop in zip(starts, [*starts[1:], len(lines)], strict=False):
        body, following = lines[at + 1 : stop], lines[stop] if stop < len(lines) else None
        if body and _is_label(body, following, number, usual):
            body, number = body[:-1], _number(body[-1])
        else:
            number = None
        timing = _TIMING.fullmatch(_single_spaced(lines[at].text))
        parts = timing.groups() if timing else ()
        if timing and (start := seconds(*parts[:4])) <= (end := seconds(*parts[4:8])):
            text = "\n".join(_spoken(body, usual, is_webvtt))
            yield Cue(
                start, end, partial(from_tags, text, parts[8] or ""), None if is_webvtt else text
            )
        else:
            yield lines[at].number


def _filled(stored: list[str]) -> Iterator[_Line]:
    last = 0
    for number, line in enumerate(stored, 1):
        if text := line.strip():
            yield _Line(text, number, number - last - 1, "" in stored[last : number - 1])
            last = number


def _single_spaced(text: str) -> str:
    return " ".join(text.split())


def _starts_cue(lines: list[_Line], at: int) -> bool:
    """Even if its times are damaged."""
    text = _single_spaced(lines[at].text[:200])
    if _TIMING.fullmatch(text):
        return True
    if not _LOOKS_LIKE_TIMING.match(text[:100]) or _NOT_A_CUE.match(text):
        return False
    return ">" in text or _number(lines[at - 1]) is not None


def _number(line: _Line) -> int | None:
    found = _NUMBER.fullmatch(line.text)
    return int(found[1]) if found else None


def _is_label(body: list[_Line], following: _Line | None, number: int | None, usual: int) -> bool:
    """Whether a cue's last line is the next one's number or name. `number` is the cue's own."""
    last, value = body[-1], _number(body[-1])
    stands_apart = last.gap > (usual if len(body) == 1 else max(usual, body[0].gap))
    if following is None:  # The file may end where a cue should begin.
        return stands_apart and number is not None and value == number + 1
    if value is None:
        return stands_apart and following.gap < last.gap
    if stands_apart or following.gap < last.gap:
        return True
    # Nothing sets it apart, as where blank lines were stripped out, or put in evenly.
    return following.gap == last.gap and (number is not None or len(body) > 1)


def _spoken(body: list[_Line], usual: int, is_webvtt: bool) -> Iterator[str]:
    """SRT's text may go on after a blank line."""
    for at, line in enumerate(body):
        if line.gap > usual and _NOT_A_CUE.match(line.text):
            return
        if is_webvtt and at and line.gap > max(usual, body[0].gap) and line.follows_empty:
            return
        yield line.text
