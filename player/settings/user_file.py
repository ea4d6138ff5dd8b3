"""The user's settings file: default options for the command line, and rebound keys."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..base import toml_files
from ..base.errors import Error, UsageError, hint
from ..base.machine import config_folder
from ..base.setting import Saved
from ..tonemapping.look import Look, built_in_parameters
from . import presets, table

VERSION = 1

_KeyCheck = Callable[[Mapping[str, list[str]]], object]  # It raises for a bad binding.

# Besides these, the file may hold whatever a preset may.
_OPTIONS = {
    row.flag[2:]: row for row in table.rows() if row.saved in (Saved.USER_FILE, Saved.PLAYING)
}


@dataclass(frozen=True)
class Settings:
    look: Look = field(default_factory=Look)
    options: Mapping[str, object] = field(default_factory=dict)  # checked, but as written; by key
    keys: Mapping[str, list[str]] = field(default_factory=dict)  # by action


def path() -> Path:
    return config_folder() / "settings.toml"


def load(check_keys: _KeyCheck) -> Settings:
    """Every command checks the keys, since TOML puts whatever is typed at the end under [keys]."""
    file = path()
    if not file.exists():
        return Settings()
    written = toml_files.read(file, VERSION)
    options, of_look, look = {}, {}, ("operator", "no_dither", *built_in_parameters())
    try:
        keys = _keys(written.pop("keys", {}), [*_OPTIONS, *look], check_keys)
        for name, value in written.items():
            flag = name.lower().replace("_", "-")
            if row := _OPTIONS.get(flag):
                is_list = isinstance(value, list) and row.metavar == "LIST"
                options[row.key] = ",".join(map(str, value)) if is_list else str(value)
                row.parse(options[row.key])
            elif flag.replace("-", "_") in look:
                of_look[flag] = value
            else:
                raise UsageError(f"there is no setting {name!r}; {hint(name, [*_OPTIONS, *look])}")
    except UsageError as error:
        raise Error(f"{file}: {error}") from error
    return Settings(presets.apply(of_look, Look(), file), options, keys)


def _keys(written: object, settings: list[str], check: _KeyCheck) -> dict[str, list[str]]:
    if not isinstance(written, dict):
        raise UsageError("keys is a table; start it with the line [keys]")
    keys = {action: each if isinstance(each, list) else [each] for action, each in written.items()}
    for action, names in keys.items():
        try:
            if not all(isinstance(name, str) for name in names):
                raise UsageError(
                    f'[keys] {action} must name keys in quotes, as "q" or ["q", "Esc"]'
                )
            check({action: names})
        except UsageError as error:
            if action.lower().replace("-", "_") in (name.replace("-", "_") for name in settings):
                raise UsageError(f"{action} is a setting; move it above the line [keys]") from error
            raise
    return keys
