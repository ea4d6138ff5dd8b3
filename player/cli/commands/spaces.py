"""`hdrplay spaces`"""

import argparse

from ...tonemapping.look import OCIO
from .. import flags, terminal
from ..parser import Parser


def add_arguments(parser: Parser) -> None:
    flags.add_named(parser, OCIO.name)
    parser.add_switch("--json", "Print JSON.")


def run(arguments: argparse.Namespace) -> None:
    from ...colour import ocio

    config = ocio.config(OCIO.parse(arguments.ocio or ""))
    views = {display: config.views(display) for display in config.displays()}
    if arguments.json:
        terminal.print_json({"config": config.name, "spaces": config.spaces(), "displays": views})
        return
    print("colour spaces, for --input-space:")
    terminal.print_columns([(each, config.encoding(each)) for each in config.spaces()], "  ")
    print("\ndisplays and their views, for --display and --view:")
    for display, names in views.items():
        terminal.print_columns([(display,), *((f"  {name}",) for name in names)], "  ")
