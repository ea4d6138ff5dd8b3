"""Gathers all that a command line reads, so that no output can land on any of it."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from .. import sources
from ..base.machine import config_folder
from ..settings import table
from ..sources.discovery.versions import means_previous
from ..tonemapping.look import Look
from ..writers.guard import InputFiles

# The flags whose values are files to read.
_READ = [row.key for row in table.rows() if "FILE" in row.metavar.split("|")]


def input_files(
    arguments: argparse.Namespace,
    look: Look | None = None,
    playlist: Iterable[sources.Source] | None = None,
) -> InputFiles:
    """With no `playlist`, the sources are those that `open_one` finds."""
    flags = vars(arguments)
    named = [Path(flags[key]) for key in _READ if flags.get(key)]
    named += look.files if look else []
    named += [*config_folder().glob("*.toml"), *config_folder().glob("*/*.toml")]
    if playlist is None:
        playlist = sources.find(flags["sources"], whole_sequence=False) if flags["sources"] else ()
    other = flags.get("compare")
    is_named = not means_previous(other)
    compared = sources.find([other], whole_sequence=False) if other and is_named else ()
    return InputFiles(tuple(named)).including(*playlist, *compared)
