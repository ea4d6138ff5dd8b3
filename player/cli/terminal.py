"""Results go to standard output. Progress, notices and errors go to standard error."""

import contextlib
import json
import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence

from ..base.errors import log


def say(message: str) -> None:
    """One line, with no control character that a file's name could bring to the terminal."""
    plain = "".join(each if each.isprintable() else repr(each)[1:-1] for each in message)
    with contextlib.suppress(OSError):  # The terminal has closed.
        print(f"hdrplay: {plain}", file=sys.stderr)


class _NoticePrinter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())
        if record.exc_info:
            for line in logging.Formatter().formatException(record.exc_info).splitlines():
                say(f"  {line}")


@contextlib.contextmanager
def printing_notices() -> Iterator[None]:
    handler, level = _NoticePrinter(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextlib.contextmanager
def progress_bar(label: str, total: int) -> Iterator[Callable[[], None]]:
    """Yields the function to call after each step. The bar shows only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(label, total=total)
        yield lambda: bar.advance(task)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_columns(rows: Iterable[Sequence[str]], indent: str = "") -> None:
    """Left-aligned columns of plain text."""
    table = list(rows)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        print((indent + "  ".join(map(str.ljust, row, widths))).rstrip())
