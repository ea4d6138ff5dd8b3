"""A file of SRT, WebVTT or ASS subtitles. Its content decides which."""

import re

from ...base import files, notices
from ...base.errors import Error
from ...model.subtitles import Cue, SubtitleTrack, TrackInfo
from .ass import AssScript, packet_of
from .blocks import TIME, Entries, cues_in, seconds
from .cue_list import CueList
from .encodings import decoded

_MOST_BYTES = 2**26
_NOT_TEXT = re.compile("[\0-\x08\x0e-\x19\ufffd]")
_LINE_END = re.compile("\r*\n|[\r\x85\u2028\u2029]")
# Where files were joined, the second's byte-order mark may follow the first's last word.
_JOINT = re.compile(r"(?<=[^\r\n>])\ufeff(?=\d+\s*[\r\n]\s*\d+:|WEBVTT|\[Script)")


class TextFile(SubtitleTrack):
    def __init__(self, info: TrackInfo) -> None:
        super().__init__(info)
        self._cues: CueList | None = None

    def load(self, until: float) -> None:
        if self._cues:
            return
        path = self.info.path
        text, guess = decoded(self._contents(), self.info.language)
        lines = _LINE_END.split(_JOINT.sub("\n\n", text).replace("\ufeff", "").rstrip("\x1a"))
        is_ass = any(line.strip().lower() in ("[script info]", "[events]") for line in lines)
        cues, count = CueList(), 0
        damaged = [number for number, line in enumerate(lines, 1) if _NOT_TEXT.search(line)]
        header = "\n".join(line for line in lines if not line.startswith("Dialogue"))
        script = AssScript(header) if is_ass else None
        for entry in _events(script, lines) if script else cues_in(lines):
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
        if guess:
            notices.inform(f"read as {guess}; if letters look wrong, save it as UTF-8", path)
        self.script, self._cues = script.header if script else None, cues

    def cues(self, start: float, end: float) -> list[Cue]:
        return self._cues.between(start, end) if self._cues else []

    def _contents(self) -> bytes:
        path = self.info.path
        data = files.read_start(path, _MOST_BYTES + 1)
        if len(data) > _MOST_BYTES:
            raise Error(f"{path}: it is too large to be subtitles; check the name")
        return data


def _events(script: AssScript, lines: list[str]) -> Entries:
    names = script.event_fields
    for number, line in enumerate(lines, 1):
        key, _, value = line.partition(":")
        if key.strip().lower() != "dialogue":
            continue
        event = dict(zip(names, value.split(",", len(names) - 1), strict=False))
        start, end = (re.fullmatch(TIME, event.get(n, "").strip()) for n in ("start", "end"))
        if start and end and "text" in event:
            packet = packet_of(number, event)
            yield script.cue(seconds(*start.groups()), seconds(*end.groups()), packet)
        else:
            yield number
