"""`hdrplay [SOURCE ...]`"""

import argparse
from pathlib import Path

from ...base.errors import UsageError
from ...ui.osd import Osd
from .. import flags
from ..parser import Parser

_TEV_PORT = 14158


def add_arguments(parser: Parser) -> None:
    flags.add_sources(parser, required=False)
    flags.add_settings(
        parser, "look", "colour management", "review", "sound", "subtitles", "engine", "play"
    )
    parser.add_argument(
        "--report", type=Path, metavar="FILE", help="On exit, write frame counts and rate as JSON."
    )
    flags.add_named(parser, "overwrite")
    group = parser.add_argument_group("remote")
    group.add_argument(
        "--control", action="store_true", help="Take JSON lines on standard input, and answer each."
    )
    group.add_argument(
        "--listen",
        nargs="?",
        type=_port,
        const=_TEV_PORT,
        metavar="PORT",
        help=f"Show what renderers send by tev's protocol, on this machine. Default: {_TEV_PORT}.",
    )


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 5 and int(text) < 2**16):
        raise UsageError(f"--listen cannot take {text!r}; give a port up to 65535")
    return int(text)


def run(arguments: argparse.Namespace) -> None:
    from .playing import play  # --help need not wait for the player to load

    with Osd().listening() as osd:
        play(arguments, osd)
