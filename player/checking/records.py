"""What is kept of each frame once it has been read: a few hundred bytes."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ..base.arrays import Size
from .findings import Finding
from .specks import Specks
from .steps import Step


@dataclass(slots=True)
class Record:
    index: int
    faults: tuple[Finding, ...] = ()  # those that need no other frame to tell
    size: Size | None = None  # None if it is missing or damaged
    light: float = 0.0  # mean luminance; 0 if there is no picture to compare
    is_black: bool = False
    is_copy: bool = False  # of the frame before it, to the last bit
    is_noisy: bool = False  # It is no further from the last picture but one than from the last.
    step: Step | None = None  # from the last frame that had a picture
    specks: Specks = Specks()


def runs(records: Sequence[Record], test: Callable[[Record], bool]) -> Iterator[range]:
    """The positions of each run of records that pass."""
    for passes, group in itertools.groupby(range(len(records)), lambda at: test(records[at])):
        if passes:
            positions = list(group)
            yield range(positions[0], positions[-1] + 1)


def around(records: Sequence[Record], at: int, reach: int) -> list[Record]:
    return [*records[max(at - reach, 0) : at], *records[at + 1 : at + 1 + reach]]
