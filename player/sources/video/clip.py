"""A video file as a clip."""

import contextlib
import os
import threading
from collections.abc import Callable, Container, Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import av
from av.video.frame import VideoFrame

from ...base import notices
from ...base.errors import Error, FrameError, cause, log
from ...model.clip import TIME_ROUNDING, Chapter, Clip, ClipInfo
from ...model.frame import Frame
from ...model.input_options import InputOptions
from ...model.subtitles import SubtitleTrack
from ..network.location import Location, address_of
from ..subtitles.files import beside
from . import keyframes
from .chapters import chapter_starts
from .container.estimate import EstimatedIndex
from .container.held import HeldPath, version_of
from .container.index import PacketIndex
from .container.rate import frame_rate
from .container.seeking import Finder, set_finder
from .container.streams import audio_label, audio_streams, in_programme
from .container.table import Misleading
from .conversion.converter import FrameConverter
from .decoding.decoder import Decoder
from .opened import OpenVideo

if TYPE_CHECKING:
    from ..network.download import Download

_PATIENCE = 2.0  # seconds of waiting for a scan before its progress is told


class VideoClip(Clip):
    """Opening decodes one frame. The rest are indexed in the background.

    A long film that is only watched is not scanned, and `is_estimated`. If the estimate proves
    wrong, `relisted` gives a clip with a better one, or one that has had a scan. It stays the
    version that was opened, whatever takes its name.
    """

    sequential = True

    def __init__(
        self, path: Path, options: InputOptions, download: "Download | None" = None
    ) -> None:
        """It takes over the `download` of a path that is an address."""
        self.name = path.name
        self._path = Location.of(address) if (address := address_of(path)) else Path(path)
        if download and not download.has_ranges:  # An estimate would wait for the film's end.
            options = replace(options, may_estimate=False)
        self.options, self._download = options, download
        version = download or version_of(path)
        self._file = HeldPath.to(path, version)
        with contextlib.ExitStack() as on_failure:
            decoder = on_failure.enter_context(contextlib.closing(Decoder(self._file)))
            first = decoder.first_picture()
            self._converter = FrameConverter(self._file, decoder.stream, first, options)
            self.info = self._describe(decoder)
            self._chapters = chapter_starts(decoder, self.fps)
            self._video = OpenVideo(decoder, options)
            on_failure.pop_all()
        self.is_estimated = isinstance(self._index, EstimatedIndex)
        how = f"{options}|{options.deinterlace or 'off'}|{options.input_range}"
        self._identity = f"{version.identity}|{how}"
        self._tenths_told = -1  # of the scan
        self._successor: VideoClip | None = None
        self._is_misled = self._closed = False
        self._locks: dict[int, threading.Lock] = {}

    def __len__(self) -> int:
        index = self._index
        while isinstance(index, PacketIndex) and (share := index.progress(_PATIENCE)) is not None:
            if (tenths := int(10 * share)) > self._tenths_told:
                self._tenths_told = tenths
                notices.inform(f"{self.name}: counting its frames: {share:.0%}")
        self._check_end()
        return self.known_length()

    def close(self) -> None:
        with self._lock:
            was_closed, self._closed = self._closed, True
        for part in () if was_closed else (self._download, self._successor, self._video):
            if part is not None:
                part.close()
        if not address_of(self._file):  # A late reader must not connect again.
            self._file.version = None

    def read(self, index: int) -> Frame:
        return self.read_for(index, "program")

    def read_for(self, index: int, reader: Hashable) -> Frame:
        if not self.has(index):
            raise FrameError(f"{self._path}: frame {index}: the last frame is {len(self) - 1}")
        if self._is_misled:
            return self._corrected().read_at(self.time(index), reader)
        try:
            return self._converter.frame(self._picture(index, reader))
        except Misleading as error:
            log.debug("%s: its estimate is wrong, since %s", self._path, error)
            self._is_misled = True
            return self.read_for(index, reader)
        except (Error, av.FFmpegError) as error:
            why = error.reason if isinstance(error, Error) else cause(error)
            raise FrameError(f"{self._path}: frame {self.label(index)}: {why}") from error

    def read_at(self, seconds: float, reader: Hashable) -> Frame:
        """Waits for the scan to get there."""
        self._open.wait_until(seconds + 1 / self.fps)
        return self.read_for(self.index_at(seconds + TIME_ROUNDING), reader)

    def previews(self) -> contextlib.AbstractContextManager[Callable[[int], Frame]]:
        return keyframes.reading(self, self._file, self._converter.frame, self._finder)

    def relisted(self) -> Clip | None:
        if version := self._file.version:
            version.tell_of_changes()
        if not isinstance(index := self._index, EstimatedIndex):
            return None
        if index.finder:
            index.finder.check_further()
            self._is_misled |= index.finder.is_outdated
        if not (self._is_misled or index.loses_frames):
            return None
        if not (corrected := self._corrected()).is_indexed():
            return None
        if not corrected.is_estimated:
            set_finder(self._file, None)
        self._open.pool.rest()
        return corrected

    def decoder(self) -> str:
        return self._open.pool.description

    def original(self, index: int) -> int:
        return self._index.original(index)

    def known_length(self) -> int:
        return self._index.known_length()

    def is_indexed(self) -> bool:
        return self._index.is_complete and not self._index.is_broken_off

    def has(self, index: int) -> bool:
        if index >= 0 and not self._index.wait_for(index):
            self._check_end()
        return 0 <= index < self.known_length()

    def time(self, index: int) -> float:
        return super().time(index) if self.options.fps else self._index.time(index)

    def index_at(self, seconds: float) -> int:
        return super().index_at(seconds) if self.options.fps else self._index.index_at(seconds)

    def keyframe_before(self, index: int) -> int:
        return self._index.keyframe_before(index)

    def is_disposable(self, index: int) -> bool:
        return self._index.is_disposable(index)

    def will_skip(self, indices: Container[int]) -> None:
        self._open.pool.unwanted = indices

    def identity(self, index: int) -> str | None:
        """Identifies the file as it was when opened, which is what the index describes."""
        return None if self.is_estimated else f"{self._identity}|{index}"

    def files(self) -> Sequence[Path]:
        return (self._file if address_of(self._file) else self._path,)

    def audio_file(self) -> Path | None:
        """None for a retimed video too, whose audio would no longer fit."""
        return self._file if self.info.audio_tracks and not self.options.fps else None

    def source_time(self, index: int) -> float:
        return self._index.time(index)

    def subtitle_tracks(self) -> Sequence[SubtitleTrack]:
        own = self._open.subtitles
        others = () if address_of(self._path) else beside(self._path)
        return (*(own.tracks if own else ()), *others)

    def chapters(self) -> Sequence[Chapter]:
        reached = (each for each in self._chapters if self._index.has_reached(each[0]))
        return [Chapter(self._nearest(seconds), title) for seconds, title in reached]

    def _check_end(self) -> None:
        """Raise if the scan ended before the film did."""
        if self._index.is_broken_off and (version := self._file.version):
            version.check()

    def _nearest(self, seconds: float) -> int:
        """A muxer may delay the picture by a few milliseconds, and leave the chapters be."""
        before = self._index.index_at(seconds)
        around = range(before, min(before + 2, self.known_length()))
        return min(around, key=lambda index: abs(self._index.time(index) - seconds))

    @property
    def _lock(self) -> threading.Lock:
        """One for each process, since a fork may come while it is held."""
        return self._locks.setdefault(os.getpid(), threading.Lock())

    @property
    def _open(self) -> OpenVideo:
        """A forked process opens the video anew."""
        if self._video.is_inherited:
            with self._lock:
                if self._closed:
                    raise Error("it has been closed; open it again", source=self._path)
                if self._video.is_inherited:
                    self._converter.renew()
                    self._video = OpenVideo(Decoder(self._file), self.options, self._video)
        return self._video

    @property
    def _index(self) -> PacketIndex | EstimatedIndex:
        return self._open.index

    @property
    def _finder(self) -> Finder | None:
        return index.finder if isinstance(index := self._index, EstimatedIndex) else None

    def _picture(self, index: int, reader: Hashable) -> VideoFrame:
        frugal = reader != "program" and self.is_long_film
        try:
            return self._open.pool.picture(index, reader, frugal=frugal)
        finally:  # A file that is written over gives other pictures, or seems damaged.
            if version := self._file.version:
                version.check()

    def _corrected(self) -> "VideoClip":
        """Estimated anew if a jump of the clock was all that was missed, and otherwise scanned."""
        has_jumped = bool((finder := self._finder) and finder.is_outdated)
        with self._lock:
            if self._closed:
                raise Error("it has been closed; open it again", source=self._path)
            if self._successor is None:
                options = replace(self.options, may_estimate=has_jumped)
                self._successor = VideoClip(self._file, options)
                if has_jumped:
                    text = "its clock jumps part-way, so the times after that have been corrected"
                    notices.inform(text, self._path)
                if has_jumped and not self._successor.is_estimated:
                    set_finder(self._file, None)
            return self._successor

    def _describe(self, decoder: Decoder) -> ClipInfo:
        picture = decoder.first_picture()
        frame = self._converter.frame(picture)
        tags, _, gamut = self._converter.colour(picture)
        log.debug("%s: video stream %d, %s", self._path, decoder.stream.index, tags)
        tracks = tuple(map(audio_label, audio_streams(decoder.container, self._file)))
        if not tracks and in_programme(
            decoder.container, self._file, decoder.container.streams.audio
        ):
            notices.warn("there is no decoder for its sound, so it is silent", self._path)
        elif tracks and self.options.fps:
            notices.warn("--fps retimes the picture, so its sound is left out", self._path)
        encoding = f"{decoder.stream.codec_context.codec.canonical_name}, {picture.format.name}"
        if profile := self._converter.dolby_vision_profile(picture):
            encoding += f", Dolby Vision {profile}"
        fps = self.options.fps or frame_rate(self._file, decoder.stream)
        info = ClipInfo.of(frame, "video", encoding, primaries=gamut, fps=fps, audio_tracks=tracks)
        return replace(
            info,
            tagged=tags.transfer is not None,
            code_range=self._converter.range(picture, tags),
            interlaced=bool(picture.interlaced_frame),
        )
