"""`hdrplay.save`, which is `hdrplay export` for programs."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from typing import Any

from ..base import notices
from ..base.arrays import Size
from ..base.errors import Error, UsageError
from ..base.files import protecting_reads
from ..base.machine import expanded
from ..base.notices import Kind
from ..base.setting import as_keywords
from ..model.clip import Clip
from ..model.frame import Frame
from ..settings.ignored import warn_of_ignored
from ..sources import Source
from ..sources.discovery.search import Name
from ..writers import batch
from ..writers.batch_items import find_sources
from ..writers.naming import OutputName
from ..writers.request import ExportRequest
from .keywords import Keywords, sort_keywords
from .movies import Movie, as_clip, comparison, is_tone_mapped, names_in, refuse_reopening


def save(
    clip: Movie | Frame | Sequence[Clip],
    output: Name,
    *,
    frames: tuple[int, int] | None = None,
    size: Size | str | None = None,
    bits: int | None = None,
    codec: str | None = None,
    quality: float | None = None,
    audio: Name | int | None = None,
    overwrite: bool | None = None,
    skip_existing: bool | None = None,
    on_error: str | None = None,
    backend: str = "auto",
    preset: Name | None = None,
    **settings: Any,
) -> None:
    """Tone map to a video, a picture or a pattern such as "out/f.####.png", or write a LUT.

    With `{name}` in the output, `clip` may be several. None leaves a keyword at its flag's default.
    """
    own = {
        "size": size, "bits": bits, "codec": codec, "quality": quality, "audio": audio,
        "overwrite": overwrite, "skip_existing": skip_existing, "on_error": on_error,
    }  # fmt: skip
    if not isinstance(output, str | os.PathLike):
        raise UsageError(f"the output cannot be {output!r}; give a path")
    with as_keywords(), protecting_reads(), contextlib.ExitStack() as stack:
        out = OutputName.parse(expanded(output))
        keywords = sort_keywords(
            ExportRequest(out=out), preset, settings | own, frames=frames, backend=backend
        )
        request = keywords.options
        given, unfound = _sources(clip, keywords, stack)
        batch.export(
            given,
            request,
            unfound=unfound,
            compare=comparison(request, stack),
            on_look=lambda look: warn_of_ignored(
                keywords.of_look, look, target_is_final=not request.gain_map
            ),
        )


def _sources(
    movie: Any, keywords: Keywords[ExportRequest], stack: contextlib.ExitStack
) -> tuple[list[Source | Clip], dict[str, Error]]:
    request = keywords.options
    movie = list(movie) if isinstance(movie, Iterator) else movie
    movie = [movie] if isinstance(movie, Frame) else movie
    items = movie if isinstance(movie, list | tuple) else [movie]
    if items and is_tone_mapped(items[0]):
        notices.warn(
            "these pictures are tone mapped already, and will be again; "
            "give save the clip and the settings that you gave to render",
            kind=Kind.IGNORED,
        )
    clips, names = [each for each in items if isinstance(each, Clip)], names_in(movie)
    for each in clips:
        refuse_reopening(each, keywords)
    cut = request.input_options.cut
    found, unfound = find_sources(names, request.out, cut=cut) if names else ([], {})
    others = clips if clips or names else [movie]  # arrays
    return [*found, *(as_clip(each, request.input_options, stack) for each in others)], unfound
