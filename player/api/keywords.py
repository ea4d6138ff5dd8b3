"""Sorts a function's keywords into the look, the input options and the rest, and checks them."""

import numbers
import os
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from ..base.errors import UsageError
from ..base.notation import SizeChoice, parse_size
from ..model.input_options import InputOptions, parse_input_options
from ..model.selection import Selection, parse_selection
from ..pipeline.compose import review as review_settings
from ..pipeline.compose.review import Review, parse_review
from ..pipeline.compose.subtitles import SubtitleChoice, parse_subtitles
from ..settings import presets
from ..sources.discovery.search import Name
from ..tonemapping.look import Look

_OF_SOURCE = ("layer", "input_transfer", "input_primaries", "nits", "fps", "flip", "deinterlace")
_SHARED = (*_OF_SOURCE, *review_settings.KEYWORDS, "compare", "sub", "sub_delay", "start", "end")


class Keywords(NamedTuple):
    look: Look
    of_look: tuple[str, ...]  # the names of those that went into it
    of_source: dict[str, Any]  # as `hdrplay.open` takes them
    compare: Any  # a `Movie`, or None
    review: Review
    subtitles: SubtitleChoice
    frames: Selection | None
    own: dict[str, Any]  # those that only this function takes

    def input_options(self, **older: Any) -> InputOptions:
        """`older` are those that the function names itself."""
        return self.look.input_options(parse_input_options(**self.of_source, **older))


def sort_keywords(
    preset: Name | None, settings: Mapping[str, Any], frames: Any = None, own: Collection[str] = ()
) -> Keywords:
    """A keyword is the look's if a user's operator has an argument of that name."""
    given = {name: value for name, value in settings.items() if value is not None}
    others = {name: given.pop(name) for name in (*_SHARED, *own) if name in given}
    look = parse_look(preset, given)
    if taken := {name: others.pop(name) for name in [*others] if name in look.known_parameters()}:
        look = look.changed(taken)
    compare = others.get("compare")

    def among(names: Iterable[str]) -> dict[str, Any]:
        return {name: others[name] for name in names if name in others}

    return Keywords(
        look,
        (*given, *taken),
        among(_OF_SOURCE),
        compare,
        parse_review(is_comparing=compare is not None, **among(review_settings.KEYWORDS)),
        parse_subtitles(others.get("sub"), others.get("sub_delay")),
        parse_selection(_pair("frames", frames), others.get("start"), others.get("end")),
        among(own),
    )


def parse_look(preset: Name | None, settings: Mapping[str, Any]) -> Look:
    if not isinstance(preset, str | os.PathLike | None):
        raise UsageError(f"preset cannot be {preset!r}; give a file or a name")
    given = {name: value for name, value in settings.items() if value is not None}
    return Look().changed(given) if preset is None else presets.load_under(preset, Look(), given)


def size_keyword(given: Any) -> SizeChoice | None:
    if isinstance(given, str):
        return parse_size(given)
    pair = _pair("size", given, ', or rows as "720p"')
    return pair and parse_size(f"{pair[0]}x{pair[1]}")


def _pair(name: str, given: Any, otherwise: str = "") -> tuple[int, int] | None:
    if given is None:
        return None
    is_pair = isinstance(given, tuple | list) and len(given) == 2
    if not (is_pair and all(isinstance(each, numbers.Integral) for each in given)):
        remedy = f"give a tuple of two whole numbers{otherwise}"
        raise UsageError(f"{name} cannot be {given!r}; {remedy}")
    return int(given[0]), int(given[1])
