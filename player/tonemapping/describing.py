"""A look in words, for the status line, labels and burn-ins, and the operators as plain data."""

from collections.abc import Collection
from typing import Any

from ..base.parameters import Number, Parameter, Value
from ..model.clip import Clip
from . import operators
from .adaptation import ADAPT, FOCUS_X, FOCUS_Y, fixed
from .exposure import automatic_stops
from .look import Look
from .operators import EXPOSURE, Operator
from .plugins.loading import short_name
from .scene import Scene

SEPARATOR = "  ·  "
_UNSAID = (FOCUS_X, FOCUS_Y, fixed.STOPS_ABOVE, fixed.STOPS_BELOW, fixed.SPREAD)


def operator_name(operator: Operator) -> str:
    """A user's operator goes without its folder."""
    return short_name(operator.name, operator.file)


def value(parameter: Parameter, given: Value) -> str:
    raised = parameter == EXPOSURE and float(given) > 0
    return ("+" if raised else "") + parameter.show(given)


def setting(parameter: Parameter, given: Value) -> str:
    return f"{parameter.label} {value(parameter, given)}"


def look_summary(look: Look) -> str:
    return SEPARATOR.join(look_facts(look))


def look_facts(look: Look, *, without: Collection[str] = ()) -> list[str]:
    """The operator, and whatever is not at its default, but for the settings named."""
    if limits := look.data_limits:
        return ["data {:.4g} to {:.4g}".format(*limits).replace(" -", " −")]
    tuned = (each for each in look.active_parameters() if look[each] != look.default(each))
    said = (each for each in tuned if each not in _UNSAID and each.name not in without)
    has_operator = look.uses_operator and "operator" not in without
    names = [operator_name(look.operator)] if has_operator else []
    return names + [setting(each, look[each]) for each in said]


def differences(look: Look, other: Look) -> list[str]:
    """What sets the look apart from the other. Defaults that come with an operator go unsaid."""
    if look.data_limits or other.data_limits:
        return look_facts(look)
    shared = other.active_parameters()

    def differs(each: Parameter) -> bool:
        is_tuned: bool = look[each] != look.default(each)
        if each not in shared:
            return is_tuned
        return look[each] != other[each] and (is_tuned or other[each] != other.default(each))

    is_alike = other.uses_operator and other.operator.name == look.operator.name
    names = [operator_name(look.operator)] if look.uses_operator and not is_alike else []
    said = (each for each in look.active_parameters() if each not in _UNSAID and differs(each))
    return names + [setting(each, look[each]) for each in said]


def automatic_exposure(look: Look, scene: Scene) -> str:
    if not look.uses_operator:
        return "no auto exposure"
    kind = "fixed" if look[ADAPT] == "fixed" else "auto"
    stops = automatic_stops(look, scene) if scene.frames else 0  # none for black
    return f"{kind} exposure {round(stops, 1) + 0.0:+.1f} stops".replace("-", "−")  # never −0


def tone_mapped_data(clip: Clip, *, can_reset: bool = False) -> str:
    """The notice for a data layer that an operator was chosen for."""
    remedy = "leave out --operator, or the operator in the preset or settings,"
    return (
        f"{clip.info.layer or clip.name} is data, but is tone mapped, as an operator is chosen; "
        f"{'reset the look' if can_reset else remedy} to show it as data"
    )


def operator_records() -> list[dict[str, Any]]:
    """For `hdrplay operators --json` and `hdrplay.operators()`."""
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
