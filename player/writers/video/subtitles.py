"""Carries a source's text subtitles into an exported video, in a form that its container holds."""

import collections
import html
import itertools
import struct
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import av
import numpy as np
from av.container import OutputContainer
from av.stream import Disposition, Stream
from av.subtitles.stream import SubtitleStream

from ...base import notices
from ...base.languages import known_language, three_letter_code
from ...base.notices import reporting_errors
from ...base.setting import option
from ...model.clip import Clip
from ...model.subtitles import WHITE, Cue, CueText, SubtitleTrack, TextRun
from ...pipeline.compose.cue_drawing import fonts_of, picture_delay
from ...pipeline.compose.subtitle_choice import SubtitleChoice
from ...sources.subtitles.markup import BOLD_FACE, ITALIC_FACE, STYLE_RECORD

_MILLISECOND = Fraction(1, 1000)
_CODECS = {"matroska": "subrip", "webm": "webvtt", "mp4": "mov_text", "mov": "mov_text"}
_FONT_SIZE = 16  # of MP4 text
# FFmpeg's encoders take their usual style from an ASS header.
_PLAIN_HEADER = f"""[Script Info]
ScriptType: v4.00+
[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, BackColour, Alignment
Style: Default,Arial,{_FONT_SIZE},&Hffffff,&Hff000000,2
[Events]
"""
_MOST_SAMPLE = 8000  # characters. A sample's length in bytes has 16 bits.


class _Timed(NamedTuple):
    start: int  # milliseconds from the first frame written
    end: int
    cue: Cue


def carried_over(clip: Clip, span: range, choice: SubtitleChoice) -> "SubtitleWriter | None":
    """None where one is burnt in, since a player would show another on top of it."""
    tracks = clip.subtitle_tracks()
    is_open = choice.track is None and not choice.by_language(tracks)
    return SubtitleWriter(clip, span, choice.delay) if tracks and is_open else None


class SubtitleWriter:
    """All the text tracks, cut to the frames written. A notice names any that is left out."""

    def __init__(self, clip: Clip, span: range, delay: float) -> None:
        self._clip, self._tracks = clip, list[tuple[SubtitleTrack, list[_Timed]]]()
        self._queues: list[tuple[Stream, collections.deque[tuple[int, int, bytes]]]] = []
        self._lead = 0.0
        tracks = clip.subtitle_tracks()
        if others := [at for at, each in enumerate(tracks, 1) if not each.info.is_text]:
            kinds = " and ".join(dict.fromkeys(tracks[at - 1].info.kind for at in others))
            notices.warn(
                f"its {kinds} subtitles are left out, since they are not text; burn a track in, "
                f"as with {option('sub', str(others[0]))}, or give {option('sub', 'none')}",
                clip.name,
                notices.Kind.ADVICE,
            )
        for track in (each for each in tracks if each.info.is_text):
            shift = delay - (picture_delay(clip) if track.info.is_external else 0)
            with reporting_errors():
                self._tracks.append((track, _timed(track, clip, span, shift)))

    def add_streams(self, output: OutputContainer, lead: float) -> None:
        """`lead` is the seconds before the first frame. Fonts are added too, so this comes last."""
        container, self._lead = output.format.name, lead
        for track, cues in self._tracks:
            script = track.script if container == "matroska" else None
            codec = "ass" if script else _CODECS[container]
            stream = output.add_stream(codec)
            assert isinstance(stream, SubtitleStream)
            header = script or _PLAIN_HEADER
            stream.codec_context.subtitle_header = header.encode(errors="replace")
            stream.time_base = stream.codec_context.time_base = _MILLISECOND
            info = track.info
            flags = Disposition.default * info.is_default | Disposition.forced * info.is_forced
            stream.disposition = Disposition(flags)
            title = None if info.title == info.path.name else info.title
            tags = {"language": _language(info.language, container), "title": title}
            stream.metadata.update({key: text for key, text in tags.items() if text})
            self._queues.append((stream, collections.deque(_packets(codec, cues))))
        if any(track.script for track, _ in self._tracks):
            if container != "matroska":
                text = (
                    "its styled subtitles lose their fonts and places; write an .mkv to keep them"
                )
                notices.warn(text, self._clip.name, notices.Kind.ADVICE)
            for font in fonts_of(self._clip) if container == "matroska" else ():
                output.add_attachment(*font)

    def write_until(self, seconds: float) -> None:
        lead = round(self._lead * 1000)
        for stream, queue in self._queues:
            while queue and lead + queue[0][0] <= seconds * 1000:
                start, end, data = queue.popleft()
                packet = av.Packet(data)
                packet.stream, packet.time_base, packet.is_keyframe = stream, _MILLISECOND, True
                packet.pts = packet.dts = lead + start
                packet.duration = end - start
                stream.container.mux(packet)  # type: ignore[attr-defined]


def _language(tag: str | None, container: str) -> str | None:
    """MOV has a short list of its own, which spells these two otherwise."""
    if container != "mov":
        return three_letter_code(tag)
    name = known_language(tag) or ""
    return {"French": "fra", "Swedish": "sve"}.get(name) or three_letter_code(
        name if len(name) > 3 else tag
    )


def _timed(track: SubtitleTrack, clip: Clip, span: range, shift: float) -> list[_Timed]:
    """Cues stay on their frames, though the video be retimed."""
    written = (np.array([clip.time(at) for at in (*span, span.stop)]) - clip.time(span[0])) * 1000
    stored = np.array([clip.source_time(at) for at in span]) - shift
    pace = (stored[-1] - stored[0]) / written[-2] if written[-2] else 0.001
    if pace <= 0:  # A slice may run backwards.
        return []
    stored = np.append(stored, stored[-1] + (written[-1] - written[-2]) * pace)
    track.load(stored[-1])
    cues = track.cues(stored[0], stored[-1])
    times = np.interp([(cue.start, cue.end) for cue in cues], stored, written).round().astype(int)
    pairs = zip(times.tolist(), cues, strict=True)
    return [_Timed(start, end, cue) for (start, end), cue in pairs if start < end]


def _packets(codec: str, cues: Sequence[_Timed]) -> Iterator[tuple[int, int, bytes]]:
    if codec == "mov_text":
        yield from _one_at_a_time(cues)
        return
    for start, end, cue in cues:
        is_kept = cue.markup and codec != "webvtt"
        if text := cue.markup if is_kept else _tagged(_text_of(cue), is_webvtt=codec == "webvtt"):
            yield start, end, text.encode(errors="replace")


def _text_of(cue: Cue) -> CueText:
    text = cue.read()
    assert isinstance(text, CueText)
    return text


def _tagged(text: CueText, *, is_webvtt: bool) -> str:
    """WebVTT has no tag for a colour."""
    escaped: Callable[[str], str] = (lambda raw: html.escape(raw, False)) if is_webvtt else str

    def spelled(run: TextRun) -> str:
        words = f"<i>{escaped(run.text)}</i>" if run.italic else escaped(run.text)
        words = f"<b>{words}</b>" if run.bold else words
        is_plain = is_webvtt or run.colour == WHITE
        return words if is_plain else f'<font color="#{bytes(run.colour).hex()}">{words}</font>'

    lines = "\n".join("".join(map(spelled, line)) for line in text.lines)
    return r"{\an8}" + lines if lines and text.at_top and not is_webvtt else lines


def _one_at_a_time(cues: Sequence[_Timed]) -> Iterator[tuple[int, int, bytes]]:
    """MP4's samples cannot overlap, so each holds all that shows then, the dialogue last."""
    waiting, showing = collections.deque(cues), list[tuple[int, bool, CueText]]()
    edges = sorted({edge for each in cues for edge in (each.start, each.end)})
    for start, end in itertools.pairwise(edges):
        while waiting and waiting[0].start <= start:
            _, until, cue = waiting.popleft()
            showing.append((until, not cue.is_sign, _text_of(cue)))
        showing = sorted((each for each in showing if each[0] > start), key=lambda each: each[1])
        by_words = {
            "".join(run.text for run in line): line for *_, text in showing for line in text.lines
        }
        if by_words:
            yield (
                start,
                end,
                _sample([run for line in by_words.values() for run in (TextRun("\n"), *line)][1:]),
            )


def _sample(runs: Sequence[TextRun]) -> bytes:
    """As 3GPP TS 26.245 has it: a length, the text, and a box of styles."""
    text, records = "", []
    for run in runs:
        first, text = len(text), (text + run.text)[:_MOST_SAMPLE]
        if run[1:] != TextRun("")[1:] and first < len(text):
            face = BOLD_FACE * run.bold | ITALIC_FACE * run.italic
            style = 1, face, _FONT_SIZE, bytes(run.colour), 255
            records.append(STYLE_RECORD.pack(first, len(text), *style))
    data, styles = text.encode(errors="replace"), b"".join(records)
    box = struct.pack(">I4sH", 10 + len(styles), b"styl", len(records)) + styles
    return len(data).to_bytes(2) + data + (box if records else b"")
