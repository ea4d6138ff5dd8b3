"""Sorts a function's keywords into the look and the other settings, and checks them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..base.errors import UsageError
from ..base.setting import configured, settings_of
from ..model.input_options import InputOptions
from ..pipeline.options import PipelineOptions
from ..settings import presets
from ..sources.discovery.search import Name
from ..tonemapping.look import Look

_Options = TypeVar("_Options", bound=PipelineOptions)


@dataclass(frozen=True)
class Keywords(Generic[_Options]):
    options: _Options
    look: Look
    of_look: tuple[str, ...]  # the names of those that went into the look
    of_source: tuple[str, ...]  # and of those that only opening a source can honour


def sort_keywords(
    blank: _Options, preset: Name | None, settings: Mapping[str, Any], **own: Any
) -> Keywords[_Options]:
    """An argument of a user's operator wins over any setting but the function's `own`."""
    given = _given(settings)
    others = {row.key: given.pop(row.key) for row in settings_of(blank) if row.key in given}
    look = parse_look(preset, given)
    if taken := {name: others.pop(name) for name in [*others] if name in look.known_parameters()}:
        look = look.changed(taken)
    of_source = tuple(row.key for row in settings_of(InputOptions) if row.key in others)
    options = configured(blank, others | _given(own)).under(look)
    return Keywords(options, look, (*given, *taken), of_source)


def parse_look(preset: Name | None, settings: Mapping[str, Any]) -> Look:
    if not isinstance(preset, str | os.PathLike | None):
        raise UsageError(f"preset cannot be {preset!r}; give a file or a name")
    given = _given(settings)
    return Look().changed(given) if preset is None else presets.load_under(preset, Look(), given)


def _given(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}
