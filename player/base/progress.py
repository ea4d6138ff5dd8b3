"""A progress bar on standard error, which shows only on a terminal and leaves nothing behind."""

import contextlib
import sys
from collections.abc import Callable, Iterator

from .text import escaped

ProgressBar = Callable[[str, int], contextlib.AbstractContextManager[Callable[[], None]]]


def no_bar(_label: str, _total: int) -> contextlib.AbstractContextManager[Callable[[], None]]:
    return contextlib.nullcontext(lambda: None)


@contextlib.contextmanager
def progress_bar(label: str, total: int) -> Iterator[Callable[[], None]]:
    """Yields the function to call after each step."""
    if not (sys.stderr and sys.stderr.isatty()):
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
        task = bar.add_task(escaped(label), total=total)
        yield lambda: bar.advance(task)
