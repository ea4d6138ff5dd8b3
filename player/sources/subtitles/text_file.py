"""A file of SRT, WebVTT or ASS subtitles. Its content decides which."""

import re
from collections.abc import Iterator
from functools import partial

from ...base import notices
from ...base.errors import Error, cause
from ...model.subtitles import Cue, SubtitleTrack, TrackInfo
from .ass import AssScript
from .cue_list import CueList
from .encodings import decoded
from .markup import from_tags

_MOST_BYTES = 2**26
_TIME = r"(?:(\d{1,4}):)?(\d{1,2}):(\d{1,2})(?:[.,](\d{1,6}))?"
_TIMING = re.compile(rf"\s*{_TIME}\s*-+>\s*{_TIME}(\s.*)?")
_LOOKS_LIKE_TIMING = re.compile(r"\s*\d+:\d\d:\S*(\s*-*>?)?$|\s*\S*\d:\S*\s*-+>|.*-->\s*\S*\d:")
_NOT_TEXT = re.compile("[\0-\x08\x0e-\x19\ufffd]")

_Entries = Iterator[Cue | int]  # a cue, or the number of a line that is damaged


class TextFile(SubtitleTrack):
    def __init__(self, info: TrackInfo) -> None:
        super().__init__(info)
        self._cues: CueList | None = None

    def load(self, until: float) -> None:
        if self._cues:
            return
        path = self.info.path
        text, code_page = decoded(self._contents(), self.info.language)
        lines = re.split(r"\r*\n|\r", text)
        is_ass = any(line.strip().lower() in ("[script info]", "[events]") for line in lines)
        cues, count = CueList(), 0
        damaged = [number for number, line in enumerate(lines, 1) if _NOT_TEXT.search(line)]
        for entry in _events(lines) if is_ass else _blocks(lines):
            if isinstance(entry, int):
                damaged.append(entry)
            else:
                cues.add(entry)
                count += 1
        if not count:
            raise Error(
                f"{path}: it has no subtitles that can be read; use an SRT, WebVTT, ASS or PGS file"
            )
        if damaged:
            notices.warn(
                f"it is damaged at line {min(damaged)}, so some subtitles may be missing; mend it "
                "in a text editor",
                path,
            )
        if code_page:
            notices.inform(
                f"read as Windows code page {code_page[2:]}; if letters look wrong, save it as "
                "UTF-8",
                path,
            )
        self._cues = cues

    def cues(self, start: float, end: float) -> list[Cue]:
        return self._cues.between(start, end) if self._cues else []

    def _contents(self) -> bytes:
        path = self.info.path
        try:
            with path.open("rb") as file:
                data = file.read(_MOST_BYTES + 1)
        except OSError as error:
            raise Error(f"{path}: {cause(error)}; check the name and its permissions") from error
        if len(data) > _MOST_BYTES:
            raise Error(f"{path}: it is too large to be subtitles; check the name")
        return data


def _blocks(lines: list[str]) -> _Entries:
    """SRT and WebVTT: a line of times, then text until a blank line."""
    starts = [at for at, line in enumerate(lines) if _LOOKS_LIKE_TIMING.match(line[:100])]
    is_webvtt = lines[0].startswith("WEBVTT")
    starts = [at for at in starts if ">" in lines[at] or lines[at - 1].strip().isdigit()]
    for at, following in zip(starts, [*starts[1:], len(lines)], strict=False):
        timing = _TIMING.fullmatch(lines[at])
        if not timing:
            yield at + 1
            continue
        start, end = _seconds(*timing.groups()[:4]), _seconds(*timing.groups()[4:8])
        body = lines[at + 1 : following]
        if is_webvtt and "" in body:  # Notes and the next cue's name may follow.
            body = body[: body.index("")]
        elif following < len(lines) and body and body[-1].strip().isdigit():
            body.pop()  # the next cue's number
        if end < start:
            yield at + 1
        else:
            yield Cue(start, end, partial(from_tags, "\n".join(body), timing[9] or ""))


def _events(lines: list[str]) -> _Entries:
    script = AssScript("\n".join(line for line in lines if not line.startswith("Dialogue")))
    names = script.event_fields
    for number, line in enumerate(lines, 1):
        key, _, value = line.partition(":")
        if key.strip().lower() != "dialogue":
            continue
        event = dict(zip(names, value.split(",", len(names) - 1), strict=False))
        start, end = (re.fullmatch(_TIME, event.get(n, "").strip()) for n in ("start", "end"))
        if start and end and "text" in event:
            read = partial(script.text, event.get("style", ""), event["text"])
            yield Cue(_seconds(*start.groups()), _seconds(*end.groups()), read)
        else:
            yield number


def _seconds(*parts: str | None) -> float:
    hours, minutes, seconds, fraction = (part or "0" for part in parts)
    return int(hours) * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction}")
