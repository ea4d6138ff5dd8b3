"""Says which settings have no effect on a look, and why: for flags, keywords and keys alike."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from ..base.notices import Kind, Once
from ..base.parameters import Choice, Number, Parameter, Text
from ..colour import display
from ..tonemapping import adaptation, data_view, operators
from ..tonemapping.describing import operator_name
from ..tonemapping.look import DISPLAY, GAMMA, PATH, PATH_PARAMETERS, VIEW, CurvePath, Look


def warn_of_ignored(
    names: Iterable[str], look: Look, *, target_is_final: bool = True, once: Once | None = None
) -> None:
    """For each of the named settings that the look ignores. It must know its source.

    A window's target is not final unless it was chosen: the screen may turn out to be HDR.
    """
    active, known = look.settings(), look.known_parameters()
    ignores_peak = target_is_final and not look.target.is_hdr
    warn = partial((once or Once()).warn, kind=Kind.IGNORED)
    for given in names:
        name = given if given in known else given.lower().replace("-", "_")
        is_cleared = isinstance(known.get(name), Text) and not look[known[name]]
        if name in known and name not in active and not is_cleared:
            warn(f"{name} has no effect: {why_ignored(name, look, 'such')}")
        elif name == "operator" and look.path is CurvePath.VIEW and not look.data_range:
            cause = "an OpenColorIO view takes its place"
            warn(f"operator has no effect: {cause}; leave out the view for that")
        elif name == display.PEAK.name and name not in known and ignores_peak:
            cause = f"the {look.target.name} target has no such setting"
            warn(f"peak has no effect: {cause}; choose hdr10 or hlg for that")
        elif name == display.PEAK.name and name not in known and _is_peak_held(look.target):
            cause = "HLG is coded for that display, and a screen scales it"
            warn(f"peak has no effect above {look.target.peak:g}: {cause}; choose hdr10 for that")


def _is_peak_held(target: display.DisplayTarget) -> bool:
    return target.is_hdr and (target.chosen_peak or 0) > target.peak


def why_ignored(name: str, look: Look, called: str | None = None) -> str:
    """The cause and the way out. `called` stands for the name, where that has been said."""
    parameter = look.known_parameters()[name]
    setting = f"{called or repr(parameter.label)} setting"
    if look.data_limits:
        return f"a data layer has no {setting}; set its range, or choose an operator"
    if look[VIEW]:
        return f"an OpenColorIO view has no {setting}; choose an operator for that"
    if parameter in data_view.PARAMETERS:
        return f"{name} is for data layers, such as depth, when no operator is chosen"
    if parameter is DISPLAY:
        return "a display goes with an OpenColorIO view; choose a view too"
    if parameter is GAMMA and not look.operator.encoded:
        remedy = "choose the gamma transfer, or set shadows"
        return f"the {look.transfer_name} transfer has no {setting}; {remedy}"
    if parameter in adaptation.PARAMETERS:
        for choice in (adaptation.ADAPT, adaptation.METERING):
            if words := [each for each in choice.words if _is_used(parameter, look, choice, each)]:
                return f"{name} is used only when {choice.name} is {_either(words)}"
        return f"adapt {look[adaptation.ADAPT]} has no {setting}; choose another adaptation"
    if parameter in PATH_PARAMETERS and parameter is not PATH and PATH in look.active_parameters():
        return f"the {look.path} path has no {setting}; choose the sampled path for that"
    if isinstance(parameter, Number) and parameter.only_with and parameter in look.operator.tunable:
        other, word = parameter.only_with
        return f"{name} is used only when {other.name} is {word}"
    owners = [each.name for each in operators.cycle() if name in (p.name for p in each.tunable)]
    advice = f"; choose {_either(owners)} for that" if owners else ""
    return f"the {operator_name(look.operator)} operator has no {setting}{advice}"


def _is_used(parameter: Parameter, look: Look, choice: Choice, word: str) -> bool:
    return parameter in replace(look, chosen={**look.chosen, choice: word}).active_parameters()


def _either(words: Sequence[str]) -> str:
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))
