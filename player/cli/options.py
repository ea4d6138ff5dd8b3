"""From the shared flags and the settings file to checked values."""

import argparse
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from ..base import notices
from ..base.errors import UsageError, log
from ..colour import display
from ..model.input_options import InputOptions, parse_audio, parse_input_options
from ..pipeline.prefetch.prefetcher import DEFAULT_CACHE_BYTES
from ..settings import default_looks, presets
from ..settings.ignored import ignored
from ..settings.user_file import Settings
from ..tonemapping.look import FLAGGED, PATH, Look


def input_options(arguments: argparse.Namespace) -> InputOptions:
    """With the input space of the look, if `look` has been called."""
    options = parse_input_options(
        arguments.layer,
        arguments.input_transfer,
        arguments.input_primaries,
        arguments.nits,
        arguments.fps,
        arguments.flip,
        arguments.deinterlace,
    )
    if "headless" in arguments:  # Only the command that plays has that flag.
        options = options.for_playing()
    chosen: Look = vars(arguments).get("look", Look())
    return chosen.input_options(options)


def audio(arguments: argparse.Namespace) -> Path | None:
    return parse_audio(arguments.audio)


def look(arguments: argparse.Namespace, settings: Settings, *, personal: bool = True) -> Look:
    """The settings file or the user's default look, then the preset, then the flags."""
    flags = _look_flags(arguments)
    is_personal = personal and not arguments.preset and "operator" not in flags
    start = default_looks.starting_look(settings.look) if is_personal else settings.look
    # The target comes first, since it chooses the display that a view must belong to.
    screen = {name: given for name in display.SETTINGS if (given := getattr(arguments, name))}
    start = start.for_target(start.target.changed(screen))
    if not arguments.preset:  # A job template can leave it empty, but cannot leave it out.
        chosen = start.changed(flags)
    else:
        chosen = presets.load_under(arguments.preset, start, flags)
    if "path" in flags and "operator" in flags and chosen[PATH] not in ("auto", chosen.path):
        raise UsageError(
            f"{chosen.operator.name} has no {chosen[PATH]} path; leave --path out to use its own"
        )
    arguments.look = chosen
    return chosen


def warn_of_idle_flags(
    arguments: argparse.Namespace, chosen: Look, warn: Callable[[str], None] = notices.warn
) -> None:
    """`chosen` knows its source, which decides the default operator."""
    log.debug("look: %s", chosen.settings())
    names = [*_look_flags(arguments), *[display.PEAK.name] * bool(arguments.peak)]
    is_final = "output" in arguments or bool(arguments.target)
    for warning in ignored(names, chosen, target_is_final=is_final):
        warn(warning)


def fill_in(arguments: argparse.Namespace, from_file: Mapping[str, object]) -> None:
    """Give each flag that was left out the settings file's value, or else its default."""
    values = {"backend": "auto", "cache": DEFAULT_CACHE_BYTES, **from_file}
    for flag, value in values.items():
        if getattr(arguments, name := flag.replace("-", "_"), None) is None:
            setattr(arguments, name, value)


def _look_flags(arguments: argparse.Namespace) -> dict[str, object]:
    given = {name: getattr(arguments, name) for name in ("operator", *FLAGGED)}
    flags = {name: value for name, value in given.items() if value is not None}
    if arguments.no_dither:
        flags["dither"] = False
    for assignment in arguments.set:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise UsageError(f"--set {assignment}: there is no value; write --set NAME=VALUE")
        if re.fullmatch(r"[-\d.]+, ?\w+=.*", value):
            raise UsageError(f"--set {assignment}: it takes one setting; repeat --set for each")
        flags[name.strip()] = value
    return flags
