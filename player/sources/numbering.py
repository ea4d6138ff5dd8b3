"""Sorts file names into sequences, by the names alone."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .patterns import Pattern

# A hyphen is a sign only straight after another separator: `a.-001`, but not `shot-0001`.
_NUMBER = re.compile(r"((?:(?<=[._-])-)?[0-9]+)")
_VERSION = re.compile(r"(?:^|[^a-z])(?:v|ver|version)$", re.IGNORECASE)


@dataclass(frozen=True)
class Run:
    """The files of one sequence, in the order of their numbers."""

    names: tuple[str, ...]
    numbers: tuple[int, ...]
    pattern: Pattern | None = None  # None for a name that has no number

    @property
    def title(self) -> str:
        return str(self.pattern) if len(self.names) > 1 else self.names[0]


class _File(NamedTuple):
    number: int
    digits: str  # as written, with any sign
    name: str
    suffix: str


def split_suffix(name: str) -> tuple[str, str]:
    """The stem, and the extension with its dot. A number, as in `frame.0001`, is no extension."""
    stem, dot, suffix = name.rpartition(".")
    return (stem, dot + suffix) if stem and suffix[:1].isalpha() else (name, "")


def runs_in(names: Iterable[str]) -> list[Run]:
    """Every name in exactly one run, with the runs in natural order."""
    runs = []
    alike = defaultdict(list)  # names that differ only in their numbers and extensions
    for name in names:
        stem, suffix = split_suffix(name)
        pieces = _NUMBER.split(stem)  # text, number, text, … text
        if len(pieces) == 1:
            runs.append(Run((name,), (0,)))
        else:
            alike[tuple(pieces[::2])].append((pieces, name, suffix))

    sequences: defaultdict[tuple[str, str], list[_File]] = defaultdict(list)
    for members in alike.values():
        at = _frame_field([pieces for pieces, _, _ in members])
        for pieces, name, suffix in members:
            around = "".join(pieces[:at]), "".join(pieces[at + 1 :])
            sequences[around].append(_File(int(pieces[at]), pieces[at], name, suffix))
    _join_negative_frames(sequences)
    for (before, after), files in sequences.items():
        runs += (_run(part, before, after) for part in _without_clashes(files))
    return sorted(runs, key=lambda run: natural_order(run.names[0]))


def run_for(pattern: Pattern, names: Iterable[str]) -> Run | None:
    """The files that fit a pattern. Where a number is there at two paddings, the pattern's wins."""
    files = [
        _File(int(digits), digits, name, "") for name, digits in pattern.numbers_in(names).items()
    ]
    if not pattern.before.endswith((".", "_", "-")) and all(file.number for file in files):
        files = [file for file in files if file.number > 0]  # The others are another's hyphens.
    runs = [_run(part, pattern.before, pattern.after) for part in _without_clashes(files) if part]
    return max(
        runs,
        key=lambda run: (run.names[0] == pattern.name_for(run.numbers[0]), len(run.names)),
        default=None,
    )


def natural_order(name: str) -> tuple[list[str | int], str]:
    """A key that puts `take 2` before `take 10`."""
    pieces = re.split(r"([0-9]+)", name.casefold())
    return [int(piece) if at % 2 else piece for at, piece in enumerate(pieces)], name


def _frame_field(names: list[list[str]]) -> int:
    """Which piece of these names is the frame number."""
    first = names[0]

    def likelihood(at: int) -> tuple[bool, bool, bool, int, int]:
        last = at == len(first) - 2 and not first[-1]
        set_apart = last and first[at - 1].endswith((".", "_"))
        values = len({pieces[at] for pieces in names})
        conventional = set_apart and first[at - 1].endswith(".") and len(first[at]) >= 3
        counts = conventional or (set_apart and values > 1 and len(first[at]) >= 3)
        return counts, not _VERSION.search(first[at - 1]), values > 1, values, at

    return max(range(1, len(first), 2), key=likelihood)


def _join_negative_frames(sequences: dict[tuple[str, str], list[_File]]) -> None:
    """Read `shot-001` as frame −1 where it leads up to a `shot0000`."""
    for before, after in [around for around in sequences if around[0].endswith("-")]:
        hyphened, plain = sequences[before, after], sequences.get((before[:-1], after), [])
        if any(file.number == 0 for file in plain) and all(file.number > 0 for file in hyphened):
            plain += (
                file._replace(number=-file.number, digits=f"-{file.digits}") for file in hyphened
            )
            del sequences[before, after]


def _without_clashes(files: list[_File]) -> Iterator[list[_File]]:
    """Files that share a number belong to different sequences: by extension, or else padding."""
    if len({file.number for file in files}) == len(files):
        yield files
        return
    parts: defaultdict[object, list[_File]] = defaultdict(list)
    if len({file.suffix for file in files}) > 1:
        for file in files:
            parts[file.suffix].append(file)
        for part in parts.values():
            yield from _without_clashes(part)
        return
    paddings = {len(file.digits) for file in files if _is_padded(file)}
    for file in files:
        padding = max((each for each in paddings if each <= len(file.digits)), default=0)
        parts[padding, file.number == 0 and file.digits[0] == "-"].append(file)
    yield from parts.values()


def _is_padded(file: _File) -> bool:
    return len(file.digits) > len(str(file.number))


def _run(files: list[_File], before: str, after: str) -> Run:
    numbers, digits, names, suffixes = zip(*sorted(files), strict=True)
    return Run(names, numbers, Pattern(before, min(map(len, digits)), after + suffixes[0]))
