"""`hdrplay.check`, which is `hdrplay check` for programs."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from .. import sources
from ..base.errors import UsageError, hint
from ..base.setting import as_keywords, settings_of
from ..checking.report import check_clip, check_source
from ..model.clip import Clip
from ..model.input_options import InputOptions
from ..model.selection import Selection
from ..pipeline.options import PipelineOptions
from ..sources.discovery.search import Name
from ..sources.discovery.source import names_of
from .keywords import sort_keywords
from .movies import Movie, as_clip, names_in, refuse_reopening

_KEYWORDS = [row.key for each in (InputOptions, Selection) for row in settings_of(each)]
_KEYWORDS += ["ocio", "input_space"]


def check(
    clip: Movie | Sequence[Clip | Name], *, frames: tuple[int, int] | None = None, **settings: Any
) -> list[dict[str, Any]]:
    """Find the bad frames of a source, or of each in a list: the findings of `--json`.

    It takes the keywords of `open`.
    """
    for name in settings:
        if name not in _KEYWORDS:
            raise UsageError(f"check has no keyword {name}; {hint(name, _KEYWORDS)}")
    movie: Any = list(clip) if isinstance(clip, Iterator) else clip
    items = movie if isinstance(movie, list | tuple) else [movie]
    clips, names = [each for each in items if isinstance(each, Clip)], names_in(movie)
    if (clips or names) and len(clips) + len(names) < len(items):
        raise UsageError("arrays cannot go with paths or clips; check them in a call of their own")
    findings = []
    with as_keywords(), contextlib.ExitStack() as stack:
        keywords = sort_keywords(PipelineOptions(), None, settings, frames=frames)
        is_cut = keywords.options.input_options.cut
        found = sources.find(names, whole_sequence=False, cut=is_cut) if names else []
        for source, name in zip(found, names_of(found), strict=True):
            findings += check_source(source, name, keywords.options)
        for each in clips if clips or names else [movie]:
            refuse_reopening(each, keywords)
            opened = as_clip(each, keywords.options.input_options, stack)
            findings += check_clip(opened, opened.name, keywords.options)
    return findings
