"""Packs a clip into one movie file, as docs/reference/movie-file.md describes it."""

import contextlib
import shutil
import stat
import tempfile
import zipfile
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import IO, NamedTuple

from ..base import files, notices, partial_files
from ..base.errors import Error, FrameError, UsageError
from ..base.machine import core_count
from ..model.clip import Clip
from ..model.frame import Frame, Rgbe
from ..model.input_options import InputOptions
from ..model.stats import Stats
from ..pipeline.source_faults import DamageRuns, reporting_changes
from ..sources.hdrm import layout
from ..sources.images import radiance
from ..tonemapping import metering
from .guard import NO_INPUTS
from .look_ahead import ahead

SUFFIX = ".hdrm"
_WORKERS = min(core_count(), 4)  # Each holds a few copies of a frame.


class _EncodedFrame(NamedTuple):
    radiance: bytes
    stats: Stats
    exact: bool


def pack(
    clip: Clip,
    indices: range,
    path: Path,
    *,
    overwrite: bool = False,
    hold_errors: bool = False,
    progress: Callable[[], None] = lambda: None,
) -> None:
    """With `hold_errors`, an unreadable frame becomes a gap. Each index calls `progress`."""
    inputs = NO_INPUTS.including(clip)
    inputs.refuse([path])
    if path.suffix.lower() != SUFFIX:
        raise UsageError(f"{path}: a packed movie's name ends in {SUFFIX}; add that to it")
    if clip.shots():
        raise UsageError(
            f"{clip.name}: a packed movie holds one shot; pack each, or export the cut"
        )
    if not 0 < len(indices) <= layout.MAX_FRAMES:
        raise Error(
            f"{clip.name}: a movie holds 1 to {layout.MAX_FRAMES:,} frames, "
            f"not {len(indices):,}; choose a part with --frames"
        )
    partial_files.remove_abandoned(files.destination(path).parent, inputs.paths)
    with (
        reporting_changes(clip, indices),
        files.writing(path, overwrite=overwrite) as temporary,
        zipfile.ZipFile(temporary, "w") as archive,
        tempfile.TemporaryFile(dir=temporary.parent) as records,
        contextlib.closing(_encode_all(clip, indices)) as frames,
        contextlib.closing(DamageRuns(clip.name, "left out")) as damage,
    ):
        writer = _Writer(archive, records, _empty_index(clip, indices))
        for index, frame in zip(indices, frames, strict=True):
            try:
                writer.add(frame.result())
                damage.note(clip.number(index), None)
            except FrameError as error:
                if not hold_errors:
                    raise FrameError(f"{error}; use --on-error hold to pack past it") from error
                damage.note(
                    clip.number(index), f"{error}; it is left out, and its neighbour is held"
                )
                writer.add(None)
            progress()
        if len(writer.index.missing) == len(indices):
            raise Error(f"{clip.name}: none of these frames can be read; choose others")
        writer.finish()
    _warn_about_losses(clip, exact=writer.exact)


class _Writer:
    """Writes frames straight to the archive, and buffers their statistics in `records`."""

    def __init__(
        self, archive: zipfile.ZipFile, records: IO[bytes], index: layout.MovieIndex
    ) -> None:
        self.index = index
        self.exact = True
        self._archive, self._records = archive, records
        self._gap = 0

    def add(self, frame: _EncodedFrame | None) -> None:
        """The next frame, or None if it is missing."""
        index, at = self.index, len(self.index.stats)
        if frame is None:
            index.missing.append(at)
            index.stats.append(None)
            self._gap += 1
            return
        label = layout.Label(
            at, index.numbers[at], index.times[at], self._gap, len(index.numbers),
            index.fps, index.nits, index.signal,
        )  # fmt: skip
        name = layout.frame_name(label.number)
        with self._open(name) as member:
            member.write(label.added_to(frame.radiance))
        index.stats.append(self._records.tell())
        self._records.write(layout.stats_record(frame.stats, self._archive.getinfo(name).CRC))
        self.exact &= frame.exact
        self._gap = 0

    def finish(self) -> None:
        self._records.seek(0)
        with self._open(layout.STATS_NAME) as member:
            shutil.copyfileobj(self._records, member)
        with self._open(layout.INDEX_NAME) as member:
            member.write(self.index.to_json())

    def _open(self, name: str) -> IO[bytes]:
        entry = zipfile.ZipInfo(name)  # It has a fixed date, so the same frames give the same file.
        entry.create_system, entry.external_attr = 3, (stat.S_IFREG | 0o644) << 16  # Unix
        return self._archive.open(entry, "w", force_zip64=True)


def _empty_index(clip: Clip, indices: range) -> layout.MovieIndex:
    info, start = clip.info, clip.time(indices[0])
    numbers = [int(clip.number(index)) for index in indices]
    times = [float(clip.time(index) - start) for index in (*indices, indices[-1] + 1)]
    return layout.MovieIndex(float(info.fps), float(info.nits), info.eotf, numbers, times, [], [])


def _encode_all(clip: Clip, indices: range) -> Generator[Future[_EncodedFrame | None], None, None]:
    """Encodes on worker threads, a few frames ahead and in order. A missing frame gives None."""

    def read(index: int) -> Frame | None:
        # A range that starts inside a gap needs the frame that is held there.
        wanted = clip.held(index) == index or (index == indices[0] and clip.held(index) < index)
        return clip.read(index) if wanted else None

    def encode(decoded: Future[Frame | None]) -> _EncodedFrame | None:
        frame = decoded.result()
        if frame is None:
            return None
        data = radiance.encode(frame)
        # Meter what a reader will decode, so that the stored statistics match the stored frame.
        stats = metering.meter(radiance.decode(data, clip.name, InputOptions()))
        return _EncodedFrame(data, stats, exact=isinstance(frame.pixels, Rgbe))

    with (
        ThreadPoolExecutor(1 if clip.sequential else _WORKERS) as readers,
        ThreadPoolExecutor(_WORKERS) as encoders,
    ):
        jobs = (encoders.submit(encode, readers.submit(read, index)) for index in indices)
        yield from ahead(jobs, _WORKERS)


def _warn_about_losses(clip: Clip, *, exact: bool) -> None:
    losses = []
    if not exact:
        losses.append("precision (it keeps 8 bits of a pixel's brightest channel)")
        losses.append("any negative or non-finite values")
    if len(clip.info.layers) > 1:
        losses.append("the other layers")
    if clip.info.audio_tracks:
        losses.append("the sound")
    if losses:
        notices.warn(f"packing as RGBE loses {', '.join(losses)}; keep the source", clip.name)
