"""A video's own subtitle tracks, filled in by the scan that indexes its frames.

No frame can be reached before that scan has passed it, so its cues are there too, however long
ago they began, and the file is not read a second time. With no scan, they are searched for.
"""

import contextlib
import math
import threading
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Disposition, Stream

from ...base.arrays import Size
from ...base.errors import Error
from ...model.subtitles import Cue, SubtitleTrack, TrackInfo
from ..network.location import address_of
from ..subtitles import markup
from ..subtitles.ass import AssScript
from ..subtitles.cue_list import CueList
from ..subtitles.dvb import DvbTrack
from ..subtitles.dvd import DvdTrack
from ..subtitles.pgs import PgsTrack
from ..subtitles.pgs_segments import COMPOSITION, Segment, segments_in
from ..subtitles.screens import ScreenTrack
from .container.seeking import Finder
from .container.streams import (
    BROADCAST_FORMATS,
    audio_streams,
    in_programme,
    open_container,
    packets_of,
    require_video_stream,
    title_of,
)
from .decoding.decoder import Decoder
from .subtitle_search import SubtitleSearch

_FORMATS = {
    "subrip": "SRT", "text": "text", "webvtt": "WebVTT", "ass": "ASS", "mov_text": "MP4 text",
    "hdmv_pgs_subtitle": "PGS", "dvd_subtitle": "DVD", "dvb_subtitle": "DVB",
}  # fmt: skip
_INTERLEAVING = 5.0  # seconds by which a cue may be stored after its frames
_UNSTATED_DURATION = 4.0  # seconds
_SEEK_MARGINS = (0.5, 10.0, 120.0, None)  # seconds; None is from the start
# With no scan, a text cue is found if it is among this many, and began within this many seconds.
_MOST_OVERLAPPING, _LONGEST_CUE = 4, 60.0
_MOST_BROADCAST_DELAY = 60.0  # seconds. Beyond it, the clock has jumped or wrapped.


def picture_delay(path: Path) -> float:
    """Seconds from the film's start, which a subtitle file counts from, to its first frame."""
    with contextlib.suppress(Error), contextlib.closing(Decoder(path)) as decoder:
        container, first = decoder.container, decoder.first_time()
        if container.format.name not in BROADCAST_FORMATS:
            start = container.start_time
            return 0.0 if start is None else max(first - max(start / av.time_base, 0), 0)
        # Other channels' streams have other clocks.
        own = (decoder.stream, *audio_streams(container, path))
        delays = (first - float((each.start_time or 0) * (each.time_base or 0)) for each in own)
        return max([0.0, *(each for each in delays if each < _MOST_BROADCAST_DELAY)])
    return 0.0


class SubtitleStreams:
    def __init__(
        self,
        path: Path,
        container: InputContainer,
        origin: float,
        wait: Callable[[float], None] | None,
        finder: Finder | None = None,
    ) -> None:
        """`origin` is the stream's time at the first frame. `wait` waits for the scan, if any."""
        self._origin, self._wait = origin, wait
        streams = in_programme(container, path, container.streams.subtitles)
        video = require_video_stream(container, path).codec_context
        picture = video.width, video.height
        self._tracks = {
            each.index: _track(path, each, picture, partial(self._load, each.index), finder)
            for each in streams
        }
        self.tracks: tuple[SubtitleTrack, ...] = tuple(self._tracks.values())
        self._search = SubtitleSearch(path, self.collect, finder)
        # By stream and time: the packets' places in the file, since several readers pass them.
        self._seen: dict[int, dict[float, set[int | None]]] = {each: {} for each in self._tracks}
        self._lock = threading.Lock()

    def close(self) -> None:
        self._search.close()

    def collect(self, packet: "av.Packet[Stream]") -> None:
        track = self._tracks.get(packet.stream.index)
        if track and packet.pts is not None:
            tick = packet.stream.time_base or 1
            seconds = float(packet.pts * tick)
            with self._lock:
                places = self._seen[packet.stream.index].setdefault(seconds, set())
                if self._wait or packet.pos not in places:
                    places.add(packet.pos)
                    duration = float((packet.duration or 0) * tick)
                    track.collect(packet, seconds - self._origin, duration)

    def _load(self, stream: int, until: float) -> None:
        track, seen, origin = self._tracks[stream], self._seen[stream], self._origin

        def needs_earlier(start: float, count: int) -> bool:
            return track.needs_earlier(start - origin, until, count)

        def start_afresh() -> None:
            """A composition would last across the part that was not read."""
            if isinstance(track, ScreenTrack):
                with self._lock:
                    track.clear()
                    seen.clear()

        if self._wait:
            self._wait(until + _INTERLEAVING)
        elif until > -math.inf and self._search.listed(stream):
            self._search.read_listed(stream, until + origin, seen.__contains__, needs_earlier)
        elif until > -math.inf:
            self._search.read_around(until + origin, start_afresh)


class _TextStream(SubtitleTrack):
    def __init__(
        self, info: TrackInfo, wait: Callable[[float], None], codec: str, header: bytes
    ) -> None:
        super().__init__(info)
        self._wait, self._codec, self._cues = wait, codec, CueList()
        self._ass = AssScript(header.decode(errors="replace")) if codec == "ass" else None
        self.script = self._ass.header if self._ass else None

    def collect(self, packet: "av.Packet[Stream]", start: float, duration: float) -> None:
        if self._codec in _FORMATS and any(bytes(packet)):  # MP4 fills gaps with empty samples.
            end = start + (duration if duration > 0 else _UNSTATED_DURATION)
            self._cues.add(self._cue(start, end, packet))

    def _cue(self, start: float, end: float, packet: "av.Packet[Stream]") -> Cue:
        if self._codec == "mov_text":
            return Cue(start, end, partial(markup.from_timed_text, bytes(packet)))
        text = bytes(packet).decode(errors="replace").rstrip("\0")
        if self._ass:
            return self._ass.cue(start, end, text)
        has_settings = packet.has_sidedata("webvtt_settings")
        settings = bytes(packet.get_sidedata("webvtt_settings")) if has_settings else b""
        read = partial(markup.from_tags, text, settings.decode(errors="replace"))
        return Cue(start, end, read, text if self._codec == "subrip" else None)

    def load(self, until: float) -> None:
        if self._codec not in _FORMATS:
            raise Error(
                f"{self.info.path}: its {self.info.format} subtitles cannot be drawn; "
                "choose another track, or give an SRT file with --sub"
            )
        self._wait(until)

    def needs_earlier(self, start: float, now: float, count: int) -> bool:
        if address_of(self.info.path):  # Each costs a group of pictures, while the viewer waits.
            return False
        return count < _MOST_OVERLAPPING and now - start < _LONGEST_CUE

    def cues(self, start: float, end: float) -> list[Cue]:
        return self._cues.between(start, end)


class _PgsStream(PgsTrack):
    """A composition's mark is its timestamp."""

    def __init__(
        self, info: TrackInfo, wait: Callable[[float], None], index: int, finder: Finder | None
    ) -> None:
        super().__init__(info)
        self._wait, self._index, self._finder = wait, index, finder

    def collect(self, packet: "av.Packet[Stream]", start: float, _duration: float) -> None:
        for kind, data in segments_in(bytes(packet)):
            if kind == COMPOSITION:
                self.add(data, start, packet.pts or 0)

    def load(self, until: float) -> None:
        self._wait(until)

    def segments_from(self, mark: int) -> Iterator[Segment]:
        """Container seeks are inexact, so aim ever earlier until one lands before the mark."""
        for margin in _SEEK_MARGINS:
            with open_container(self.info.path) as container:
                segments = self._stamped_segments(container, mark, margin)
                for stamp, segment in segments:
                    if segment.kind == COMPOSITION and stamp > mark:
                        break
                    if segment.kind == COMPOSITION and stamp == mark:
                        yield segment
                        yield from (following for _, following in segments)
                        return

    def _stamped_segments(
        self, container: InputContainer, mark: int, margin: float | None
    ) -> Iterator[tuple[int, Segment]]:
        stream = container.streams[self._index]
        video = require_video_stream(container, self.info.path)
        seconds = -math.inf if margin is None else float(mark * (stream.time_base or 1)) - margin
        if margin is not None and not self._finder:
            try:
                container.seek(int(seconds / float(video.time_base or 1)), stream=video)
            except av.FFmpegError:
                return
        found = self._finder and self._finder.packets(container, stream, seconds)
        for packet in found or packets_of(container, stream):
            for segment in segments_in(bytes(packet)):
                yield packet.pts or 0, segment


class _Collected:
    """For a track that keeps its packets."""

    add: Callable[[bytes, float, float], None]
    wait: Callable[[float], None]

    def collect(self, packet: "av.Packet[Stream]", start: float, duration: float) -> None:
        self.add(bytes(packet), start, duration)

    def load(self, until: float) -> None:
        self.wait(until)


class _DvdStream(_Collected, DvdTrack):
    pass


class _DvbStream(_Collected, DvbTrack):
    pass


def _track(
    path: Path, stream: Stream, picture: Size, wait: Callable[[float], None], finder: Finder | None
) -> _TextStream | _PgsStream | _DvdStream | _DvbStream:
    codec = stream.codec_context
    name = codec.codec.canonical_name if codec else "unknown"
    info = TrackInfo(
        path,
        _FORMATS.get(name, name),
        stream.language,
        title_of(stream.metadata),
        is_default=Disposition.default in stream.disposition,
        is_forced=Disposition.forced in stream.disposition,
    )
    if name == "hdmv_pgs_subtitle":
        return _PgsStream(info, wait, stream.index, finder)
    header = (codec and codec.extradata) or b""
    if name not in ("dvd_subtitle", "dvb_subtitle"):
        return _TextStream(info, wait, name, header)
    track = (
        _DvbStream(info, header) if name == "dvb_subtitle" else _DvdStream(info, header, picture)
    )
    track.wait = wait
    return track
