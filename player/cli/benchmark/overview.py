"""The short run: the papers' operators at each size and on each back end, within a minute."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from time import monotonic
from typing import NamedTuple

from ...base.arrays import Size
from ...tonemapping.look import Look
from .. import terminal
from . import cases, turns
from .cases import Bench, Case, Result
from .left_out import LeftOut
from .workload import Workload

BUDGET_SECONDS = 57.0  # A minute, less starting and closing.
_TURN_SECONDS = 0.25
# However short a turn is, it loads the frames that adaptation looks ahead to, and draws a few.
_FRAMES_LOADED, _FRAMES_DRAWN = 40, 14
_OPERATORS: tuple[dict[str, object], ...] = (
    {"operator": "drago"},
    {"operator": "reinhard"},
    {"operator": "pattanaik", "path": "sampled"},
)
_NO_TIME = "no time in a minute on this machine; --seconds lifts the limit"
_BEHIND = "it did not keep up at a smaller size"


class Column(NamedTuple):
    name: str
    look: Look
    content: int  # as in a `Case`


class Cell(NamedTuple):
    size: Size
    backend: str
    column: int


@dataclass
class Grid:
    """A cell that was left out has no result."""

    sizes: Sequence[Size]
    backends: Sequence[str]
    columns: Sequence[Column]
    results: dict[Cell, Result] = field(default_factory=dict)

    def latest(self, backend: str, column: int) -> Result | None:
        cells = (Cell(size, backend, column) for size in reversed(self.sizes))
        return next((self.results[cell] for cell in cells if cell in self.results), None)


def measure(work: Workload, seconds: float | None) -> tuple[Grid, LeftOut]:
    """With no `seconds` for each case, the whole run keeps to the budget."""
    run = _Run(work, seconds)
    grid = run.grid
    steps = len(grid.sizes) * len(grid.backends) * len(grid.columns)
    with terminal.progress_bar("measuring", steps) as progress:
        for size in grid.sizes:
            run.measure(size, progress)
    return grid, run.left_out


def _columns(work: Workload) -> list[Column]:
    """Operators from memory, and then the first of them from each format on disk."""
    looks = [*work.looks]
    if not cases.is_chosen(first := looks[0]):
        others = (each for each in _OPERATORS if each["operator"] != first.operator.name)
        looks += map(first.changed, others)
    columns = [Column(Path(look.operator.name).name, look, 0) for look in looks]
    return columns + [Column(name, looks[0], each) for each, name in enumerate(work.formats, 1)]


class _Run:
    def __init__(self, work: Workload, seconds: float | None) -> None:
        backends = [renderer.backend for renderer in work.renderers]
        self.grid = Grid(sorted(work.sizes, key=math.prod), backends, _columns(work))
        self.left_out = LeftOut()
        self._work = work
        self._deadline = monotonic() + BUDGET_SECONDS if seconds is None else math.inf
        self._turn = _TURN_SECONDS if seconds is None else seconds / turns.FEWEST

    def measure(self, size: Size, progress: Callable[[], None]) -> None:
        """Every case that fits gets a turn. What is left of this size's share goes on more."""
        share_ends = monotonic() + (self._deadline - monotonic()) * self._share(size)
        chosen = {}
        for cell, case in self._cases(size).items():
            if self._admits(cell):
                chosen[cell] = case
            else:
                progress()
        if not chosen:
            return
        with_exr = any(case.content == len(self._work.formats) for case in chosen.values())
        with self._work.contents(size, with_exr=with_exr) as contents:
            bench = Bench(contents, size, self._work.cache_bytes)
            took = {}
            for cell, case in chosen.items():
                if self._admits(cell):
                    took[cell] = self._timed_turn(bench, case)
                    self.grid.results[cell] = bench.result(case)
                progress()
            for cell in [*took] * (cases.most_turns(self._turn) - 1):
                if bench.needs_turn(chosen[cell]) and monotonic() + took[cell] <= share_ends:
                    took[cell] = self._timed_turn(bench, chosen[cell])
                    self.grid.results[cell] = bench.result(chosen[cell])

    def _timed_turn(self, bench: Bench, case: Case) -> float:
        start = monotonic()
        bench.take_turn(case, self._turn)
        return monotonic() - start

    def _cases(self, size: Size) -> dict[Cell, Case]:
        """In the order of need: the verdict rests on the files, and on the faster back end."""
        found = {
            Cell(size, renderer.backend, number): Case(renderer, column.look, column.content)
            for renderer in self._work.renderers
            for number, column in enumerate(self.grid.columns)
        }

        def need(cell: Cell) -> tuple[bool, int, float]:
            earlier = self.grid.latest(cell.backend, cell.column)
            return found[cell].content == 0, cell.column, -earlier.fps if earlier else 0.0

        return {cell: found[cell] for cell in sorted(found, key=need)}

    def _share(self, size: Size) -> float:
        """Of the time that remains. Larger frames take longer to give a rate."""
        weights = [math.prod(each) ** (1 / 3) for each in self.grid.sizes]
        index = self.grid.sizes.index(size)
        return float(weights[index] / sum(weights[index:]))

    def _admits(self, cell: Cell) -> bool:
        """If not, it notes why. The first case always runs, so that there is a verdict."""
        column = self.grid.columns[cell.column]
        is_exr = column.content > 0 and column.name == "exr"
        if is_exr and self._work.has_large_exr(cell.size) and self._fell_behind(cell):
            self.left_out.add(column.name, cell.size, _BEHIND)
            return False
        if self.grid.results and monotonic() + self._expected_seconds(cell) > self._deadline:
            self.left_out.add("the cases marked -", cell.size, _NO_TIME)
            return False
        return True

    def _fell_behind(self, cell: Cell) -> bool:
        """On every back end, at a smaller size."""
        rates: dict[Size, float] = {}
        for other, result in self.grid.results.items():
            if other.column == cell.column and other.size != cell.size:
                rates[other.size] = max(rates.get(other.size, 0.0), result.fps)
        return any(rate < self._work.fps for rate in rates.values())

    def _expected_seconds(self, cell: Cell) -> float:
        """Of a first turn, from the stages at a smaller size: its clock time included compiling."""
        earlier = self.grid.latest(cell.backend, cell.column)
        if not earlier:
            return self._turn
        read = self._work.frame_pixels(cell.size) / self._work.frame_pixels(earlier.size)
        drawn = math.prod(cell.size) / math.prod(earlier.size)
        loading = read * (earlier.read_ms + earlier.decode_ms + earlier.meter_ms) / earlier.readers
        drawing = earlier.curve_ms + read * earlier.upload_ms + drawn * earlier.draw_ms
        return self._turn + (_FRAMES_LOADED * loading + _FRAMES_DRAWN * drawing) / 1000
