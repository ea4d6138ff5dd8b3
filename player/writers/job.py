"""The export job: renders settled frames to image files or to one video."""

import contextlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..base import files
from ..base.arrays import Array, Size
from ..base.errors import FrameError
from ..base.option_names import option
from ..model.clip import Clip
from ..pipeline.compose.review import Review
from ..pipeline.compose.subtitles import SubtitleChoice
from ..pipeline.prefetch.prefetcher import DEFAULT_CACHE_BYTES, worker_count
from ..pipeline.reviewed import ReviewedClip
from ..renderers.interface import Depth, Renderer
from ..tonemapping.look import Look
from ..tonemapping.tone_map import ToneMap
from . import images
from .colour_description import ColourDescription
from .naming import OutputName


@dataclass(frozen=True)
class Export:
    clip: Clip
    indices: range
    look: Look
    out: OutputName
    size: Size | None = None  # None is the clip's own, with square pixels.
    bits: Depth = 8
    overwrite: bool = False
    hold_errors: bool = False
    cache_bytes: int = DEFAULT_CACHE_BYTES
    codec: str | None = None
    quality: float | None = None
    audio: Path | None = None
    compare: Clip | None = None  # B
    review: Review = field(default_factory=Review)
    subtitles: SubtitleChoice = field(default_factory=SubtitleChoice)
    title: str | None = None  # in place of the clip's name

    @property
    def _reviewed(self) -> ReviewedClip:
        return ReviewedClip(self.clip, self.compare, self.review, self.subtitles, self.title)

    def run(self, renderer: Renderer, progress: Callable[[], None]) -> None:
        """Calls `progress` once per frame. The caller has checked the names of the files."""
        look = self.look.for_clip(self.clip.info)
        colour = ColourDescription.of_export(self.out.path, look, is_video=self.out.is_video)
        if self.out.is_video:
            self._write_video(colour, renderer, progress)
        else:
            paths = [self.out.for_frame(self.clip.number(index)) for index in self.indices]
            self._write_images(paths, colour, renderer, progress)

    def _write_images(
        self,
        paths: list[Path],
        colour: ColourDescription,
        renderer: Renderer,
        progress: Callable[[], None],
    ) -> None:
        def write(path: Path, pixels: Array) -> None:
            data = images.encode(pixels, path.suffix, colour)
            files.write_bytes(path, data, overwrite=self.overwrite)

        depth = images.depth_for(self.out.path, self.bits, colour)
        with self._rendering(renderer, depth) as frames:
            _write_async(write, zip(paths, frames, strict=True), worker_count(), progress)

    def _write_video(
        self, colour: ColourDescription, renderer: Renderer, progress: Callable[[], None]
    ) -> None:
        from .video.chapters import chapters_within
        from .video.writer import video_writer

        clip = self.clip
        bits: Depth = 16 if colour.is_hdr else self.bits
        start = clip.time(self.indices[0])
        writer = video_writer(
            self.out.path,
            self.size or self._reviewed.size,
            fps=clip.fps,
            colour=colour,
            bits=bits,
            codec=self.codec,
            quality=self.quality,
            audio=self.audio or clip.audio_file(),
            audio_start=start if self.audio else clip.source_time(self.indices[0]),
            chapters=chapters_within(clip, self.indices),
            overwrite=self.overwrite,
        )
        with writer as add_frame, self._rendering(renderer, bits, colour.conformed) as frames:

            def write(index: int, pixels: Array) -> None:
                add_frame(pixels, clip.time(index) - start, clip.time(index + 1) - clip.time(index))

            _write_async(write, zip(self.indices, frames, strict=True), 1, progress)

    @contextlib.contextmanager
    def _rendering(
        self,
        renderer: Renderer,
        depth: Depth,
        adjust: Callable[[ToneMap], ToneMap] = lambda same: same,
    ) -> Iterator[Iterator[Array]]:
        pictures = self._reviewed.pictures(
            self.indices,
            self.look,
            renderer,
            depth,
            size=self.size,
            adjust=adjust,
            cache_bytes=self.cache_bytes,
            hold_errors=self.hold_errors,
        )
        try:
            yield pictures
        except FrameError as error:
            if self.hold_errors or len(self.clip) == 1:
                raise
            remedy = f"use {option('on-error', 'hold')} to export past it"
            if self.out.pattern:
                remedy += f", with {option('skip-existing', True)} to keep the frames before"
            raise FrameError(f"{error}; {remedy}") from error
        finally:
            pictures.close()


def _write_async(
    write: Callable[..., None], jobs: Iterable[Any], threads: int, progress: Callable[[], None]
) -> None:
    """Call `write(*job)` on worker threads while the next frames render, with a bounded queue."""
    running: deque[Future[None]] = deque()
    with ThreadPoolExecutor(threads, "hdrplay-writer") as pool:
        for job in jobs:
            running.append(pool.submit(write, *job))
            if len(running) > threads:
                running.popleft().result()
                progress()
        for future in running:
            future.result()
            progress()
