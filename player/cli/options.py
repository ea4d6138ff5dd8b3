"""From the shared flags and the settings file to checked values."""

import argparse
import re
from collections.abc import Mapping
from typing import TypeVar

from ..base.errors import UsageError, log
from ..base.notices import Once
from ..base.setting import Saved, configured
from ..colour import display
from ..pipeline.options import PipelineOptions
from ..settings import default_looks, presets, table, user_file
from ..settings.ignored import warn_of_ignored
from ..settings.playing import PlayOptions
from ..settings.user_file import Settings
from ..tonemapping.look import PATH, Look

_Options = TypeVar("_Options", bound=PipelineOptions)


def read_settings_file() -> Settings:
    return user_file.load(_check_keys)


def _check_keys(keys: Mapping[str, list[str]]) -> None:
    from ..ui.input.keymap import Keymap  # Few files have [keys], and this takes a while to load.

    Keymap(keys)


def read(
    blank: _Options, arguments: argparse.Namespace, look: Look, saved: Settings | None = None
) -> _Options:
    """The settings file, then the flags. The file's size is for a window alone."""
    given = dict(saved.options if saved else {})
    if vars(arguments).get("headless", True):
        given.pop("size", None)
    if not isinstance(blank, PlayOptions):
        for row in table.rows():
            if row.saved is Saved.PLAYING:
                given.pop(row.key, None)
    given |= {key: value for key, value in vars(arguments).items() if value is not None}
    return configured(blank, given).under(look)


def look(arguments: argparse.Namespace, settings: Settings, *, personal: bool = True) -> Look:
    """The settings file or the user's default look, then the preset, then the flags."""
    flags = look_flags(arguments)
    is_personal = personal and not arguments.preset and "operator" not in flags
    start = default_looks.starting_look(settings.look) if is_personal else settings.look
    # The target comes first, since it chooses the display that a view must belong to.
    screen = {key: given for key, given in vars(arguments).items() if given}
    start = start.for_target(start.target.changed(screen))
    if not arguments.preset:  # A job template can leave it empty, but cannot leave it out.
        chosen = start.changed(flags)
    else:
        chosen = presets.load_under(arguments.preset, start, flags)
    if "path" in flags and "operator" in flags and chosen[PATH] not in ("auto", chosen.path):
        raise UsageError(
            f"{chosen.operator.name} has no {chosen[PATH]} path; leave --path out to use its own"
        )
    return chosen


def warn_of_idle_flags(
    arguments: argparse.Namespace, chosen: Look, once: Once | None = None
) -> None:
    """`chosen` knows its source, which decides the default operator. `once` is for a batch."""
    log.debug("look: %s", chosen.settings())
    names = [*look_flags(arguments), *([display.PEAK.name] if arguments.peak else [])]
    is_final = "output" in arguments or bool(arguments.target)
    is_final &= not getattr(arguments, "gain_map", False)  # Its light has a peak.
    warn_of_ignored(names, chosen, target_is_final=is_final, once=once)


def look_flags(arguments: argparse.Namespace) -> dict[str, object]:
    keys = (row.key for row in table.rows() if row.saved is Saved.PRESET and table.has_flag(row))
    flags = {key: value for key in keys if (value := getattr(arguments, key)) is not None}
    if arguments.no_dither:
        flags["dither"] = False
    for assignment in arguments.set or ():
        name, equals, value = assignment.partition("=")
        if not equals:
            raise UsageError(f"--set {assignment}: there is no value; write --set NAME=VALUE")
        if re.fullmatch(r"[-\d.]+, ?\w+=.*", value):
            raise UsageError(f"--set {assignment}: it takes one setting; repeat --set for each")
        flags[name.strip()] = value
    return flags
