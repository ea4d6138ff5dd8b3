"""The looks to score: each operator at each value of each sweep."""

import itertools
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..base.errors import Error, UsageError
from ..base.parameters import Value
from ..base.setting import option, settings_of
from ..colour.display import DisplayTarget
from ..model.clip import ClipInfo
from ..settings import presets
from ..tonemapping import operators
from ..tonemapping.look import Look, built_in_parameters
from ..tonemapping.operators import Operator

PRESET = "preset"  # It can be swept, though it is no parameter.
_MOST_VARIANTS = 1000

Sweeps = Mapping[str, Sequence[object]]


@dataclass(frozen=True)
class Variant:
    name: str | None  # the operator's. None leaves the choice to the source.
    sweep: Mapping[str, Value | None]  # None where the look has no use for that setting
    look: Look | Error  # or why the operator cannot be loaded


def load_operators(wanted: Iterable[object]) -> dict[str, Operator | Error]:
    """By name, which for a file is as it was typed. A name that means nothing raises."""
    loaded: dict[str, Operator | Error] = {}
    for each in {id(each) if callable(each) else str(each): each for each in wanted}.values():
        found: Operator | Error
        try:
            found = operators.find(each)
        except UsageError:
            raise
        except Error as error:
            found = error
        name = stem = str(each) if isinstance(found, Error) or found.file else found.name
        for count in itertools.count(2):  # Two lambdas share a name.
            if loaded.setdefault(name, found) is found:
                break
            name = f"{stem} ({count})"
    return loaded


def variants(
    loaded: Mapping[str, Operator | Error],
    sweeps: Sweeps,
    preset: Any,
    settings: Mapping[str, object],
) -> list[Variant]:
    """A setting that only some of the operators have goes to those. The last sweep runs fastest."""
    _check(sweeps, len(loaded) or 1)
    found, unknown = [], {*settings, *sweeps} - {PRESET}
    refusals: list[Mapping[str, object]] = []
    chosen: Mapping[Any, Operator | Error | None] = loaded or {None: None}
    for name, operator in chosen.items():
        if isinstance(operator, Error):
            found.append(Variant(name, dict.fromkeys(map(_key, sweeps)), operator))
            unknown = set()  # They may be its own.
            continue
        for values in itertools.product(*sweeps.values()):
            swept = dict(zip(sweeps, values, strict=True))
            given = {**settings, **swept, **({"operator": operator} if operator else {})}
            look = _look(given.pop(PRESET, preset), given)
            unknown -= {each for each in unknown if _has(look, each)}
            refusals.append(given)
            found.append(Variant(name, _as_parsed(swept, look), look))
    if unknown:  # The look says so, and what may have been meant.
        Look().changed(
            {key: refusals[0][key] for key in refusals[0] if key in {*unknown, "operator"}}
        )
    return found


def for_clip(every: Sequence[Variant], info: ClipInfo) -> list[Variant]:
    """An operator that ignores a sweep which another uses appears once, and not for each value."""
    every = [
        replace(each, look=each.look.for_clip(info)) if isinstance(each.look, Look) else each
        for each in every
    ]
    active = [each.look.settings() if isinstance(each.look, Look) else {} for each in every]
    used = set().union(*active)
    once: dict[object, Variant] = {}
    for variant, own in zip(every, active, strict=True):
        sweep = {k: None if k in used and k not in own else v for k, v in variant.sweep.items()}
        once.setdefault((variant.name, *sweep.values()), replace(variant, sweep=sweep))
    return list(once.values())


def _check(sweeps: Sweeps, operator_count: int) -> None:
    for name, values in sweeps.items():
        if name == "operator":
            raise UsageError("the operator cannot be swept; give several operators instead")
        if not values:
            raise UsageError(f"the sweep of {name} has no values; give one or more")
    if (count := operator_count * math.prod(map(len, sweeps.values()))) > _MOST_VARIANTS:
        raise UsageError(f"the sweeps make {count:,} looks; keep to {_MOST_VARIANTS:,}")


def _look(preset: Any, settings: Mapping[str, object]) -> Look:
    """Without the settings that it lacks. Its plug-ins decide which those are."""
    if not isinstance(preset, str | os.PathLike | None):
        raise UsageError(f"preset cannot be {preset!r}; give a file or a name")

    def built(names: Iterable[str]) -> Look:
        given = {name: settings[name] for name in names}
        return presets.load_under(preset, Look(), given) if preset else Look().changed(given)

    general = {"operator", *built_in_parameters(), *(row.key for row in settings_of(DisplayTarget))}
    plain = built(name for name in settings if _key(name) in general)
    look = built(name for name in settings if _key(name) in general or _has(plain, name))
    if look.target.name != "sdr" or look.target.profile:
        raise UsageError(
            "the measures are for an sRGB display; "
            f"leave out {option('target', look.target.name)} and any ICC profile"
        )
    return look


def _as_parsed(swept: Mapping[str, object], look: Look) -> dict[str, Value | None]:
    """As JSON can hold them."""
    known, parsed = look.known_parameters(), dict[str, Value | None]()
    for name, given in swept.items():
        key = name if name in known else _key(name)
        value = look[known[key]] if key in known else None
        if name == PRESET or not isinstance(value, int | float | None):
            value = getattr(given, "__name__", str(given))
        parsed[key] = str(value) if value in (math.inf, -math.inf) else value
    return parsed


def _has(look: Look, name: str) -> bool:
    return not look.known_parameters().keys().isdisjoint({name, _key(name)})


def _key(name: str) -> str:
    return name.lower().replace("-", "_")
