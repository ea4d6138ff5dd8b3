"""The export job, and its usual kinds: settled frames to image files, or to one video."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from ..base import files
from ..base.arrays import Array, Size
from ..base.errors import FrameError, UsageError
from ..base.setting import option
from ..model.clip import Clip
from ..pipeline.compose.layout import mode_of
from ..pipeline.pictures import Rendition, picture_size, renditions
from ..pipeline.prefetch.prefetcher import worker_count
from ..pipeline.track import Track, Tracks
from ..renderers.interface import Depth, Renderer
from . import images
from .colour_description import ColourDescription
from .look_ahead import ahead
from .naming import OutputName
from .request import ExportRequest
from .video.codecs import codec_for


@dataclass(frozen=True)
class Export(ABC):
    """One source to one output. Each kind of output is a subclass, which `batch.py` picks."""

    unit: ClassVar[str] = "frame"  # what the closing line counts

    request: ExportRequest
    tracks: Tracks
    indices: Sequence[int]  # rising; only pictures may have gaps
    out: OutputName

    @classmethod
    def check_request(cls, request: ExportRequest) -> None:
        """Raise for what would fail with every source."""
        if request.codec is not None or request.quality is not None:
            both = f"{option('codec')} and {option('quality')}"
            raise UsageError(f"{both} are for video; leave them out", source=request.out.path)

    @classmethod  # noqa: B027
    def check_source(cls, track: Track) -> None:
        """Raise if this kind of output cannot hold it."""

    @classmethod
    def frames_of(cls, span: range, out: OutputName) -> range:
        """Those of the chosen frames that it writes."""
        return span

    def run(self, renderer: Renderer, progress: Callable[[], None]) -> None:
        """Calls `progress` once per frame. The caller has checked the names of the files."""
        try:
            self._write(renderer, progress)
        except FrameError as error:
            if self.request.holds_errors or len(self._clip) == 1:
                raise
            remedy = f"use {option('on-error', 'hold')} to export past it"
            if self.out.pattern:
                remedy += f", with {option('skip-existing', True)} to keep the frames before"
            raise FrameError(f"{error}; {remedy}") from error

    @abstractmethod
    def _write(self, renderer: Renderer, progress: Callable[[], None]) -> None: ...

    @property
    def _clip(self) -> Clip:
        return self.tracks.a.clip

    @property
    def _size(self) -> Size:
        request = self.request
        return picture_size(self.tracks, request.review, request.size, even=self.out.is_video)

    @property
    def _overwrites(self) -> bool:
        return self.request.overwrite or self.request.skip_existing  # Only the unfinished are left.

    def _rendering(
        self, renderer: Renderer, wanted: Sequence[Rendition]
    ) -> "contextlib.closing[Generator[tuple[Array, ...], None, None]]":
        request = self.request
        frames = renditions(
            self.tracks, self.indices, request, renderer, self._size, wanted,
            hold_errors=request.holds_errors,
        )  # fmt: skip
        return contextlib.closing(frames)


class ImageExport(Export):
    extras: ClassVar[Sequence[Rendition]] = ()  # what `_encoded` needs besides the picture

    @classmethod
    def check_request(cls, request: ExportRequest) -> None:
        super().check_request(request)
        colour = ColourDescription.of_target(request.look.target)
        images.depth_for(request.out.path, request.bits, colour)

    def _write(self, renderer: Renderer, progress: Callable[[], None]) -> None:
        colour = ColourDescription.of_export(self.out.path, self.tracks.a.look, is_video=False)
        depth = images.depth_for(self.out.path, self.request.bits, colour)
        paths = [self.out.for_frame(self._clip.number(index)) for index in self.indices]

        def write(path: Path, pictures: Sequence[Array]) -> None:
            files.write_bytes(path, self._encoded(pictures, colour), overwrite=self._overwrites)

        with self._rendering(renderer, [Rendition(depth), *self.extras]) as frames:
            _write_async(write, zip(paths, frames, strict=True), worker_count(), progress)

    def _encoded(self, pictures: Sequence[Array], colour: ColourDescription) -> bytes:
        return images.encode(pictures[0], self.out.path.suffix, colour)


class VideoExport(Export):
    @classmethod
    def check_request(cls, request: ExportRequest) -> None:
        is_hdr = ColourDescription.of_target(request.look.target).is_hdr
        codec_for(request.out.path, request.codec, 16 if is_hdr else request.bits, is_hdr=is_hdr)

    @property
    def _pane_size(self) -> Size:
        width, height = self._size
        return width // (2 if mode_of(self.tracks, self.request.review) == "side" else 1), height

    def _write(self, renderer: Renderer, progress: Callable[[], None]) -> None:
        from .video import source_facts
        from .video.subtitles import carried_over
        from .video.writer import chapters_within, video_writer

        clip, request = self._clip, self.request
        colour = ColourDescription.of_export(self.out.path, self.tracks.a.look, is_video=True)
        bits: Depth = 16 if colour.is_hdr else request.bits
        span = range(self.indices[0], self.indices[-1] + 1)
        start = clip.time(span[0])
        writer = video_writer(
            self.out.path,
            self._size,
            fps=clip.fps,
            colour=colour,
            bits=bits,
            codec=request.codec,
            quality=request.quality,
            audio=request.sound.file_for(clip),
            audio_choice=request.sound,
            audio_start=start if request.sound.file else clip.source_time(self.indices[0]),
            overhang=None
            if request.sound.file
            else source_facts.overhang(clip, span, request.selection),
            fields=source_facts.fields(clip, self._pane_size),
            tags=source_facts.dates(clip) | source_facts.timecode_tag(clip, span[0], self.out.path),
            chapters=chapters_within(clip, span),
            subtitles=carried_over(clip, span, request.subtitles),
            overwrite=self._overwrites,
        )
        rendering = self._rendering(renderer, [Rendition(bits, colour.conformed)])
        with writer as add_frame, rendering as frames:

            def write(index: int, pictures: Sequence[Array]) -> None:
                time = clip.time(index)
                add_frame(pictures[0], time - start, clip.time(index + 1) - time)

            _write_async(write, zip(self.indices, frames, strict=True), 1, progress)


def _write_async(
    write: Callable[..., None], jobs: Iterable[Any], threads: int, progress: Callable[[], None]
) -> None:
    """Call `write(*job)` on worker threads while the next frames render, with a bounded queue."""
    with ThreadPoolExecutor(threads, "hdrplay-writer") as pool:
        for future in ahead((pool.submit(write, *job) for job in jobs), threads):
            future.result()
            progress()
