"""The user's settings file: default options for the command line, and rebound keys."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..base import toml_files
from ..base.errors import Error, UsageError, hint
from ..base.folders import config_folder
from ..base.notation import parse_bytes, parse_size
from ..base.parameters import Choice, Switch
from ..renderers.choose import BACKENDS
from ..tonemapping.look import Look, built_in_parameters
from . import presets
from .ui_scale import UI_SCALE

VERSION = 1

# Besides these, the file may hold whatever a preset may.
_OPTIONS: dict[str, Callable[[str], object]] = {
    "backend": Choice("backend", "auto", "", words=BACKENDS).parse,
    "cache": parse_bytes,
    "size": parse_size,
    UI_SCALE.name: UI_SCALE.parse,
    **{
        name: Switch(name, False, "").parse
        for name in ("fullscreen", "paused", "once", "single", "mute", "no-ui")
    },
}


@dataclass(frozen=True)
class Settings:
    look: Look = field(default_factory=Look)
    options: Mapping[str, object] = field(default_factory=dict)  # by flag, with no dashes before
    keys: Mapping[str, list[str]] = field(default_factory=dict)  # by action


def path() -> Path:
    return config_folder() / "settings.toml"


def load() -> Settings:
    file = path()
    if not file.exists():
        return Settings()
    table = toml_files.read(file, VERSION)
    options, of_look, look = {}, {}, ("operator", "no_dither", *built_in_parameters())
    try:
        keys = _keys(table.pop("keys", {}), [*_OPTIONS, *look])
        for name, value in table.items():
            flag = name.lower().replace("_", "-")
            if flag in _OPTIONS:
                options[flag] = _OPTIONS[flag](str(value))
            elif flag.replace("-", "_") in look:
                of_look[flag] = value
            else:
                raise UsageError(f"there is no setting {name!r}; {hint(name, [*_OPTIONS, *look])}")
    except UsageError as error:
        raise Error(f"{file}: {error}") from error
    return Settings(presets.apply(of_look, Look(), file), options, keys)


def _keys(table: object, settings: list[str]) -> dict[str, list[str]]:
    if not isinstance(table, dict):
        raise UsageError("keys is a table; start it with the line [keys]")
    keys = {action: each if isinstance(each, list) else [each] for action, each in table.items()}
    for action, names in keys.items():
        _check_binding(action, names, {name.replace("-", "_") for name in settings})
    return keys


def _check_binding(action: str, names: list[object], settings: set[str]) -> None:
    """Every command checks, since TOML puts whatever is typed at the end of the file in [keys]."""
    from ..ui.input.keymap import Keymap  # Few files have [keys], and this takes a while to load.

    try:
        spellings = [name for name in names if isinstance(name, str)]
        if len(spellings) < len(names):
            raise UsageError(f'[keys] {action} must name keys in quotes, as "q" or ["q", "Esc"]')
        Keymap({action: spellings})
    except UsageError as error:
        if action.lower().replace("-", "_") in settings:
            raise UsageError(f"{action} is a setting; move it above the line [keys]") from error
        raise
