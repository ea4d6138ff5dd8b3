"""`hdrplay.score`, which is `hdrplay score` for programs."""

import contextlib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .. import sources
from ..base.arrays import Size
from ..base.errors import Error, UsageError
from ..base.files import protecting_reads
from ..base.machine import expanded
from ..base.notation import parse_size
from ..base.progress import progress_bar
from ..base.setting import as_keywords, configured, settings_of
from ..model.clip import Clip
from ..model.frame import Frame
from ..model.input_options import InputOptions
from ..model.selection import Selection
from ..pipeline.options import PipelineOptions
from ..scoring.job import SECONDS, Job, Subject, subjects_of
from ..scoring.outputs import Outputs
from ..scoring.variants import load_operators, variants
from ..sources.discovery.search import Name
from ..tonemapping.look import Look
from ..writers.guard import InputFiles
from .keywords import Keywords
from .movies import Movie, as_clip, names_in, refuse_reopening

_OF_SOURCE = [row.key for row in settings_of(InputOptions)]
_OF_OPTIONS = [*_OF_SOURCE, *(row.key for row in settings_of(Selection)), "cache"]


def score(
    clip: Movie | Frame | Sequence[Clip | Name],
    operators: Any = None,
    *,
    sweep: Mapping[str, Iterable[Any]] | None = None,
    sizes: Sequence[Size | str] | str | None = None,
    seconds: float | None = None,
    every_frame: bool = False,
    output: Name | None = None,
    sheet: Name | None = None,
    overwrite: bool = False,
    frames: tuple[int, int] | None = None,
    backend: str = "auto",
    preset: Name | None = None,
    **settings: Any,
) -> list[dict[str, Any]]:
    """Measure each operator on each source, at each value of `sweep`: the rows of `--json`.

    An operator is a name, a file or a function. One that fails has the reason in its row's `error`.
    """
    given = {name: value for name, value in settings.items() if value is not None}
    if not isinstance(sweep, Mapping | None):
        raise UsageError(f'sweep cannot be {sweep!r}; write it as {{"bias": [0.7, 0.8]}}')
    sweeps = {name: _listed(values) for name, values in (sweep or {}).items()}
    with as_keywords(), protecting_reads():
        outputs = Outputs(_path("output", output), _path("sheet", sheet), overwrite)
        loaded = load_operators([*_listed(operators), *_listed(given.pop("operator", None))])
        usable = (each for each in loaded.values() if not isinstance(each, Error))
        theirs = {parameter.name for each in usable for parameter in each.parameters}
        others = {key: given.pop(key) for key in _OF_OPTIONS if key in given and key not in theirs}
        options = configured(PipelineOptions(), others | {"frames": frames, "backend": backend})
        of_source = tuple(key for key in others if key in _OF_SOURCE)
        subjects, inputs = _subjects(clip, Keywords(options, Look(), (), of_source))
        job = Job(
            subjects=subjects,
            variants=variants(loaded, sweeps, preset, given),
            options=options,
            named=[*given, *sweeps],
            sizes=[parse_size(each) for each in _sizes(sizes)],
            seconds=float(SECONDS.default if seconds is None else SECONDS.parse(seconds)),
            every_frame=every_frame,
            wants_tiles=sheet is not None,
            progress_bar=progress_bar,
        )
        outputs.check(inputs)
        rows, tiles = job.run()
        outputs.write(rows, tiles)
    return rows


def _subjects(movie: Any, keywords: Keywords[Any]) -> tuple[list[Subject], InputFiles]:
    """Names and clips are a source each. Arrays are the frames of one."""
    movie = list(movie) if isinstance(movie, Iterator) else movie
    is_picture = isinstance(movie, np.ndarray) and movie.ndim == 3 and movie.shape[2] <= 4
    movie = [movie] if is_picture or isinstance(movie, Frame) else movie
    items = movie if isinstance(movie, list | tuple) else [movie]
    clips, names = [each for each in items if isinstance(each, Clip)], names_in(movie)
    if not (clips or names):
        with contextlib.ExitStack() as stack:
            name = as_clip(movie, keywords.options.input_options, stack).name
        return [Subject(name, partial(as_clip, movie))], InputFiles()
    if len(clips) + len(names) < len(items):
        raise UsageError("arrays cannot go with paths or clips; score them in a call of their own")
    for each in clips:
        refuse_reopening(each, keywords)
    found = sources.find(names, whole_sequence=False) if names else []
    subjects = [*subjects_of(found), *(Subject(c.name, partial(as_clip, c)) for c in clips)]
    return subjects, InputFiles().including(*found, *clips)


def _listed(given: Any) -> list[Any]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [] if given is None else [given]


def _sizes(given: Any) -> list[Any]:
    """One pair of numbers is one size."""
    sizes = given.split(",") if isinstance(given, str) else _listed(given)
    return [sizes] if sizes and isinstance(sizes[0], int) else sizes


def _path(keyword: str, given: object) -> Path | None:
    if not isinstance(given, str | os.PathLike | None):
        raise UsageError(f"{keyword} cannot be {given!r}; give a path")
    return None if given is None else expanded(given)
