"""Results go to standard output. Progress, notices and errors go to standard error."""

import codecs
import contextlib
import dataclasses
import io
import itertools
import json
import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence

from ..base import notices, progress
from ..base.errors import log
from ..base.notices import JSON_LINES_VARIABLE, IgnoredSettingWarning, Notice
from ..base.text import escaped

# For an encoding that lacks them, such as that of a pipe on Windows.
_ASCII_SPELLINGS = {
    "←": "Left", "→": "Right", "↑": "Up", "↓": "Down", "×": "x", "²": "2", "…": "...",
    "−": "-", "–": "-", "·": "*", "±": "+/-", "≤": "<=", "≥": ">=", "σ": "sigma", "π": "pi",
}  # fmt: skip
_RESPELLING = "hdrplay.respell"


def _respell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    return _ASCII_SPELLINGS.get(character) or ascii(character)[1:-1], error.start + 1


codecs.register_error(_RESPELLING, _respell)


def allow_any_character() -> None:
    """From now on, what the streams cannot encode is spelt in ASCII."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_RESPELLING)


def say(message: str) -> None:
    """One line, with no control character that a file's name could bring to the terminal."""
    with contextlib.suppress(OSError):  # The terminal has closed.
        print(f"hdrplay: {escaped(message)}", file=sys.stderr)


def print_notice(notice: Notice) -> None:
    if os.environ.get(JSON_LINES_VARIABLE):
        print(json.dumps(dataclasses.asdict(notice)), flush=True)
    else:
        say(notice.text)


class _LogPrinter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if not hasattr(record, "notice"):
            say(record.getMessage())
        if record.exc_info:
            for line in logging.Formatter().formatException(record.exc_info).splitlines():
                say(f"  {line}")


@contextlib.contextmanager
def printing_notices() -> Iterator[None]:
    """And the log, for --verbose."""
    handler, level = _LogPrinter(), log.level
    log.addHandler(handler)
    try:
        with notices.listening(print_notice), warnings.catch_warnings():
            warnings.simplefilter("ignore", IgnoredSettingWarning)
            yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextlib.contextmanager
def progress_bar(label: str, total: int) -> Iterator[Callable[[], None]]:
    """Yields the function to call after each step. The bar shows only on a terminal."""
    if os.environ.get(JSON_LINES_VARIABLE):
        steps = itertools.count(1)
        yield lambda: print(json.dumps({"done": next(steps) / total}), flush=True)
    else:
        with progress.progress_bar(label, total) as step:
            yield step


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_columns(rows: Iterable[Sequence[str]], indent: str = "") -> None:
    """Left-aligned columns of plain text."""
    encoding = sys.stdout.encoding or "utf-8"  # Respelling changes a cell's width.
    table = [
        [escaped(cell).encode(encoding, _RESPELLING).decode(encoding) for cell in row]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        print((indent + "  ".join(map(str.ljust, row, widths))).rstrip())
