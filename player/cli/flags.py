"""Flags from the table of settings."""

import argparse

from ..base.parameters import Switch
from ..base.setting import Setting
from ..settings import table
from ..tonemapping.adaptation import ADAPT
from ..tonemapping.operators import EXPOSURE, LDMAX
from ..tonemapping.operators.drago import BIAS
from ..tonemapping.operators.key import KEY
from .parser import Parser

# Their full help takes two lines or more, and the short page must fit a screen.
_BRIEF_HELP = {
    f"--{parameter.name}": f"{text} Default: {parameter.show(parameter.default)}."
    for parameter, text in (
        (ADAPT, f"How it follows the light: {ADAPT.allowed}."),
        (EXPOSURE, "Brightens or darkens."),
        (BIAS, f"Drago's bias: {BIAS.low:g} to {BIAS.high:g}, or auto."),
        (LDMAX, "Ldmax, the display's peak."),
        (KEY, "Reinhard's key, or auto or ramsey."),
    )
} | {
    "--sub": "Subtitles: a file, a track from 1, or forced.",
    "--layer": "An EXR layer, or a gain-map photo's sdr or hdr.",
    "--compare": "A second source, with the first's adaptation.",
}


def add_settings(parser: Parser, *headings: str, several: str = "") -> None:
    """The flag of the setting `several` may be repeated, and gives a list."""
    for heading in headings:
        group = parser.add_argument_group(heading)
        for row in filter(table.has_flag, table.rows(heading)):
            _add(group, row, repeats=row.key == several)
        if heading == "look":
            parser.brief_help |= _BRIEF_HELP
            about = "Set any parameter, such as one that `hdrplay operators` lists."
            group.add_argument("--set", action="append", metavar="NAME=VALUE", help=about)


def add_named(parser: Parser, *keys: str) -> None:
    """For a command that takes only some of a heading's settings."""
    for key in keys:
        _add(parser, next(row for row in table.rows() if row.key == key))


def add_sources(parser: Parser, *, required: bool = True) -> None:
    about = "a file, folder, address or pattern (shot.####.exr)"
    parser.add_argument("sources", nargs="+" if required else "*", metavar="SOURCE", help=about)
    add_settings(parser, "source")


def _add(group: argparse._ActionsContainer, row: Setting, *, repeats: bool = False) -> None:
    """Its value stays as it was typed, or None, until the settings are configured."""
    text = row.help.replace("%", "%%")
    if isinstance(row.parameter, Switch):
        group.add_argument(row.flag, action="store_true", default=None, help=text)
    elif repeats:
        text += " Repeat it for several."
        group.add_argument(row.flag, action="append", metavar=row.metavar, help=text)
    else:
        group.add_argument(row.flag, metavar=row.metavar, help=text)
