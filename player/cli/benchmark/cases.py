"""The benchmark's cases (operator, path, back end) and their results."""

import functools
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Size
from ...pipeline.track import Track
from ...renderers.interface import Renderer
from ...tonemapping.look import PATH, Look
from . import stages, turns
from .content import InMemory, Loop
from .playing import play

SAMPLE_SECONDS = 0.5e-6  # the cost of `slow_curve`
# In pixels. Larger frames get fewer cases, or they would take most of the run.
_LARGEST_FOR_ALL, _LARGEST_FOR_LOCAL = 1920 * 1080, 1280 * 720


@dataclass(frozen=True)
class Case:
    renderer: Renderer
    look: Look
    content: int  # its place in the list of contents, where the one in memory is first


@dataclass(frozen=True)
class Result:
    """These are the fields of `hdrplay bench --json`."""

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


def slow_curve(luminance: Floats) -> Floats:
    """Simulates a user's function that would take a second over every pixel of a 1080p frame."""
    done = time.perf_counter() + SAMPLE_SECONDS * luminance.size
    scaled = 0.18 * luminance / np.exp(np.log(luminance).mean())
    display: Floats = scaled / (1 + scaled)
    while time.perf_counter() < done:
        pass
    return display


def cases(renderers: Sequence[Renderer], look: Look, contents: int, pixels: int) -> list[Case]:
    """A look that names an operator or a path is measured alone. Otherwise a range of them is."""
    is_chosen = look.chosen_operator or look[PATH] != "auto"
    found = []
    for renderer in renderers:
        looks = [look] if is_chosen else _range_of_looks(look, renderer.backend, pixels)
        found += [Case(renderer, each, 0) for each in looks]
        found += [Case(renderer, looks[0], content) for content in range(1, contents)]
    return found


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
    # After a content's first run, not before: a video's decoder keeps running, and would slow it.
    loading = functools.cache(stages.loading)
    timed = [(case, turns.Turns(), dict[str, float]()) for case in chosen]
    for case, taken, stage_ms in timed * most_turns(seconds):
        if not taken.are_enough:
            renderer, content = case.renderer, contents[case.content]
            run = play(content, case.look, renderer, size, seconds / turns.FEWEST, cache_bytes)
            taken.add(run.intervals)
            if not stage_ms:
                stage_ms |= stages.drawing(renderer, run.prepared, size) | loading(content)
                stage_ms["curve_ms"] = run.curve_ms
        progress()
    return [_result(case, contents[case.content], size, taken, ms) for case, taken, ms in timed]


def _result(
    case: Case, content: Loop, size: Size, taken: turns.Turns, stage_ms: dict[str, float]
) -> Result:
    backend, look = case.renderer.backend, Track.of(content, case.look).look
    return Result(
        width=size[0],
        height=size[1],
        backend=backend,
        operator=look.operator.name,
        path="table" if (backend, look.path) == ("cpu", "shader") else look.path,
        source="memory" if isinstance(content, InMemory) else "disk",
        format=content.info.format,
        fps=taken.fps,
        p99_ms=taken.p99_ms,
        frames=taken.frames,
        fps_error=taken.fps * taken.error,
        **stage_ms,
    )


def _range_of_looks(look: Look, backend: str, pixels: int) -> list[Look]:
    """The first is the source's own default. On the CPU, every built-in curve is a LUT."""
    settings: list[dict[str, object]] = [{"operator": "drago"}]
    if pixels <= _LARGEST_FOR_ALL:
        settings += [{"operator": name} for name in ("natural", "cinema", "reinhard")]
        settings += [{"operator": "drago", "path": "table"}] if backend == "gl" else []
    settings += [{"operator": "pattanaik"}, {"operator": slow_curve}]
    if pixels <= _LARGEST_FOR_LOCAL:
        settings.append({"operator": "biswas"})
    own = [] if look.operator.name == "drago" else [look]
    others = (each for each in settings if not (own and each["operator"] == look.operator.name))
    return own + [look.changed(each) for each in others]
