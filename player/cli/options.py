"""The groups of flags that several commands share, and the values that they make."""

import argparse
from pathlib import Path
from typing import Any

from .. import presets
from ..clip import Reading
from ..errors import UsageError, log
from ..look import FLAGGED, PATH, Look, built_in_parameters
from ..notation import parse_bytes, parse_frames
from ..parameters import Parameter
from ..pipeline.supply import DEFAULT_CACHE_BYTES
from ..reading import INPUT_PRIMARIES, INPUT_TRANSFER, NITS, checked_reading
from ..render.choose import BACKENDS
from ..settings import Settings
from .parser import Parser


def add_sources(parser: Parser, *, required: bool = True) -> None:
    parser.add_argument(
        "sources",
        nargs="+" if required else "*",
        metavar="SOURCE",
        help="a file, a folder, or a pattern such as shot.####.exr",
    )
    group = parser.add_argument_group("source")
    group.add_argument(
        "--frames",
        type=parse_frames,
        metavar="A-B",
        help="Only these frames, inclusive, by the source's own numbers. Video counts from 0.",
    )
    group.add_argument("--fps", help="The frame rate. It is 24 where the source has none.")
    group.add_argument("--layer", help="The OpenEXR layer, part or view.")
    for parameter in (INPUT_TRANSFER, INPUT_PRIMARIES):
        text = f"{parameter.help} One of {parameter.allowed}."
        group.add_argument(f"--{parameter.name}", metavar="NAME", help=text)
    group.add_argument("--nits", help=NITS.help)


def add_look(parser: Parser) -> None:
    group = parser.add_argument_group("look")
    group.add_argument(
        "--operator",
        metavar="NAME",
        help="One that `hdrplay operators` lists, or your own as FILE.py:FUNCTION.",
    )
    parameters = built_in_parameters()
    for name in FLAGGED:
        group.add_argument(f"--{name}", metavar="VALUE", help=_described(parameters[name]))
    group.add_argument("--no-dither", action="store_true", help="Quantise with no noise.")
    group.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="Set any parameter."
    )
    group.add_argument(
        "--preset",
        metavar="FILE",
        help="Start from a saved look: a file, a name, or `last`. Flags override it.",
    )


def add_engine(parser: Parser) -> None:
    group = parser.add_argument_group("engine")
    group.add_argument(
        "--backend", choices=BACKENDS, help="auto takes a hardware GPU, and otherwise the CPU."
    )
    group.add_argument(
        "--cache", type=parse_bytes, metavar="SIZE", help="Memory for frames. Default: 2G."
    )


def add_audio(parser: Parser) -> None:
    parser.add_argument("--audio", type=Path, metavar="FILE", help="Sound to go with the frames.")


def add_overwrite(parser: Parser) -> None:
    parser.add_argument("--overwrite", action="store_true", help="Replace files that exist.")


def add_on_error(parser: Parser) -> None:
    parser.add_argument(
        "--on-error",
        choices=("stop", "hold"),
        default="stop",
        help="At a damaged frame: stop (the default), or hold the frame before.",
    )


def reading(arguments: argparse.Namespace) -> Reading:
    return checked_reading(
        arguments.layer,
        arguments.input_transfer,
        arguments.input_primaries,
        arguments.nits,
        arguments.fps,
    )


def look(arguments: argparse.Namespace, settings: Settings) -> Look:
    """The settings file, then the preset, then the flags."""
    flags = _look_flags(arguments)
    if arguments.preset is None:
        chosen = settings.look.changed(flags)
    else:
        chosen = presets.load_under(arguments.preset, settings.look, flags)
    if "path" in flags and "operator" in flags and chosen[PATH] not in ("auto", chosen.path):
        raise UsageError(
            f"{chosen.operator.name} has no {chosen[PATH]} path; leave --path out to use its own"
        )
    return chosen


def warn_of_idle_flags(arguments: argparse.Namespace, chosen: Look) -> None:
    """`chosen` knows its source, which decides the default operator."""
    active = chosen.settings()
    for name in _look_flags(arguments):
        if name not in active and name.lower().replace("-", "_") not in active:
            log.warning("%s has no effect on this look (operator %s)", name, active["operator"])


def option(arguments: argparse.Namespace, settings: Settings, name: str, default: Any) -> Any:
    """A flag's value, or else the settings file's, or else the default."""
    given = getattr(arguments, name.replace("-", "_"))
    return settings.options.get(name, default) if given is None else given


def backend(arguments: argparse.Namespace, settings: Settings) -> str:
    return str(option(arguments, settings, "backend", "auto"))


def cache_bytes(arguments: argparse.Namespace, settings: Settings) -> int:
    return int(option(arguments, settings, "cache", DEFAULT_CACHE_BYTES))


def _look_flags(arguments: argparse.Namespace) -> dict[str, object]:
    given = {name: getattr(arguments, name) for name in ("operator", *FLAGGED)}
    flags = {name: value for name, value in given.items() if value is not None}
    if arguments.no_dither:
        flags["dither"] = False
    for assignment in arguments.set:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise UsageError(f"--set {assignment}: there is no value; write --set NAME=VALUE")
        flags[name.strip()] = value
    return flags


def _described(parameter: Parameter) -> str:
    text = (
        f"{parameter.help} Give {parameter.allowed}. Default: {parameter.show(parameter.default)}."
    )
    return text.replace("%", "%%")
