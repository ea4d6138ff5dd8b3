"""Parameters, each declared once. Flags, keys, sliders, presets and docs all come from these."""

import math
import numbers
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

from .errors import UsageError, hint
from .machine import expanded

Value = float | bool | str


@dataclass(frozen=True)
class _Named:
    """`name` is for flags, files and programs. The window shows `label`, in lower case words."""

    name: str
    _: KW_ONLY
    label: str = field(default="", compare=False)  # by default, the words of the name
    advanced: bool = field(default=False, compare=False)  # The settings panel folds it away.
    has_flag: bool = field(default=False, compare=False)  # A look's others go through `--set`.

    def __post_init__(self) -> None:
        if not self.label:
            spaced = re.sub(r"(?<=[a-z])[A-Z](?=[a-z])", lambda m: f" {m[0].lower()}", self.name)
            words = re.sub(r"[-_]+", " ", spaced).strip()
            object.__setattr__(self, "label", words or self.name)


@dataclass(frozen=True)
class Number(_Named):
    """A quantity, or one of a few words that stand for one, such as "auto"."""

    default: float | str
    help: str
    _: KW_ONLY
    low: float
    high: float
    step: float  # one key press; in stops if `logarithmic`
    logarithmic: bool = False
    whole: bool = False
    unit: str = ""
    words: tuple[str, ...] = ()
    only_with: "tuple[Number, str] | None" = None  # Applies only while that parameter is this word.

    def parse(self, given: object) -> float | str:
        """Check a value from a flag, a file or a program."""
        if isinstance(given, str):
            text = given.strip().lower().replace("−", "-")
            if text in self.words:
                return text
            if re.fullmatch(r"[+-]?\d*,\d+", text):
                raise UsageError(f"{self.name} {given}: use a point, as {text.replace(',', '.')}")
        number = _to_float(given)
        if number == math.inf and "inf" in self.words:
            return "inf"
        if not self.low <= number <= self.high or (self.whole and number % 1):
            raise UsageError(f"{self.name} cannot be {given!r}; give {self.allowed}")
        return int(number) if self.whole else number

    @property
    def allowed(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        span = f" from {self.low:g} to {self.high:g}"
        if self.high > 1e300:
            span = f" from {self.low:g} up" if self.low > -1e300 else ""
        elif self.low < -1e300:
            span = f" up to {self.high:g}"
        return ", or ".join([kind + span, *self.words])

    def stepped(self, value: float, presses: float) -> float:
        """The value after some key presses. Stepping back restores it, unless it was clamped."""
        moved = presses * self.step
        value = value * 2**moved if self.logarithmic else round(value + moved, 12)
        tidy = float(f"{value:.8g}") if self.logarithmic else round(value, 6)
        value = tidy if math.isclose(tidy, value, rel_tol=1e-10, abs_tol=1e-10) else value
        value = min(max(value, self.low), self.high)
        return round(value) if self.whole else value + 0.0  # never −0

    def show(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        digits = f"{value:.0f}" if 100 <= abs(value) < 1e7 else f"{value:.3g}"
        unit = "stop" if self.unit == "stops" and digits in ("1", "-1") else self.unit
        return f"{digits} {unit}".strip()


@dataclass(frozen=True)
class Choice(_Named):
    """One of several names."""

    default: str
    help: str
    _: KW_ONLY
    words: tuple[str, ...]
    aliases: Mapping[str, str] = field(default_factory=dict, compare=False)  # without full stops

    def parse(self, given: object) -> str:
        word = str(given).strip().lower()
        word = self.aliases.get(word.replace(".", ""), word)
        if word not in self.words:
            raise UsageError(f"{self.name} cannot be {given!r}; {hint(word, self.words)}")
        return word

    @property
    def allowed(self) -> str:
        return ", ".join(self.words)

    def stepped(self, value: str, presses: int) -> str:
        return self.words[(self.words.index(value) + presses) % len(self.words)]

    def show(self, value: Value) -> str:
        return str(value)


@dataclass(frozen=True)
class Switch(_Named):
    """On or off."""

    default: bool
    help: str

    allowed = "true or false"

    def parse(self, given: object) -> bool:
        word = str(given).strip().lower()
        if word not in ("true", "on", "yes", "1", "false", "off", "no", "0"):
            raise UsageError(f"{self.name} cannot be {given!r}; give {self.allowed}")
        return word in ("true", "on", "yes", "1")

    def show(self, value: Value) -> str:
        return "on" if value else "off"


@dataclass(frozen=True)
class Text(_Named):
    """A name or a file, which its user checks. Empty means none."""

    help: str
    _: KW_ONLY
    is_file: bool = False

    default = ""

    @property
    def allowed(self) -> str:
        return "a file" if self.is_file else "a name"

    def parse(self, given: object) -> str:
        if not isinstance(given, str | os.PathLike):
            raise UsageError(f"{self.name} cannot be {given!r}; give {self.allowed}")
        text = str(given).strip()
        is_path = self.is_file and text and "://" not in text
        return str(expanded(text).absolute()) if is_path else text

    def show(self, value: Value) -> str:
        return (Path(str(value)).name if self.is_file else str(value)) or "none"


@dataclass(frozen=True)
class Notation(_Named):
    """A value with a syntax of its own, such as a size or a time. No look has one."""

    help: str
    _: KW_ONLY
    parse: Callable[[Any], Any]
    write: Callable[[Any], str] = str
    default: Any = None
    words: tuple[str, ...] = ()  # for Tab to offer


Parameter = Number | Choice | Switch | Text


def _to_float(given: object) -> float:
    """NaN, which fails every range check, for anything but a number."""
    if isinstance(given, bool) or not isinstance(given, str | numbers.Real):
        return math.nan
    try:
        return float(given.replace("−", "-") if isinstance(given, str) else given)
    except (ValueError, OverflowError):
        return math.nan
