"""The long run, of `--all` and `--json`: a range of operators and paths, each measured closely."""

import math
from collections.abc import Mapping

from ...base.arrays import Size
from ...tonemapping.look import Look
from .. import terminal
from . import cases
from .cases import Case, Result
from .left_out import LeftOut
from .workload import Workload

_LARGEST_FOR_ALL, _LARGEST_FOR_LOCAL = 1920 * 1080, 1280 * 720  # pixels
_TOO_LONG = "large frames would take most of the run; ask with --operator or --path"
_TOO_SLOW = "it runs on the CPU over every pixel; ask with --operator"
_EXR_TOO_LONG = "large files would take a third of the run; give a source of your own"


def measure(work: Workload, seconds: float) -> tuple[list[Result], LeftOut]:
    left_out, results = LeftOut(), []
    plans = {size: plan(work, size, left_out) for size in work.sizes}
    turns = sum(map(len, plans.values())) * cases.most_turns(seconds)
    with terminal.progress_bar("measuring", turns) as progress:
        for size, chosen in plans.items():
            with work.contents(size, with_exr=not work.has_large_exr(size)) as clips:
                results += cases.measure(chosen, clips, size, seconds, work.cache_bytes, progress)
    return results, left_out


def plan(work: Workload, size: Size, left_out: LeftOut) -> list[Case]:
    """The cases at one size. The others are added to `left_out`."""
    on_disk = len(work.formats)
    if work.has_large_exr(size):
        on_disk -= 1
        left_out.add("exr", size, _EXR_TOO_LONG)
    found = []
    for renderer in work.renderers:
        looks = work.looks
        if not cases.is_chosen(looks[0]):
            looks = _range_of_looks(work, renderer.backend, size, left_out)
        found += [Case(renderer, each, 0) for each in looks]
        found += [Case(renderer, looks[0], 1 + each) for each in range(on_disk)]
    return found


def _range_of_looks(work: Workload, backend: str, size: Size, left_out: LeftOut) -> list[Look]:
    """The first is the source's own default. On the CPU, every built-in curve is a LUT."""
    any_size, up_to_hd = (math.inf, ""), (_LARGEST_FOR_ALL, _TOO_LONG)
    offered: list[tuple[Mapping[str, object], tuple[float, str]]] = [
        ({"operator": "drago"}, any_size),
        *(({"operator": name}, up_to_hd) for name in ("natural", "cinema", "reinhard")),
        *([({"operator": "drago", "path": "table"}, up_to_hd)] if backend == "gl" else []),
        ({"operator": "pattanaik"}, any_size),
        ({"operator": cases.slow_curve}, any_size),
        ({"operator": "biswas"}, (_LARGEST_FOR_LOCAL, _TOO_SLOW)),
    ]
    look = work.looks[0]
    own = None if look.operator.name == "drago" else look.operator.name
    looks = [look] if own else []
    for settings, (most_pixels, reason) in offered:
        if settings["operator"] == own:
            continue
        if work.frame_pixels(size) > most_pixels:
            left_out.add(" by ".join(map(str, settings.values())), size, reason)
        else:
            looks.append(look.changed(settings))
    return looks
