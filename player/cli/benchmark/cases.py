"""A case of the benchmark (operator, path, back end, content), and how it is measured."""

import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from ...base.arrays import Floats, Size
from ...pipeline.track import Track
from ...renderers.interface import Renderer
from ...scoring.loops import InMemory, Loop
from ...scoring.timed_play import play
from ...tonemapping.look import PATH, Look
from . import stages, turns

SAMPLE_SECONDS = 0.5e-6  # the cost of `slow_curve`
STAGES = ("read", "decode", "meter", "curve", "upload", "draw")


@dataclass(frozen=True, eq=False)
class Case:
    renderer: Renderer
    look: Look
    content: int  # its place in the list of contents, where the one in memory is first


@dataclass(frozen=True)
class Result:
    """All but `readers` are the fields of `hdrplay bench --json`."""

    width: int
    height: int
    backend: str
    operator: str
    path: str
    source: str  # "memory" or "disk"
    format: str
    fps: float
    p99_ms: float
    frames: int  # how many were timed
    read_ms: float
    decode_ms: float
    meter_ms: float
    curve_ms: float
    upload_ms: float
    draw_ms: float
    fps_error: float  # twice the standard error of `fps`
    gpu_ms: float | None = None  # the part of `draw_ms` that a timer query counts
    readers: int = 1

    @property
    def size(self) -> Size:
        return self.width, self.height

    @property
    def stage_ms(self) -> dict[str, float]:
        return {stage: getattr(self, f"{stage}_ms") for stage in STAGES}

    @property
    def cpu_ms(self) -> float:
        """Every stage, less the GPU's part of drawing."""
        return sum(self.stage_ms.values()) - min(self.gpu_ms or 0.0, self.draw_ms)

    @property
    def limiting_stage(self) -> str:
        """The longest stage on the slower side: the readers, or the one thread that draws."""
        times = self.stage_ms
        loading = {stage: times[stage] / self.readers for stage in STAGES[:3]}
        drawing = {stage: times[stage] for stage in STAGES[3:]}
        slower = max(loading, drawing, key=lambda side: sum(side.values()))
        return max(slower, key=slower.__getitem__)

    def as_json(self) -> dict[str, object]:
        return {name: value for name, value in asdict(self).items() if name != "readers"}


def slow_curve(luminance: Floats) -> Floats:
    """Simulates a user's function that would take a second over every pixel of a 1080p frame."""
    done = time.perf_counter() + SAMPLE_SECONDS * luminance.size
    scaled = 0.18 * luminance / np.exp(np.log(luminance).mean())
    display: Floats = scaled / (1 + scaled)
    while time.perf_counter() < done:
        pass
    return display


def is_chosen(look: Look) -> bool:
    """Whether it names an operator or a path. Otherwise a range of them is measured."""
    return bool(look.chosen_operator or look[PATH] != "auto")


class Bench:
    """Plays cases at one size, a turn at a time, and gathers their results."""

    def __init__(self, contents: Sequence[Loop], size: Size, cache_bytes: int) -> None:
        self._contents, self._size, self._cache_bytes = contents, size, cache_bytes
        self._loading: dict[int, dict[str, float]] = {}
        self._turns: dict[Case, turns.Turns] = {}
        self._stage_ms: dict[Case, dict[str, float]] = {}
        self._readers: dict[Case, int] = {}

    def has_played(self, case: Case) -> bool:
        return case in self._turns

    def needs_turn(self, case: Case) -> bool:
        return not (self.has_played(case) and self._turns[case].are_enough)

    def take_turn(self, case: Case, seconds: float) -> None:
        renderer, content, size = case.renderer, self._contents[case.content], self._size
        run = play(content, case.look, renderer, size, seconds, self._cache_bytes)
        if not self.has_played(case):
            drawing = stages.drawing(renderer, run.prepared, size)
            # After a content's first run, not before: a video's decoder would keep running.
            if case.content not in self._loading:
                self._loading[case.content] = stages.loading(content)
            self._stage_ms[case] = drawing | self._loading[case.content]
            self._stage_ms[case]["curve_ms"] = run.curve_ms
            self._turns[case], self._readers[case] = turns.Turns(), run.readers
        self._turns[case].add(run.intervals)

    def result(self, case: Case) -> Result:
        content, taken = self._contents[case.content], self._turns[case]
        backend, look = case.renderer.backend, Track.of(content, case.look).look
        return Result(
            width=self._size[0],
            height=self._size[1],
            backend=backend,
            operator=look.operator.name,
            path="table" if (backend, look.path) == ("cpu", "shader") else look.path,
            source="memory" if isinstance(content, InMemory) else "disk",
            format=content.info.format,
            fps=taken.fps,
            p99_ms=taken.p99_ms,
            frames=taken.frames,
            fps_error=taken.fps * taken.error,
            readers=self._readers[case],
            **self._stage_ms[case],
        )


def most_turns(seconds: float) -> int:
    return turns.MOST if seconds else 1


def measure(
    chosen: Sequence[Case],
    contents: Sequence[Loop],
    size: Size,
    seconds: float,
    cache_bytes: int,
    progress: Callable[[], None],
) -> list[Result]:
    """The cases take turns. `progress` is called for each turn, even one that is not needed."""
    bench = Bench(contents, size, cache_bytes)
    for case in [*chosen] * most_turns(seconds):
        if bench.needs_turn(case):
            bench.take_turn(case, seconds / turns.FEWEST)
        progress()
    return [bench.result(case) for case in chosen]
