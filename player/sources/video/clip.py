"""A video file as a clip."""

import contextlib
import math
from collections.abc import Container, Hashable, Sequence
from dataclasses import replace
from pathlib import Path

import av

from ...base import notices
from ...base.errors import Error, FrameError, cause, log
from ...model.clip import Chapter, Clip, ClipInfo
from ...model.frame import Frame
from ...model.input_options import InputOptions
from ...model.subtitles import SubtitleTrack
from ..subtitles.files import beside
from .container.index import PacketIndex
from .container.rate import frame_rate
from .container.streams import Collector, audio_label, audio_streams, in_programme, title_of
from .conversion.converter import FrameConverter
from .decoding.decoder import Decoder
from .decoding.hardware import hardware_decoder
from .decoding.pool import DecoderPool


class VideoClip(Clip):
    """Opening decodes one frame. The rest are indexed in the background."""

    sequential = True

    def __init__(self, path: Path, options: InputOptions) -> None:
        self.name = path.name
        self._path = path
        self._options = options
        with contextlib.ExitStack() as on_failure:
            decoder = on_failure.enter_context(contextlib.closing(Decoder(path)))
            first = decoder.first_picture()
            self._converter = FrameConverter(path, decoder.stream, first, options)
            self.info = self._describe(decoder)
            self._chapters = _chapter_starts(decoder)
            self._subtitles, collect = self._subtitle_streams(decoder)
            self._index: PacketIndex = decoder.scan(collect)
            status = path.stat()
            on_failure.pop_all()
        deinterlace = options.deinterlace or "off"
        file = f"{path.resolve()}|{status.st_size}|{status.st_mtime_ns}"
        self._identity = f"{file}|{options}|{deinterlace}"
        if accelerated := hardware_decoder(path, first):
            decoder.close()
        self._pool = DecoderPool(accelerated or decoder, self._index, deinterlace)

    def __len__(self) -> int:
        self._index.wait_for(math.inf)
        return self.known_length()

    def close(self) -> None:
        self._index.close()
        self._pool.close()

    def read(self, index: int) -> Frame:
        return self.read_for(index, "program")

    def read_for(self, index: int, reader: Hashable) -> Frame:
        if not self.has(index):
            raise FrameError(f"{self._path}: frame {index}: the last frame is {len(self) - 1}")
        try:
            return self._converter.frame(self._pool.picture(index, reader))
        except FrameError:
            raise
        except (Error, av.FFmpegError) as error:
            why = error.reason if isinstance(error, Error) else cause(error)
            raise FrameError(f"{self._path}: frame {index}: {why}") from error

    def known_length(self) -> int:
        return self._index.known_length()

    def is_indexed(self) -> bool:
        return self._index.is_complete

    def has(self, index: int) -> bool:
        return index >= 0 and self._index.wait_for(index)

    def time(self, index: int) -> float:
        return super().time(index) if self._options.fps else self._index.time(index)

    def index_at(self, seconds: float) -> int:
        return super().index_at(seconds) if self._options.fps else self._index.index_at(seconds)

    def keyframe_before(self, index: int) -> int:
        return self._index.keyframe_before(index)

    def is_disposable(self, index: int) -> bool:
        return self._index.is_disposable(index)

    def will_skip(self, indices: Container[int]) -> None:
        self._pool.unwanted = indices

    def identity(self, index: int) -> str:
        """Identifies the file as it was when opened, which is what the index describes."""
        return f"{self._identity}|{index}"

    def files(self) -> Sequence[Path]:
        return (self._path,)

    def audio_file(self) -> Path | None:
        """None for a retimed video too, whose audio would no longer fit."""
        return self._path if self.info.audio_tracks and not self._options.fps else None

    def source_time(self, index: int) -> float:
        return self._index.time(index)

    def subtitle_tracks(self) -> Sequence[SubtitleTrack]:
        return (*self._subtitles, *beside(self._path))

    def chapters(self) -> Sequence[Chapter]:
        reached = (each for each in self._chapters if self._index.has_reached(each[0]))
        return [Chapter(self._nearest(seconds), title) for seconds, title in reached]

    def _nearest(self, seconds: float) -> int:
        """A muxer may delay the picture by a few milliseconds, and leave the chapters be."""
        before = self._index.index_at(seconds)
        around = range(before, min(before + 2, self.known_length()))
        return min(around, key=lambda index: abs(self._index.time(index) - seconds))

    def _subtitle_streams(
        self, decoder: Decoder
    ) -> tuple[Sequence[SubtitleTrack], Collector | None]:
        if not decoder.container.streams.subtitles:
            return (), None
        from .subtitle_streams import SubtitleStreams  # Other movies need not wait for it.

        streams = SubtitleStreams(
            self._path,
            decoder.container,
            decoder.first_time(),
            lambda to: self._index.wait_until(to),
        )
        return streams.tracks, streams.collect

    def _describe(self, decoder: Decoder) -> ClipInfo:
        picture = decoder.first_picture()
        frame = self._converter.frame(picture)
        tags, _, gamut = self._converter.colour(picture)
        log.debug("%s: video stream %d, %s", self._path, decoder.stream.index, tags)
        tracks = tuple(map(audio_label, audio_streams(decoder.container, self._path)))
        if not tracks and in_programme(
            decoder.container, self._path, decoder.container.streams.audio
        ):
            notices.warn("there is no decoder for its sound, so it is silent", self._path)
        elif tracks and self._options.fps:
            notices.warn("--fps retimes the picture, so its sound is left out", self._path)
        encoding = f"{decoder.stream.codec_context.codec.canonical_name}, {picture.format.name}"
        if profile := self._converter.dolby_vision_profile(picture):
            encoding += f", Dolby Vision {profile}"
        fps = self._options.fps or frame_rate(self._path, decoder.stream)
        info = ClipInfo.of(frame, "video", encoding, primaries=gamut, fps=fps, audio_tracks=tracks)
        return replace(info, tagged=tags.transfer is not None)


def _chapter_starts(decoder: Decoder) -> list[tuple[float, str]]:
    """Each one's seconds from the first frame, and its title."""
    origin, starts = decoder.first_time(), []
    for number, chapter in enumerate(decoder.container.chapters(), 1):
        seconds = float(chapter["start"] * (chapter["time_base"] or 0)) - origin
        starts.append((seconds, title_of(chapter["metadata"]) or f"Chapter {number}"))
    return sorted(starts)
