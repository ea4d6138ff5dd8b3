"""Exports each source in turn. `hdrplay export` and `hdrplay.save` both come here."""

import contextlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..base import files, notices, partial_files
from ..base.errors import Error, UsageError, cause, log
from ..base.notices import Kind, Notice
from ..base.progress import ProgressBar, no_bar
from ..base.setting import option
from ..base.text import counted, listed
from ..model.clip import Clip
from ..pipeline.track import Track
from ..renderers.choose import open_renderer
from ..renderers.interface import Renderer
from ..sources import Source
from ..sources.discovery.comparing import Comparison
from ..tonemapping.describing import tone_mapped_data
from ..tonemapping.look import Look
from .batch_items import BatchItem, batch_items
from .gain_map_jpeg import GainMapExport
from .guard import NO_INPUTS, InputFiles
from .job import Export, ImageExport, VideoExport
from .look_lut import LutExport
from .naming import NAME
from .request import ExportRequest
from .truncation import condition


def export(
    given: Sequence[Source | Clip],
    request: ExportRequest,
    *,
    unfound: Mapping[str, Error],
    compare: Comparison,
    on_look: Callable[[Look], None],
    inputs: InputFiles = NO_INPUTS,
    progress_bar: ProgressBar = no_bar,
) -> None:
    """Of several sources, one that fails is logged, and Error is raised after the last.

    `on_look` is told each source's look. `inputs` is what else the caller has read.
    """
    items = batch_items(given, request)
    tally = _Tally(len(items) + len(unfound))
    _check(request, tally.total)
    inputs = inputs.including(*given, compare.named, *request.files)
    inputs.refuse(item.out.path for item in items if not item.out.pattern)
    if tokens := request.out.unknown_tokens:
        notices.warn(f"{tokens[0]} stays as it is in the output; only {NAME} is filled in")
    for name, error in unfound.items():
        tally.fail(name, str(error))
    renderer = open_renderer(request.backend, needs_shader=request.look.needs_shader)
    exporter = _Exporter(request, compare, inputs, renderer, on_look, progress_bar, tally.warned)
    with contextlib.closing(renderer):
        if tally.total == 1:
            with _offering_to_finish(request):
                exporter.export(items[0], "exporting")
            return
        for place, item in enumerate(items, 1):
            with tally.surviving(item.label):
                has_written = exporter.export(item, f"{place}/{len(items)} {item.source.name}")
                tally.exported += has_written
                tally.skipped += not has_written
    if tally.failed:
        raise Error(str(tally))
    notices.inform(str(tally))


def _kind(request: ExportRequest) -> type[Export]:
    if request.gain_map:
        return GainMapExport
    return VideoExport if request.out.is_video else LutExport if request.out.is_lut else ImageExport


def _check(request: ExportRequest, sources: int) -> None:
    """Raise now for what would fail with every one of that many sources."""
    if request.overwrite and request.skip_existing:
        raise UsageError(
            f"{option('overwrite', True)} replaces the files that "
            f"{option('skip-existing', True)} keeps; give one of them"
        )
    _kind(request).check_request(request)
    request.subtitles.check_for(sources)
    if request.sound.file and sources > 1:
        raise UsageError(
            f"{request.sound.file}: one sound file cannot go with {sources} sources; "
            "export them one at a time"
        )


@contextlib.contextmanager
def _offering_to_finish(request: ExportRequest) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        if request.out.pattern and not request.overwrite:  # Older frames would pass for finished.
            notices.warn("the frames so far are kept; --skip-existing finishes the rest")
        raise


@dataclass
class _Tally:
    total: int
    exported: int = 0
    skipped: int = 0
    warned: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)

    def fail(self, label: str, message: str) -> None:
        self.failed.append(label)
        notices.warn(message if message.startswith(label) else f"{label}: {message}")

    @contextlib.contextmanager
    def surviving(self, label: str) -> Iterator[None]:
        try:
            yield
        except (Error, OSError, MemoryError) as error:
            log.debug("going on to the next source", exc_info=True)
            self.fail(label, str(error) if isinstance(error, Error) else cause(error))
        except KeyboardInterrupt:
            notices.warn(f"{self}; --skip-existing finishes the rest")
            raise

    def __str__(self) -> str:
        parts = [f"exported {self.exported} of {self.total} sources"]
        if self.skipped:
            parts.append(f"{self.skipped} done already")
        for fate, labels in {"had warnings": self.warned, "failed": self.failed}.items():
            if labels:
                parts.append(f"{len(labels)} {fate}: {listed(labels)}")
        return "; ".join(parts)


@dataclass
class _Exporter:
    request: ExportRequest
    compare: Comparison
    inputs: InputFiles  # of the whole batch
    renderer: Renderer
    on_look: Callable[[Look], None]
    progress_bar: ProgressBar
    warned: list[str]  # It adds the label of each source that is written with a warning.
    claimed: set[Path] = field(default_factory=set)  # the earlier sources' frames

    def export(self, item: BatchItem, label: str) -> bool:
        """Returns whether there was anything to write. Checks every name before writing any."""
        out, kind = item.out, _kind(self.request)
        partial_files.remove_abandoned(files.destination(out.path).parent, self.inputs.paths)
        if not out.pattern and self._is_done(out.path):  # Its source need not even open.
            notices.inform(f"skipped {out.path}, which is there already")
            return False
        posted: list[Notice] = []
        with notices.listening(posted.append), contextlib.ExitStack() as stack:
            if isinstance(clip := item.source, Source):
                clip = stack.enter_context(clip.open(self.request.input_options))
            a = Track.of(clip, self.request.look, item.title)
            kind.check_source(a)
            self._advise(a)
            other = self.compare.beside(clip, self.request.input_options, stack)
            if other is not self.compare.named:
                self.inputs = self.inputs.including(other)
                self.inputs.refuse([] if out.pattern else [out.path])
            tracks = a.beside(other)
            indices = kind.frames_of(clip.span(self.request.selection), out)
            unwritten = self._unwritten(clip, indices, item)
            count = len(unwritten)
            with self.progress_bar(label, count) as progress:
                if unwritten:  # in one job, since starting one takes a look at the whole source
                    kind(self.request, tracks, unwritten, out).run(self.renderer, progress)
        if any(each.kind is Kind.WARNING for each in posted):
            self.warned.append(item.label)
        kept = f", and kept {len(indices) - count} already there" if count < len(indices) else ""
        notices.inform(f"wrote {counted(count, kind.unit)} to {out.path}{kept}")
        return count > 0

    def _advise(self, track: Track) -> None:
        """Tell of what the flags leave out, or ask for in vain."""
        clip, look = track.clip, track.look
        self.on_look(look)
        if clip.info.data and not look.data_limits:
            notices.inform(tone_mapped_data(clip))

    def _unwritten(self, clip: Clip, indices: range, item: BatchItem) -> Sequence[int]:
        out = item.out
        if not out.pattern:
            if len(indices) > 1 and not out.is_video:
                raise UsageError(
                    f"{out.path}: one picture cannot hold {len(indices):,} frames; name a pattern "
                    f"such as {out.path.stem}.####{out.path.suffix}, "
                    f"or one frame with {option('frames')}"
                )
            return indices
        paths = {index: out.for_frame(clip.number(index)) for index in indices}
        self.inputs.refuse(paths.values())
        if shared := self.claimed.intersection(paths.values()):  # "a" 11 and "a1" 1, say
            raise Error(f"{min(shared)}: it is a frame of another source; put a dot after {{name}}")
        self.claimed.update(paths.values())
        return [index for index in indices if not self._is_done(paths[index])]

    def _is_done(self, path: Path) -> bool:
        """Raises if the file is neither to be kept nor to be written."""
        request = self.request
        if not (request.skip_existing and os.path.isfile(path)):  # noqa: PTH113 (never raises)
            keep = f", or {option('skip-existing', True)} to keep it"
            files.refuse_existing(path, overwrite=request.overwrite, otherwise=keep)
            return False
        found = condition(path)
        if found == "truncated":
            notices.warn("it is empty or cut short, so it is written again", path)
        elif found == "foreign":
            notices.warn(f"it is kept, but is no {path.suffix} file; delete it to redo it", path)
        return found != "truncated"
