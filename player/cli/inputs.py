"""Gathers all that a command line reads, so that no output can land on any of it."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from .. import sources
from ..base.folders import config_folder
from ..tonemapping.look import Look
from ..writers.guard import InputFiles

_OUTPUT_FLAGS = ("output", "report", "plot")  # Any other flag that takes a path names an input.


def input_files(
    arguments: argparse.Namespace,
    look: Look | None = None,
    playlist: Iterable[sources.Source] | None = None,
) -> InputFiles:
    """With no `playlist`, the sources are those that `open_one` finds."""
    flags = vars(arguments)
    named = [value for flag, value in flags.items() if flag not in _OUTPUT_FLAGS]
    named += [Path(flags[name]) for name in ("preset", "sub") if flags.get(name)]
    named += [look and look.operator.file]
    named += [*config_folder().glob("*.toml"), *config_folder().glob("*/*.toml")]
    if playlist is None:
        playlist = sources.find(flags["sources"], whole_sequence=False) if flags["sources"] else ()
    compared = (
        sources.find([flags["compare"]], whole_sequence=False) if flags.get("compare") else ()
    )
    paths = tuple(each for each in named if isinstance(each, Path))
    return InputFiles(paths, (*playlist, *compared))
