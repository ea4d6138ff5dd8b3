"""`hdrplay [SOURCE ...]`"""

import argparse
from pathlib import Path

from ...base.errors import UsageError
from ...base.notation import parse_size
from ...settings.ui_scale import UI_SCALE
from .. import flags, review
from ..parser import Parser

_TEV_PORT = 14158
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
    flags.add_subtitles(parser)
    flags.add_look(parser)
    review.add_arguments(parser)
    flags.add_engine(parser)
    group = parser.add_argument_group("play")
    group.add_argument(
        "--size", type=parse_size, metavar="SIZE", help="The window's: WxH, or as 720p."
    )
    group.add_argument(
        f"--{UI_SCALE.name}",
        type=UI_SCALE.parse,
        metavar="FACTOR",
        help=f"{UI_SCALE.help} Give {UI_SCALE.allowed}.",
    )
    for name, text in _SWITCHES.items():
        group.add_argument(f"--{name}", action="store_true", default=None, help=text)
    group.add_argument("--untimed", action="store_true", help="Every frame, as fast as possible.")
    group.add_argument("--headless", action="store_true", help="Play off screen.")
    group.add_argument(
        "--report", type=Path, metavar="FILE", help="On exit, write frame counts and rate as JSON."
    )
    flags.add_overwrite(parser)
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

    play(arguments)
