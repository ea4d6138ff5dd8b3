"""Flags from the table of settings, and those that stand for a whole look."""

import argparse

from ..base.parameters import Switch
from ..base.setting import Setting
from ..settings import table
from ..tonemapping.source_defaults import DEFAULTS, KINDS
from .parser import Parser


def add_settings(parser: Parser, *headings: str) -> None:
    for heading in headings:
        group = parser.add_argument_group(heading)
        if heading == "look":
            _add_whole_look(group)
        for row in filter(table.has_flag, table.rows(heading)):
            _add(group, row)


def add_named(parser: Parser, *keys: str) -> None:
    """For a command that takes only some of a heading's settings."""
    for key in keys:
        _add(parser, next(row for row in table.rows() if row.key == key))


def add_sources(parser: Parser, *, required: bool = True) -> None:
    about = "a file, a folder, or a pattern such as shot.####.exr"
    parser.add_argument("sources", nargs="+" if required else "*", metavar="SOURCE", help=about)
    add_settings(parser, "source")


def _add(group: argparse._ActionsContainer, row: Setting) -> None:
    """Its value stays as it was typed, or None, until the settings are configured."""
    text = row.help.replace("%", "%%")
    if isinstance(row.parameter, Switch):
        group.add_argument(row.flag, action="store_true", default=None, help=text)
    else:
        group.add_argument(row.flag, metavar=row.metavar, help=text)


def _add_whole_look(group: argparse._ActionsContainer) -> None:
    chosen = {each.kind: each.operator for each in DEFAULTS.values()}
    group.add_argument(
        "--operator",
        metavar="NAME",
        help="The tone curve: one that `hdrplay operators` lists, or your own as FILE.py:FUNCTION."
        f" Default: {', '.join(f'{chosen[kind]} for {what}' for kind, what in KINDS.items())}.",
    )
    group.add_argument(
        "--preset",
        metavar="FILE",
        help="Start from a saved look: a file, a name, or `last`. Flags override it.",
    )
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="Set any parameter, such as one that `hdrplay operators` lists.",
    )
    group.add_argument(
        "--no-dither", action="store_true", help="Leave out the faint noise that hides banding."
    )
