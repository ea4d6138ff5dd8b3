"""A setting is declared once, as the dataclass field that holds its value.

Flags, keywords, the settings file, `--control` and the copied command all go through here.
"""

import contextlib
import dataclasses
import enum
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from .errors import UsageError
from .parameters import Choice, Notation, Number, Parameter, Switch

_Owner = TypeVar("_Owner", bound=Any)  # a dataclass with settings for fields
_is_for_python = ContextVar("is_for_python", default=False)


class Saved(enum.Enum):
    NOWHERE = ""
    USER_FILE = "the settings file"
    PLAYING = "the settings file, for playing"  # An export never depends on it.
    PRESET = "presets and the settings file"


@dataclass(frozen=True)
class Setting:
    """A row of the table. The parameter has the name, the type, the range and the help."""

    parameter: Parameter | Notation
    default: Any = None  # None leaves it to the source, the screen or the codec.
    saved: Saved = Saved.NOWHERE
    metavar: str = "VALUE"
    needs: Notation | None = None  # It makes sense only beside that one.

    @property
    def key(self) -> str:
        """As a Python keyword."""
        return self.parameter.name.replace("-", "_")

    @property
    def flag(self) -> str:
        return f"--{self.key.replace('_', '-')}"

    @property
    def help(self) -> str:
        parameter = self.parameter
        if not isinstance(parameter, Choice | Number):
            return parameter.help
        allowed = parameter.allowed
        allowed = f"Choices: {allowed}" if isinstance(parameter, Choice) else f"A{allowed[1:]}"
        default = "" if self.default is None else f" Default: {parameter.show(self.default)}."
        return f"{parameter.help} {allowed}.{default}"

    def is_in(self, given: Mapping[str, object]) -> bool:
        """A job template cannot leave a flag out, so it may leave one with a default empty."""
        value = given.get(self.key)
        is_empty = isinstance(value, str) and not value and self.default is not None
        return value is not None and not is_empty

    def parse(self, given: object) -> Any:
        if isinstance(self.parameter, Switch) and not isinstance(given, str):
            return bool(given)
        return self.parameter.parse(given)

    def as_flag(self, value: object) -> list[str]:
        if isinstance(self.parameter, Switch):
            return [self.flag]
        if isinstance(self.parameter, Notation):
            return [self.flag, self.parameter.write(value)]
        return [self.flag, value if isinstance(value, str) else str(value).removesuffix(".0")]


def setting(
    parameter: Parameter | Notation,
    metavar: str = "NAME",
    *,
    optional: bool = False,
    saved: Saved = Saved.NOWHERE,
    needs: Notation | None = None,
    **field_options: Any,
) -> Any:
    """A field that holds the parameter's default, or None if `optional`, until it is given."""
    row = Setting(parameter, None if optional else parameter.default, saved, metavar, needs)
    return field(default=row.default, metadata={"setting": row}, **field_options)


def group(owner: type) -> Any:
    """A field that holds further settings."""
    return field(default_factory=owner, metadata={"group": owner})


def declared_in(*owners: type) -> list[Setting]:
    """These classes' own settings, without those of their bases and groups."""
    marked = ((owner, *each) for owner in owners for each in _marked(owner, "setting"))
    return [row for owner, name, row in marked if name in owner.__annotations__]


def settings_of(owner: Any) -> list[Setting]:
    """All that `configured` takes for a class or an instance."""
    nested = (row for _, each in _marked(owner, "group") for row in settings_of(each))
    return [*nested, *(row for _, row in _marked(owner, "setting"))]


def configured(owner: _Owner, given: Mapping[str, object]) -> _Owner:
    """A copy with those of its settings that are given, by key. They are checked."""
    values = {name: configured(getattr(owner, name), given) for name, _ in _marked(owner, "group")}
    for name, row in _marked(owner, "setting"):
        if row.is_in(given):
            if (other := row.needs) and given.get(other.name) is None:
                remedy = f"name it with --{other.name}"
                raise UsageError(f"{row.parameter.name} needs {other.label}; {remedy}")
            values[name] = row.parse(given[row.key])
    return replace(owner, **values)


def as_flags(owner: Any) -> list[str]:
    """The words of a command line that ask for these values."""
    words = [word for name, _ in _marked(owner, "group") for word in as_flags(getattr(owner, name))]
    for name, row in _marked(owner, "setting"):
        is_idle = row.needs and f"--{row.needs.name}" not in words
        if (value := getattr(owner, name)) != row.default and not is_idle:
            words += row.as_flag(value)
    return words


def _marked(owner: Any, mark: str) -> Iterator[tuple[str, Any]]:
    fields = dataclasses.fields(owner)
    return ((each.name, each.metadata[mark]) for each in fields if mark in each.metadata)


def option(name: str, value: str | bool = "") -> str:
    """For a message, as its reader would write it: as a flag, or as a keyword."""
    if _is_for_python.get():
        written = f'"{value}"' if value and isinstance(value, str) else value
        return f"{name.replace('-', '_')}={written}"
    return f"--{name} {value}" if value and isinstance(value, str) else f"--{name}"


@contextlib.contextmanager
def as_keywords() -> Iterator[None]:
    token = _is_for_python.set(True)
    try:
        yield
    finally:
        _is_for_python.reset(token)
