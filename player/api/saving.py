"""`hdrplay.save`, which is `hdrplay export` for programs."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..base import notices
from ..base.arrays import Size
from ..base.errors import Error, UsageError
from ..base.notices import Kind
from ..base.option_names import as_keywords
from ..base.parameters import Choice, Number
from ..model.clip import Clip
from ..model.frame import Frame
from ..model.input_options import parse_audio
from ..settings.ignored import warn_of_ignored
from ..sources import Source
from ..sources.discovery.search import Name
from ..writers import batch
from ..writers.batch_items import find_sources
from ..writers.guard import InputFiles
from ..writers.naming import OutputName
from ..writers.request import ExportRequest
from ..writers.video.codecs import DEFAULT_QUALITY
from .keywords import Keywords, size_keyword, sort_keywords
from .movies import Movie, as_clip, compared, is_tone_mapped, names_in, refuse_reopening

_BITS = Choice("bits", "8", "", words=("8", "16"))
_ON_ERROR = Choice("on_error", "stop", "", words=("stop", "hold"))
_QUALITY = Number("quality", DEFAULT_QUALITY, "", low=0, high=100, step=1)


def save(
    clip: Movie | Frame | Sequence[Clip],
    output: Name,
    *,
    frames: tuple[int, int] | None = None,
    size: Size | str | None = None,
    bits: int | None = None,
    codec: str | None = None,
    quality: float | None = None,
    audio: Name | None = None,
    overwrite: bool | None = None,
    skip_existing: bool | None = None,
    on_error: str | None = None,
    backend: str = "auto",
    preset: Name | None = None,
    **settings: Any,
) -> None:
    """Tone map to a video, a picture or a pattern such as "out/f.####.png".

    With `{name}` in the output, `clip` may be several. None leaves a keyword at its flag's default.
    """
    own = {
        "size": size, "bits": bits, "codec": codec, "quality": quality, "audio": audio,
        "overwrite": overwrite, "skip_existing": skip_existing, "on_error": on_error,
    }  # fmt: skip
    keywords = sort_keywords(preset, settings | own, frames, own)
    with as_keywords(), contextlib.ExitStack() as stack:
        request = _request(output, keywords, backend)
        given, unfound = _sources(clip, keywords, request, stack)
        batch.export(
            given,
            request,
            unfound=unfound,
            compare=compared(keywords, request.input_options, stack),
            on_look=lambda look: warn_of_ignored(keywords.of_look, look),
            inputs=InputFiles(() if preset is None else (Path(preset),)),
        )


def _request(output: Name, keywords: Keywords, backend: str) -> ExportRequest:
    if not isinstance(output, str | os.PathLike):
        raise UsageError(f"the output cannot be {output!r}; give a path")
    own = keywords.own
    return ExportRequest(
        out=OutputName.parse(Path(os.path.expanduser(output))),  # noqa: PTH111 (never raises)
        look=keywords.look,
        input_options=keywords.input_options(),
        frames=keywords.frames,
        size=size_keyword(own.get("size")),
        bits=16 if _BITS.parse(str(own.get("bits", 8))) == "16" else 8,
        codec=str(own["codec"]) if "codec" in own else None,
        quality=float(_QUALITY.parse(own["quality"])) if "quality" in own else None,
        audio=parse_audio(own.get("audio")),
        review=keywords.review,
        subtitles=keywords.subtitles,
        overwrite=bool(own.get("overwrite")),
        skip_existing=bool(own.get("skip_existing")),
        hold_errors=_ON_ERROR.parse(own.get("on_error", "stop")) == "hold",
        backend=backend,
    )


def _sources(
    movie: Any, keywords: Keywords, request: ExportRequest, stack: contextlib.ExitStack
) -> tuple[list[Source | Clip], dict[str, Error]]:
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
    found, unfound = find_sources(names, request.out) if names else ([], {})
    others = clips if clips or names else [movie]  # arrays
    return [*found, *(as_clip(each, request.input_options, stack) for each in others)], unfound
