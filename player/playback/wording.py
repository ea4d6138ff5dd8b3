"""How values are put into words on screen."""

from ..base.parameters import Parameter, Value
from ..tonemapping.adaptation import FOCUS_X, FOCUS_Y, fixed
from ..tonemapping.look import Look
from ..tonemapping.operators import EXPOSURE, Operator

SEPARATOR = "  ·  "
_UNSAID = (FOCUS_X, FOCUS_Y, fixed.STOPS_ABOVE, fixed.STOPS_BELOW, fixed.SPREAD)


def operator_name(operator: Operator) -> str:
    """A user's operator goes without its folder."""
    if operator.file:
        return f"{operator.file.name}:{operator.name.rpartition(':')[2]}"
    return operator.name


def value(parameter: Parameter, given: Value) -> str:
    raised = parameter == EXPOSURE and float(given) > 0
    return ("+" if raised else "") + parameter.show(given)


def setting(parameter: Parameter, given: Value) -> str:
    return f"{parameter.name} {value(parameter, given)}"


def look_summary(look: Look) -> str:
    return SEPARATOR.join(look_facts(look))


def look_facts(look: Look) -> list[str]:
    """The operator, and whatever is not at its default."""
    tuned = (each for each in look.active_parameters() if look[each] != look.default(each))
    settings = (setting(each, look[each]) for each in tuned if each not in _UNSAID)
    return [operator_name(look.operator), *settings]


def timecode(seconds: float, *, longest: float) -> str:
    """Hundredths of a second for a short clip, and hours for a long one."""
    hundredths = int(seconds * 100 + 1e-6)
    minutes, whole = divmod(hundredths // 100, 60)
    if longest >= 3600:
        return f"{minutes // 60}:{minutes % 60:02}:{whole:02}"
    return f"{minutes}:{whole:02}" + (f".{hundredths % 100:02}" if longest < 60 else "")


def quantity(number: float, digits: int = 4) -> str:
    """With an exponent only for the very large and the very small."""
    text = f"{number:.{digits}g}"
    if 1e3 <= abs(rounded := float(text)) < 1e7:
        return f"{rounded:,.0f}"
    return text.replace("nan", "NaN").replace("inf", "Inf")


def stops(number: float) -> str:
    return f"{round(number, 1) + 0.0:+.1f} stops".replace("-", "−")  # never −0
