"""The export job: renders settled frames to image files or to one video, or a look to LUTs."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..base import files, notices
from ..base.arrays import Array, Size
from ..base.errors import FrameError
from ..base.setting import option
from ..model.clip import Clip
from ..pipeline.compose.layout import mode_of
from ..pipeline.pictures import picture_size, pictures
from ..pipeline.prefetch.prefetcher import worker_count
from ..pipeline.track import Tracks
from ..renderers.interface import Depth, Renderer
from ..tonemapping.tone_map import ToneMap
from . import gain_map_jpeg, images, look_lut, lut_files
from .colour_description import ColourDescription
from .look_ahead import ahead
from .naming import OutputName
from .request import ExportRequest


@dataclass(frozen=True)
class Export:
    request: ExportRequest
    tracks: Tracks
    indices: Sequence[int]  # rising; only pictures may have gaps
    out: OutputName

    @property
    def _clip(self) -> Clip:
        return self.tracks.a.clip

    @property
    def _size(self) -> Size:
        request = self.request
        return picture_size(self.tracks, request.review, request.size, even=self.out.is_video)

    @property
    def _pane_size(self) -> Size:
        width, height = self._size
        return width // (2 if mode_of(self.tracks, self.request.review) == "side" else 1), height

    @property
    def _overwrites(self) -> bool:
        return self.request.overwrite or self.request.skip_existing  # Only the unfinished are left.

    def run(self, renderer: Renderer, progress: Callable[[], None]) -> None:
        """Calls `progress` once per frame. The caller has checked the names of the files."""
        if self.out.is_lut:
            self._write_luts(renderer, progress)
            return
        look = self.tracks.a.look
        colour = ColourDescription.of_export(self.out.path, look, is_video=self.out.is_video)
        if self.out.is_video:
            self._write_video(colour, renderer, progress)
        else:
            paths = [self.out.for_frame(self._clip.number(index)) for index in self.indices]
            self._write_images(paths, colour, renderer, progress)

    def _write_luts(self, renderer: Renderer, progress: Callable[[], None]) -> None:
        suffix, told = self.out.path.suffix, ""
        tables = look_lut.tables(self.tracks.a, self.indices, self.request, renderer)
        with contextlib.closing(tables):
            for index, table in zip(self.indices, tables, strict=True):
                path = self.out.for_frame(number := self._clip.number(index))
                files.write_bytes(path, lut_files.encode(table, suffix), overwrite=self._overwrites)
                if (takes := lut_files.input_of(table, suffix)) != told:
                    adapted = f"it has the look at frame {number}"
                    notices.inform(f"{adapted}; its input is {(told := takes)}", path)
                progress()

    def _write_images(
        self,
        paths: list[Path],
        colour: ColourDescription,
        renderer: Renderer,
        progress: Callable[[], None],
    ) -> None:
        def write(path: Path, pixels: Array, light: Array | None = None) -> None:
            if light is None:
                data = images.encode(pixels, path.suffix, colour)
            else:
                data = gain_map_jpeg.encode(pixels, light, colour)
            files.write_bytes(path, data, overwrite=self._overwrites)

        depth = images.depth_for(self.out.path, self.request.bits, colour)
        with self._rendering(renderer, depth) as frames:
            taken = [frames] * (2 if self.request.gain_map else 1)  # for each file
            _write_async(write, zip(paths, *taken, strict=True), worker_count(), progress)

    def _write_video(
        self, colour: ColourDescription, renderer: Renderer, progress: Callable[[], None]
    ) -> None:
        from .video import source_facts
        from .video.subtitles import carried_over
        from .video.writer import chapters_within, video_writer

        clip, request = self._clip, self.request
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
        request, holds = self.request, self.request.on_error == "hold"
        frames = pictures(
            self.tracks, self.indices, request, renderer, self._size, depth,
            adjust=adjust, hold_errors=holds, with_light=request.gain_map,
        )  # fmt: skip
        try:
            yield frames
        except FrameError as error:
            if holds or len(self._clip) == 1:
                raise
            remedy = f"use {option('on-error', 'hold')} to export past it"
            if self.out.pattern:
                remedy += f", with {option('skip-existing', True)} to keep the frames before"
            raise FrameError(f"{error}; {remedy}") from error
        finally:
            frames.close()


def _write_async(
    write: Callable[..., None], jobs: Iterable[Any], threads: int, progress: Callable[[], None]
) -> None:
    """Call `write(*job)` on worker threads while the next frames render, with a bounded queue."""
    with ThreadPoolExecutor(threads, "hdrplay-writer") as pool:
        for future in ahead((pool.submit(write, *job) for job in jobs), threads):
            future.result()
            progress()
