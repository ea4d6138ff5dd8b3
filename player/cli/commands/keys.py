"""`hdrplay keys`"""

import argparse
import itertools

from ...base.errors import Error, UsageError
from ...settings import user_file
from ...ui.input.keymap import key_table
from .. import options, terminal
from ..parser import Parser


def add_arguments(parser: Parser) -> None:
    parser.epilog = f"To rebind a key, give its action's name under [keys] in {user_file.path()}"


def run(arguments: argparse.Namespace) -> None:
    rows: list[tuple[str, str, str]] = []
    for group, actions in itertools.groupby(
        checked_table(options.read_settings_file()), lambda row: row[0]
    ):
        rows += [("", "", ""), (group, "", "")]
        rows += [(f"  {keys}", text, name) for _, name, keys, text in actions]
    terminal.print_columns(rows[1:])


def checked_table(defaults: user_file.Settings) -> list[tuple[str, str, str, str]]:
    """The key table. A mistake in it is the settings file's."""
    try:
        return key_table(defaults.keys)
    except UsageError as error:
        raise Error(f"{user_file.path()}: {error}") from error
