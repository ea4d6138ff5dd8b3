"""A finding: one fault, and where it is."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple, get_args

Kind = Literal[
    "missing", "damaged", "nan", "inf", "negative", "firefly", "pop", "black", "repeat", "size"
]
KINDS: tuple[Kind, ...] = get_args(Kind)


class Finding(NamedTuple):
    first: int  # indices
    last: int
    kind: Kind
    text: str  # a clause that stands by itself
    pixels: int | None = None  # how many have the fault
    at: tuple[int, int] | None = None  # one of them, from the top left
    stops: float | None = None  # of a pop

    def as_json(self, source: str, number: Callable[[int], int]) -> dict[str, Any]:
        x, y = self.at or (None, None)
        return {
            "source": source,
            "frame": number(self.first),
            "last": number(self.last),
            "kind": self.kind,
            "text": self.text,
            "pixels": self.pixels,
            "x": x,
            "y": y,
            "stops": self.stops,
        }


def of_pixels(index: int, kind: Kind, count: int, at: tuple[int, int]) -> Finding:
    one, many = {
        "nan": ("NaN pixel", "NaN pixels"),
        "inf": ("infinite pixel", "infinite pixels"),
        "negative": ("negative pixel", "negative pixels"),
        "firefly": ("firefly", "fireflies"),
    }[kind]
    what = f"1 {one}" if count == 1 else f"{count:,} {many}, one"
    return Finding(index, index, kind, f"{what} at {at[0]}, {at[1]}", count, at)
