"""`hdrplay operators`"""

import argparse

from ...base.parameters import Parameter
from ...tonemapping import operators
from ...tonemapping.describing import operator_records
from .. import terminal
from ..parser import Parser


def add_arguments(parser: Parser) -> None:
    parser.add_switch("--json", "Print JSON.")


def run(arguments: argparse.Namespace) -> None:
    if arguments.json:
        terminal.print_json(operator_records())
        return
    shared = operators.EXPOSURE, operators.LDMAX
    _print("every operator:", shared)
    for operator in operators.cycle():
        own = tuple(each for each in operator.tunable if each not in shared)
        _print(f"\n{operator.name}: {operator.summary}", own)


def _print(title: str, parameters: tuple[Parameter, ...]) -> None:
    print(title)
    rows = [(f"{each.name} = {each.show(each.default)}", each.help) for each in parameters]
    terminal.print_columns(rows, indent="  ")
