"""`hdrplay operators`"""

import argparse

from ..base.parameters import Number, Parameter
from ..tonemapping import operators
from . import terminal
from .parser import Parser


def add_arguments(parser: Parser) -> None:
    parser.add_switch("--json", "Print JSON.")


def run(arguments: argparse.Namespace) -> None:
    if arguments.json:
        terminal.print_json([_operator_json(each) for each in operators.cycle()])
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


def _operator_json(operator: operators.Operator) -> dict[str, object]:
    parameters = [_parameter_json(each) for each in operator.tunable]
    return {"name": operator.name, "summary": operator.summary, "parameters": parameters}


def _parameter_json(parameter: Parameter) -> dict[str, object]:
    number = parameter if isinstance(parameter, Number) else None
    return {
        "name": parameter.name,
        "default": parameter.default,
        "help": parameter.help,
        "minimum": number.low if number else None,
        "maximum": number.high if number else None,
        "unit": number.unit if number else "",
        "words": list(getattr(parameter, "words", ())),
    }
