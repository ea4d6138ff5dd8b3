"""Scores every look on every source. What fails gets a row that says why, and the rest go on."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from ..base import notices
from ..base.arrays import Array, Size
from ..base.errors import Error, UsageError
from ..base.notation import SizeChoice, size_for
from ..base.notices import Once
from ..base.parameters import Number
from ..base.progress import ProgressBar, no_bar
from ..base.setting import option
from ..model.clip import Clip
from ..model.input_options import InputOptions
from ..pipeline.options import PipelineOptions
from ..pipeline.track import Track
from ..renderers.choose import open_renderer
from ..settings.ignored import warn_of_ignored
from ..sources import Source
from ..sources.discovery.source import names_of
from ..tonemapping.look import Look
from . import sheet, trial, variants
from .loops import InMemory
from .measures import MEASURES
from .survey import Survey, runs_of, survey
from .timed_play import play
from .tmqi import SMALLEST_SIDE
from .variants import Variant

SECONDS = Number(
    "seconds", 0.5, "How long to play for each frame rate.", low=0, high=60, step=0.5
)  # fmt: skip

Row = dict[str, Any]  # as docs/reference/json.md lists its fields


class Subject(NamedTuple):
    """A source. The stack that `open` is given closes it."""

    name: str
    open: Callable[[InputOptions, contextlib.ExitStack], Clip]


def subjects_of(sources: Sequence[Source]) -> list[Subject]:
    def opened(source: Source, options: InputOptions, stack: contextlib.ExitStack) -> Clip:
        return stack.enter_context(source.open(options))

    named = zip(names_of(sources), sources, strict=True)
    return [Subject(name, partial(opened, source)) for name, source in named]


@dataclass(frozen=True, kw_only=True)
class Job:
    subjects: Sequence[Subject]
    variants: Sequence[Variant]
    options: PipelineOptions
    named: Sequence[str] = ()  # the settings that were given, to tell of those with no effect
    sizes: Sequence[SizeChoice] = ()  # With none, each source's own.
    seconds: float = float(SECONDS.default)
    every_frame: bool = False
    wants_tiles: bool = False
    progress_bar: ProgressBar = no_bar
    _once: Once = field(default_factory=Once)

    def run(self) -> tuple[list[Row], list[Array | None]]:
        """The rows, source by source, and a picture for each. A row that failed has none."""
        scored = [each for subject in self.subjects for each in self._score(subject)]
        return [row for row, _ in scored], [tile for _, tile in scored]

    def _score(self, subject: Subject) -> Iterator[tuple[Row, Array | None]]:
        looks = [each.look for each in self.variants if isinstance(each.look, Look)]
        with contextlib.ExitStack() as stack:
            opened: dict[InputOptions, tuple[Clip, Survey]] = {}

            def surveyed(look: Look) -> tuple[Clip, Survey]:
                """A look has a say in how its source is read."""
                if (options := look.input_options(self.options.input_options)) not in opened:
                    clip = subject.open(options, stack)
                    opened[options] = clip, self._survey(subject.name, clip)
                return opened[options]

            try:
                info = surveyed(looks[0] if looks else Look())[0].info
            except UsageError:
                raise
            except Error as error:
                yield from ((self._failed(subject, each, error), None) for each in self.variants)
                return
            chosen = variants.for_clip(self.variants, info)
            self._warn_of_ignored([each.look for each in chosen if isinstance(each.look, Look)])
            for count, variant in enumerate(chosen, 1):
                row, tile = _row_for(subject, variant), None
                label = f"{subject.name}, {count} of {len(chosen)}: {row['operator']}"
                try:
                    if isinstance(variant.look, Error):
                        raise variant.look
                    figures, tile = self._measure(variant.look, *surveyed(variant.look), label)
                    row |= figures
                except Error as error:
                    row = self._failed(subject, variant, error)
                yield row, tile

    def _survey(self, name: str, clip: Clip) -> Survey:
        span = clip.span(self.options.selection)
        runs = runs_of(span, every_frame=self.every_frame)
        with self.progress_bar(f"{name}: metering", sum(map(len, runs))) as progress:
            found = survey(clip, runs, progress, every_frame=self.every_frame)
        if len(runs) > 1 or len(found.pictures) < len(found.frames):
            within = f", and flicker in {len(runs)} runs of {len(runs[0])}" if runs[1:] else ""
            notices.inform(
                f"quality is measured on {len(found.pictures)} of its {len(span):,} frames, evenly "
                f"spread{within}; {option('every-frame', True)} measures all",
                name,
            )
        if min(clip.info.size) < SMALLEST_SIDE:
            notices.inform(f"TMQI needs {SMALLEST_SIDE} pixels each way, and is left out", name)
        return found

    def _measure(
        self, look: Look, clip: Clip, frames: Survey, label: str
    ) -> tuple[Row, Array | None]:
        track, shape, cache = Track.of(clip, look), clip.info.display_size, self.options.cache_bytes
        look = track.look
        sizes = [*dict.fromkeys(size_for(each, shape) or shape for each in self.sizes)] or [shape]
        tile_size = sheet.tile_size(shape) if self.wants_tiles else None
        renderer = open_renderer(self.options.backend, needs_shader=look.needs_shader)
        with (
            contextlib.closing(renderer),
            self.progress_bar(label, len(frames.frames) + len(sizes)) as progress,
        ):
            tried = trial.run(track, frames, renderer, cache, tile_size, progress)
            loop, rates = InMemory(clip, tried.frames), dict[Size, float]()
            for size in sizes:
                rates[size] = play(loop, look, renderer, size, self.seconds, cache).fps
                progress()
            row: Row = tried.figures | {"fps": rates[sizes[0]]}
            if trial.is_sampled(look):
                slow = play(
                    loop, trial.on_every_pixel(look), renderer, sizes[0], self.seconds, cache
                )
                row["speed_up"] = row["fps"] / slow.fps
        return row | {
            "fps_at": {f"{width}x{height}": fps for (width, height), fps in rates.items()},
            "backend": renderer.backend,
            "frames": len(frames.pictures),
            "flicker_frames": len(frames.steps),
            "source_frames": len(clip.span(self.options.selection)),
            "sheet_frame": clip.number(frames.middle),
        }, tried.tile

    def _warn_of_ignored(self, looks: Sequence[Look]) -> None:
        """A setting that any of them uses was meant for that one."""
        used = {name for look in looks for name in look.settings()}
        for look in looks[:1]:
            warn_of_ignored(
                [each for each in self.named if each not in used], look, once=self._once
            )

    def _failed(self, subject: Subject, variant: Variant, error: Error) -> Row:
        self._once.warn(str(error))
        return _row_for(subject, variant) | {"error": str(error)}


def _row_for(subject: Subject, variant: Variant) -> Row:
    look = variant.look
    operator = variant.name or (look.operator.name if isinstance(look, Look) else "")
    return blank_row(subject.name, operator, variant.sweep)


def blank_row(source: str, operator: str, sweep: Mapping[str, object]) -> Row:
    return {
        "source": source,
        "operator": operator,
        "sweep": dict(sweep),
        **{measure.name: None for measure in MEASURES},
        "fps_at": {},
        **dict.fromkeys(("backend", "frames", "flicker_frames", "source_frames", "sheet_frame")),
        "error": None,
    }
