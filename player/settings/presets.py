"""A preset: a look saved as flat TOML. It holds data only, and never names code to run."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from ..base import files, notices, toml_files
from ..base.errors import Error, UsageError, hint
from ..base.machine import config_folder
from ..tonemapping import operators
from ..tonemapping.adaptation import ADAPT
from ..tonemapping.look import DITHER, VIEW, Look, built_in_parameters
from ..tonemapping.operators.authors import operator_hint
from ..tonemapping.plugins.loading import names_code
from . import papers

VERSION = 1
LAST = "last"  # the look that the window had when it closed
_CUSTOM = "custom"  # the table for the parameters of a user's operator
_CUSTOM_ADAPTATION = "custom_adaptation"

Name = str | os.PathLike[str]


def names() -> list[str]:
    """The presets in the user's own folder, and then the built-in ones."""
    own = sorted(path.stem for path in _folder().glob("*.toml"))
    return [*own, *(name for name in papers.NAMES if name not in own)]


def save(look: Look, name: Name, *, overwrite: bool = False, with_defaults: bool = True) -> Path:
    """A bare name goes to the user's own folder. Defaults are written out, as they may change."""
    built_in, operator = built_in_parameters(), look.operator
    custom = operator.parameters if operator.black_box else ()
    adapting = (ADAPT, *look.own_adaptation_parameters) if look.own_adaptation else ()
    shadowed = {parameter.name for parameter in (*custom, *adapting)}
    kept = [each for each in look.chosen if built_in.get(each.name) == each]
    values = look.values((*look.active_parameters(), *kept) if with_defaults else kept)
    table: dict[str, Any] = {"version": VERSION}
    is_plain_data = look.data_limits and not look.chosen_operator  # Naming one would tone map it.
    if not (operator.black_box or is_plain_data):
        table["operator"] = operator.name
    table |= {key: value for key, value in values.items() if key not in shadowed}
    if operator.black_box:
        table[_CUSTOM] = look.values(custom)
    if adapting:
        table[_CUSTOM_ADAPTATION] = look.values(adapting[1:])
    path = _folder() / f"{name}.toml" if _is_bare(name) else Path(name)
    files.write_bytes(path, tomli_w.dumps(table).encode(), overwrite=overwrite, is_update=True)
    return path


def load(name: Name, onto: Look) -> Look:
    """`name` is a file, or else a preset in the user's own folder, or else a built-in one."""
    path = Path(name)
    if _is_bare(name) and not path.is_file():
        path = _folder() / f"{name}.toml"
        if not path.is_file():
            if name in papers.NAMES:
                return onto.changed(papers.settings(str(name)))
            raise Error(f"{name}: there is no such preset; {hint(str(name), names())}")
    files.note_read(path)
    table = toml_files.read(path, VERSION)
    if not table:
        notices.warn("it holds no settings", path)
    custom, adapting = (
        table.pop(key) if isinstance(table.get(key), dict) else None
        for key in (_CUSTOM, _CUSTOM_ADAPTATION)
    )
    look = apply(table, onto, path)
    if custom is not None and look.operator.black_box:
        look = apply(custom, look, path)
    elif custom is not None and onto.chosen_operator is None:
        raise Error(f"{path}: it was saved with your own operator; name that with --operator")
    if adapting is not None and look.own_adaptation:
        look = apply(adapting, look, path)
    elif adapting is not None and ADAPT not in onto.chosen:
        raise Error(f"{path}: it was saved with your own adaptation; name that with --adapt")
    return look


def load_under(name: Name, onto: Look, overrides: Mapping[str, object]) -> Look:
    """A preset, and then the settings that override it."""
    if "operator" in overrides:  # The preset may hold values for a user's operator.
        overrides = {**overrides, "operator": operators.find(overrides["operator"])}
        onto = onto.changed({"operator": overrides["operator"]})
    if ADAPT.name in overrides and onto.known_parameters()[ADAPT.name] is ADAPT:
        overrides = {**overrides, ADAPT.name: ADAPT.parse(overrides[ADAPT.name])}
        onto = onto.changed({ADAPT.name: overrides[ADAPT.name]})
    # It may name a view that only this config has, or only this target's display.
    first = {key: overrides.get(key) for key in ("ocio", "target")}
    onto = onto.changed({k: v for k, v in first.items() if isinstance(v, str | os.PathLike)})
    return load(name, onto).changed(overrides)


def apply(table: Mapping[str, Any], onto: Look, path: Path) -> Look:
    """Change a look by the settings that a file holds."""
    settings = {name.lower() if name.lower() == "operator" else name: table[name] for name in table}
    try:
        for flag in settings.keys() & {"no-dither", "no_dither"}:
            settings["dither"] = not DITHER.parse(settings.pop(flag))
        operator = str(settings.get("operator", "linear")).strip().lower()
        for name, value in settings.items():
            if name.lower() in ("operator", ADAPT.name) and names_code(str(value)):
                flag = f"--{name.lower()}"
                raise UsageError(f"a preset cannot name code to run; give that with {flag}")
        if operator not in operators.REGISTRY:
            raise UsageError(f"there is no operator {operator!r}; {operator_hint(operator)}")
        look = onto.changed(settings)
    except UsageError as error:
        raise Error(f"{path}: {error}") from error
    # An operator that is saved beside a view is only the one to go back to.
    has_view = look[VIEW] and VIEW.name in map(str.lower, settings)
    return replace(look, maps_data=False) if has_view else look


def _folder() -> Path:
    return config_folder() / "presets"


def _is_bare(name: Name) -> bool:
    path = Path(name)
    return isinstance(name, str) and path.name == name and path.suffix.lower() != ".toml"
