"""The operators as plain data, for `hdrplay operators --json` and `hdrplay.operators()`."""

from typing import Any

from ..base.parameters import Number, Parameter
from . import operators


def operator_records() -> list[dict[str, Any]]:
    return [_operator_record(each) for each in operators.cycle()]


def _operator_record(operator: operators.Operator) -> dict[str, object]:
    parameters = [_parameter_record(each) for each in operator.tunable]
    return {"name": operator.name, "summary": operator.summary, "parameters": parameters}


def _parameter_record(parameter: Parameter) -> dict[str, object]:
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
