"""`hdrplay keys`"""

import argparse
import itertools

from ..base.errors import Error, UsageError
from ..ui.input.keymap import key_table
from . import settings, terminal
from .parser import Parser


def add_arguments(parser: Parser) -> None:
    parser.epilog = f"To rebind a key, give its action's name under [keys] in {settings.path()}"


def run(arguments: argparse.Namespace) -> None:
    rows: list[tuple[str, str, str]] = []
    for group, actions in itertools.groupby(checked_table(settings.load()), lambda row: row[0]):
        rows += [("", "", ""), (group, "", "")]
        rows += [(f"  {keys}", text, name) for _, name, keys, text in actions]
    terminal.print_columns(rows[1:])


def checked_table(defaults: settings.Settings) -> list[tuple[str, str, str, str]]:
    """The key table. A mistake in it is the settings file's."""
    try:
        return key_table(defaults.keys)
    except UsageError as error:
        raise Error(f"{settings.path()}: {error}") from error
