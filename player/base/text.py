"""Helps to put text before the user."""

import re
from collections.abc import Sequence

# Controls, line separators, bidirectional overrides, bytes that were not UTF-8, and non-characters
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_STARTS_FORMULA = re.compile(r"[\t\r]|\s*[-=+@＝＋－＠]")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few, for a message."""
    return ", ".join([*names[:most], "…"] if len(names) > most else names)


def escaped(text: str) -> str:
    """One line of valid Unicode that can steer no terminal and break no XML."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def inert(cell: object) -> object:
    """A cell for CSV. An apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _STARTS_FORMULA.match(cell) else cell
