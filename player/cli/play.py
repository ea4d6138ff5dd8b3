"""`hdrplay [SOURCE ...]`"""

import argparse
from pathlib import Path

from ..base.notation import parse_size
from . import flags
from .parser import Parser

_SWITCHES = {
    "fullscreen": "Start in full screen.",
    "paused": "Start paused.",
    "once": "Exit at the end, instead of looping.",
    "single": "Open a numbered file alone, without its sequence.",
    "mute": "Start with the sound off.",
    "no-ui": "Draw nothing over the picture.",
}


def add_arguments(parser: Parser) -> None:
    flags.add_sources(parser, required=False)
    flags.add_audio(parser)
    flags.add_look(parser)
    flags.add_engine(parser)
    group = parser.add_argument_group("play")
    group.add_argument("--size", type=parse_size, metavar="WxH", help="The window's size.")
    for name, text in _SWITCHES.items():
        group.add_argument(f"--{name}", action="store_true", default=None, help=text)
    group.add_argument("--untimed", action="store_true", help="Every frame, as fast as possible.")
    group.add_argument("--headless", action="store_true", help="Play off screen.")
    group.add_argument(
        "--report", type=Path, metavar="FILE", help="On exit, write frame counts and rate as JSON."
    )
    flags.add_overwrite(parser)


def run(arguments: argparse.Namespace) -> None:
    from .playing import play  # --help need not wait for the player to load

    play(arguments)
