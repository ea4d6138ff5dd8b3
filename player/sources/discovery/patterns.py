"""Sequence patterns and wildcards: `a.####.exr`, `a.%04d.exr`, `a.$F4.exr`, `a.*.exr`."""

import fnmatch
import os
import re
from collections.abc import Iterable
from typing import NamedTuple

_PLACEHOLDER = re.compile(r"(#+|@+)|%(\d{0,2})d|\$F(\d?)|\$\{F(\d?)\}")


class Pattern(NamedTuple):
    """A name with a frame number in it."""

    before: str
    padding: int  # the fewest characters that the number takes
    after: str

    def __str__(self) -> str:
        return f"{self.before}{'#' * self.padding}{self.after}"

    @property
    def could_be_text(self) -> bool:
        """Whether the placeholder may be literal, as in `take #2`, `icon@2x` and `50%done`."""
        return self.padding == 1 and self.after[:1].isalnum()

    def stem(self, suffix: str = "") -> str:
        """Without its number, its separator and that suffix: "shot" for shot.####.exr."""
        return (self.before.rstrip("._- ") + self.after.removesuffix(suffix)).strip("._- ")

    def name_for(self, number: int) -> str:
        return f"{self.before}{number:0{self.padding}d}{self.after}"

    def numbers_in(self, names: Iterable[str]) -> dict[str, str]:
        """Each name that fits, at any padding, with its number as written."""
        fits = _compiled(rf"{re.escape(self.before)}(-?[0-9]+){re.escape(self.after)}").fullmatch
        return {name: found[1] for name in names if (found := fits(name))}


def placeholders(name: str) -> list[Pattern]:
    """Each way to read the name as a pattern, likeliest first. The rest of it is plain text."""
    patterns = []
    for found in _PLACEHOLDER.finditer(name):
        padding = len(found[1]) if found[1] else int(found[2] or found[3] or found[4] or 1)
        patterns.append(Pattern(name[: found.start()], max(padding, 1), name[found.end() :]))
    return sorted(patterns, key=lambda pattern: (pattern.could_be_text, len(pattern.after)))


def has_wildcard(name: str) -> bool:
    return "*" in name or "?" in name


def matching(wildcards: str, names: Iterable[str]) -> list[str]:
    """The names that fit `*` and `?`. Brackets are plain text, and hidden files are left out."""
    fits = _compiled(fnmatch.translate(wildcards.replace("[", "[[]"))).match
    hidden_too = wildcards.startswith(".")
    return [name for name in names if fits(name) and (hidden_too or not name.startswith("."))]


def _compiled(expression: str) -> re.Pattern[str]:
    """On Windows, case does not matter in a name."""
    return re.compile(expression, re.IGNORECASE if os.path.normcase("A") == "a" else 0)
