"""Guesses the name that was meant, where the guess is good."""

import re
import string
from collections.abc import Iterable

_SHORTEST = 3  # letters; anything shorter is close to too much
_LONG = 8  # letters, from which a name may have two slips
_LEAST_START = 0.4  # of a name's length


def nearest(typed: str, known: Iterable[str]) -> str | None:
    """The one known name that is a slip or two away, or else the one that starts so."""
    word = _plain(typed)
    names = {name: _plain(name) for name in known if name != typed}
    names = {name: plain for name, plain in names.items() if not _is_renumbered(word, plain)}
    allowed = 0 if len(word) < _SHORTEST else 1 if len(word) < _LONG else 2
    close = {name: plain for name, plain in names.items() if abs(len(plain) - len(word)) <= allowed}
    slips = {name: _slips(word, plain) for name, plain in close.items()}
    fewest = min([allowed, *slips.values()])
    guesses = [name for name, count in slips.items() if count == fewest]
    if allowed and not guesses:
        guesses = [name for name, plain in names.items() if _is_variant(word, plain)]
    return guesses[0] if len(guesses) == 1 else None


def _plain(name: str) -> str:
    return name.lower().replace("_", "-").lstrip("-.")


def _is_renumbered(word: str, name: str) -> bool:
    """h265 is no slip for h264, nor v3 for v2."""
    return word != name and re.sub(r"\d", "0", word) == re.sub(r"\d", "0", name)


def _is_variant(word: str, name: str) -> bool:
    """Such as `full` for fullscreen, or pfstmo's `drago03` for drago."""
    is_start = name.startswith(word) and len(word) >= _LEAST_START * len(name)
    return is_start or word.rstrip(string.digits) == name


def _slips(word: str, name: str) -> int:
    """The optimal string alignment distance: letters added, dropped, changed or swapped."""
    rows = [list(range(len(name) + 1))]
    for i, typed in enumerate(word):
        row = [i + 1]
        for j, wanted in enumerate(name):
            change = 0 if typed == wanted else 1 if len(word) > _SHORTEST else 2  # gpu is not cpu
            cost = min(rows[i][j] + change, rows[i][j + 1] + 1, row[j] + 1)
            if i and j and (typed, word[i - 1]) == (name[j - 1], wanted):
                cost = min(cost, rows[i - 1][j - 1] + 1)
            row.append(cost)
        rows.append(row)
    return rows[-1][-1]
