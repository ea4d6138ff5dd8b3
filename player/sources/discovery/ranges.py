"""Patterns that name their frames, as RV writes them: `a.1001-1006#.exr`, `a.1-9x2,20@@.exr`."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from .numbering import FileGroup, group_for
from .patterns import Pattern

_RUN = r"(-?[0-9]{1,18})(?:-(-?[0-9]{1,18})(?:x([1-9][0-9]{0,8}))?)?"
# A hyphen in front is a sign only straight after another separator.
_RUNS = re.compile(rf"(?<![0-9])(?:(?<=[._-])|^|(?!-)){_RUN}(?:,{_RUN})*$")


@dataclass(frozen=True)
class FrameRanges:
    text: str  # as it was typed

    def __contains__(self, number: object) -> bool:
        for first, last, step in re.findall(_RUN, self.text):
            low, high = sorted((int(first), int(last or first)))
            if number in range(low, high + 1, int(step or 1)):
                return True
        return False

    def written_in(self, pattern: Pattern) -> str:
        return str(pattern._replace(before=pattern.before + self.text))


def split_ranges(pattern: Pattern) -> tuple[Pattern, FrameRanges] | None:
    """The pattern without the frames that stand before its placeholder, if any do."""
    if not (found := _RUNS.search(pattern.before)):
        return None
    return pattern._replace(before=pattern.before[: found.start()]), FrameRanges(found[0])


def group_within(
    pattern: Pattern, ranges: FrameRanges | None, names: Collection[str]
) -> FileGroup | None:
    if ranges:
        names = [name for name, text in pattern.numbers_in(names).items() if int(text) in ranges]
    return group_for(pattern, names)
