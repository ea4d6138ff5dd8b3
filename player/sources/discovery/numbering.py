"""Groups file names into sequences, by the names alone.

A folder may hold a million names, so they are searched as one string and kept in columns.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from .patterns import Pattern

# A hyphen is a sign only straight after another separator: `a.-001`, but not `shot-0001`.
_NUMBER = re.compile(r"[0-9][0-9]*|-(?<=[._-]-)[0-9]+")
_VERSION = re.compile(r"(?:^|[^a-z])(?:v|ver|version)$", re.IGNORECASE)
_SEPARATOR, _NUMBER_MARK = "\0", "/"  # No name can hold either.

_Files = dict[str, str]  # each name's frame number, as it is written


@dataclass(frozen=True)
class FileGroup:
    """The files of one sequence in frame order, or a single file."""

    names: tuple[str, ...]
    numbers: tuple[int, ...]
    pattern: Pattern | None = None  # None for a name that has no number

    @property
    def title(self) -> str:
        return str(self.pattern) if len(self.names) > 1 else self.names[0]


def split_suffix(name: str) -> tuple[str, str]:
    """The stem, and the extension with its dot. A number, as in `frame.0001`, is no extension."""
    stem, dot, suffix = name.rpartition(".")
    return (stem, dot + suffix) if stem and suffix[:1].isalpha() else (name, "")


def group_files(names: Collection[str]) -> list[FileGroup]:
    """Put every name in exactly one group. The groups are in natural order."""
    groups: list[FileGroup] = []
    sequences: defaultdict[tuple[str, str], _Files] = defaultdict(dict)  # by prefix and suffix
    for shape, (members, *fields) in _tables(names).items():
        if not fields:
            groups += (FileGroup((name,), (0,)) for name in members)
            continue
        texts, counts = shape.split(_NUMBER_MARK), [len(set(field)) for field in fields]
        at = _frame_field(texts, [field[0] for field in fields], counts)
        if all(count == 1 for count in counts[:at] + counts[at + 1 :]):
            around = _around(texts, [field[0] for field in fields], at)
            sequences[around].update(zip(members, fields[at], strict=True))
        else:
            for name, *numbers in zip(members, *fields, strict=True):
                sequences[_around(texts, numbers, at)][name] = numbers[at]
    _join_negative_frames(sequences)
    for (before, after), files in sequences.items():
        groups += _groups(files, before, after, add_suffix=True)
    return sorted(groups, key=lambda group: natural_order(group.names[0]))


def group_for(pattern: Pattern, names: Collection[str]) -> FileGroup | None:
    """The files that fit a pattern. Where a number is there at two paddings, the pattern's wins."""
    files = pattern.numbers_in(names)
    if not pattern.before.endswith((".", "_", "-")) and not _has_zero(files):
        # The hyphens are then part of another sequence's name.
        files = {name: digits for name, digits in files.items() if digits[0] != "-"}
    return max(
        _groups(files, pattern.before, pattern.after, add_suffix=False) if files else (),
        key=lambda group: (group.names[0] == pattern.name_for(group.numbers[0]), len(group.names)),
        default=None,
    )


def natural_order(name: str) -> tuple[list[str | int], str]:
    """A key that puts `take 2` before `take 10`."""
    pieces = re.split(r"([0-9]+)", name.casefold())
    return [int(piece) if at % 2 else piece for at, piece in enumerate(pieces)], name


def _tables(names: Collection[str]) -> dict[str, list[list[str]]]:
    """For each shape of stem, such as `shot_v/./`: a column of names, then one for each number."""
    alike = defaultdict(list)
    shapes = _NUMBER.sub(_NUMBER_MARK, _SEPARATOR.join(names)).split(_SEPARATOR)
    for name, shape in zip(names, shapes, strict=bool(names)):
        alike[shape].append(name)
    tables: dict[str, list[list[str]]] = {}
    for shape, members in alike.items():
        stem = split_suffix(shape)[0]
        table = tables.setdefault(stem, [[] for _ in stem.split(_NUMBER_MARK)])
        table[0] += members
        numbers = _NUMBER.findall(_SEPARATOR.join(members))
        for at, field in enumerate(table[1:]):
            field.extend(numbers[at :: shape.count(_NUMBER_MARK)])
    return tables


def _frame_field(texts: list[str], numbers: list[str], counts: list[int]) -> int:
    """Which of a name's numbers is the frame's, given how many values each takes in the folder."""

    def likelihood(at: int) -> tuple[bool, bool, int, int]:
        ends_the_stem = at == len(numbers) - 1 and not texts[-1] and len(numbers[at]) >= 3
        separators = (".", "_") if counts[at] > 1 else "."
        conventional = ends_the_stem and texts[at].endswith(separators)
        return conventional, not _VERSION.search(texts[at]), counts[at], at

    return max(range(len(numbers)), key=likelihood)


def _around(texts: list[str], numbers: Sequence[str], at: int) -> tuple[str, str]:
    """The stem before and after one of its numbers."""
    pieces = [piece for pair in zip(texts, [*numbers, ""], strict=True) for piece in pair]
    return "".join(pieces[: 2 * at + 1]), "".join(pieces[2 * at + 2 :])


def _join_negative_frames(sequences: dict[tuple[str, str], _Files]) -> None:
    """Read `shot-001` as frame −1 where it leads up to a `shot0000`."""
    for before, after in [around for around in sequences if around[0].endswith("-")]:
        hyphened, plain = sequences[before, after], sequences.get((before[:-1], after), {})
        if _has_zero(plain) and all(int(digits) > 0 for digits in hyphened.values()):
            plain.update((name, f"-{digits}") for name, digits in hyphened.items())
            del sequences[before, after]


def _has_zero(files: _Files) -> bool:
    return not all(map(int, files.values()))


def _groups(files: _Files, before: str, after: str, *, add_suffix: bool) -> Iterator[FileGroup]:
    """One group, unless files share a frame number."""
    by_number = dict(zip(map(int, files.values()), files, strict=True))
    if len(by_number) < len(files):
        for part in _split_duplicates(files):
            yield from _groups(part, before, after, add_suffix=add_suffix)
        return
    numbers = tuple(sorted(by_number))
    names = tuple(map(by_number.__getitem__, numbers))
    suffix = split_suffix(names[0])[1] if add_suffix else ""
    yield FileGroup(names, numbers, Pattern(before, min(map(len, files.values())), after + suffix))


def _split_duplicates(files: _Files) -> Collection[_Files]:
    """Split files that share frame numbers: by extension, or else by padding."""
    suffixes = {name: split_suffix(name)[1] for name in files}
    by_suffix = len(set(suffixes.values())) > 1
    paddings = {len(digits) for digits in files.values() if len(digits) > len(str(int(digits)))}
    parts: defaultdict[object, _Files] = defaultdict(dict)
    for name, digits in files.items():
        padding = max((each for each in paddings if each <= len(digits)), default=0)
        minus_zero = digits[0] == "-" and int(digits) == 0
        parts[suffixes[name] if by_suffix else (padding, minus_zero)][name] = digits
    return parts.values()
