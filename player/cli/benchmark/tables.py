"""The benchmark's two tables, with their notes."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .cases import STAGES, Result
from .overview import Cell, Grid

_EVERY_CASE_NOTES = """\
Every frame is metered, adapted and drawn to completion, as with --headless --untimed. Where ± is
wide, the machine's speed varied; close other programs. p99 is the 99th percentile of the time
between frames. The stages, in ms, are timed singly; in play they overlap. GPU is its part of draw,
by timer queries. Files come from the system's disk cache. For a quick look, lower --seconds."""
_OVERVIEW_NOTES = """\
Frames a second, each metered, adapted and drawn in full. --all has more cases, and every stage.
Operators play from memory{sampled}; {files} {operator} from disk.
For a frame of {format}: the CPU's work on all threads, the GPU's own time by timer queries, and
the stage that limits the rate. Software OpenGL does the GPU's part on the CPU's cores."""


class Table(NamedTuple):
    rows: list[list[str]]
    notes: str


def every_case(results: Sequence[Result]) -> Table:
    titles = "fps", "± fps", "p99 ms", *STAGES, "GPU"
    rows = [["size", "backend", "operator", "path", "source", *(f"{each:>6}" for each in titles)]]
    for each in results:
        size, source = f"{each.width}x{each.height}", f"{each.source}, {each.format}"
        figures = each.fps, each.fps_error, each.p99_ms, *each.stage_ms.values()
        words = size, each.backend, Path(each.operator).name, each.path, source
        numbers = *(_figure(figure or None) for figure in figures), _figure(each.gpu_ms, 2)
        rows.append([*words, *(f"{number:>6}" for number in numbers)])
    return Table(rows, _EVERY_CASE_NOTES)


def overview(grid: Grid) -> Table:
    titles = [*(column.name for column in grid.columns), "CPU ms", "GPU ms"]
    widths = [max(len(title), 6) for title in titles]
    formats = [column.name for column in grid.columns if column.content]
    rows = [["size", "backend", *map(str.rjust, titles, widths), "limit"]]
    for size in grid.sizes:
        for backend in grid.backends:
            own = [grid.results.get(Cell(size, backend, n)) for n in range(len(grid.columns))]
            figures = [_figure(each.fps) if each else "-" for each in own]
            costs, limit = ["", ""], ""
            if staged := own[-len(formats)]:
                gpu = "" if staged.gpu_ms is None else _figure(staged.gpu_ms, 2)
                costs, limit = [_figure(staged.cpu_ms), gpu], staged.limiting_stage
            cells = map(str.rjust, figures + costs, widths)
            rows.append([f"{size[0]}x{size[1]}", backend, *cells, limit])
    sampled = [each.name for each in grid.columns if each.look.needs.samples and not each.content]
    notes = _OVERVIEW_NOTES.format(
        sampled=f" ({', '.join(sampled)} sampled)" if sampled else "",
        files=f"{' and '.join(formats)} {'are' if formats[1:] else 'is'}",
        operator=grid.columns[0].name,
        format=formats[0],
    )
    return Table(rows, notes)


def _figure(value: float | None, places: int = 1) -> str:
    return "-" if value is None else f"{value:.{places}f}"
