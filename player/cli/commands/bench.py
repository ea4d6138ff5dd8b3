"""`hdrplay bench [SOURCE]`"""

import argparse
import contextlib
import dataclasses
import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ... import sources
from ...base import notices
from ...base.errors import Error
from ...base.notation import parse_size, size_for
from ...base.parameters import Number
from ...model.clip import DEFAULT_FPS, Clip
from ...pipeline.options import PipelineOptions
from ...pipeline.track import Track
from ...renderers.choose import open_renderer
from ...renderers.interface import Renderer
from ...settings.user_file import Settings
from ...tonemapping.look import Look
from .. import flags, options, plot, terminal
from ..inputs import input_files
from ..parser import Parser

if TYPE_CHECKING:
    from ..benchmark.cases import Result

_SIZES = ((320, 240), (640, 480), (1280, 720), (1920, 1080), (2560, 1440), (3840, 2160))
_SECONDS = Number(
    "seconds", 1.0, "How long to play each case; up to three times that if its rate varies.",
    low=0, high=60, step=1,
)  # fmt: skip
_STAGES = ("read", "decode", "meter", "curve", "upload", "draw")
_NOTES = """\
Every frame is metered, adapted and drawn to completion, as with --headless --untimed. Where ± is
wide, the machine's speed varied; close other programs. p99 is the 99th percentile of the time
between frames. The stages, in ms, are timed singly; in play they overlap. Files come from the
system's disk cache. For a quick look, lower --seconds."""


def add_arguments(parser: Parser) -> None:
    parser.epilog = (
        "With no source, it plays a generated scene at each size. A source is scaled to each."
        "\nWith no --backend, it measures both; with no --operator or --path, a range of them."
    )
    flags.add_sources(parser, required=False)
    parser.add_argument(
        "--sizes",
        type=lambda text: [parse_size(each) for each in text.split(",")],
        metavar="WxH,...",
        help="Default: six, from 320x240 to 3840x2160, and a source's own.",
    )
    about = f"{_SECONDS.help} Default: {_SECONDS.default}."
    parser.add_argument("--seconds", type=_SECONDS.parse, default=_SECONDS.default, help=about)
    parser.add_switch("--json", "Print JSON.")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="Chart the frame rates.")
    flags.add_named(parser, "overwrite")
    flags.add_settings(parser, "look", "colour management", "engine")


def run(arguments: argparse.Namespace) -> None:
    look = options.look(arguments, Settings(), personal=False)  # so that any two runs compare
    asked = options.read(PipelineOptions(), arguments, look)
    with contextlib.ExitStack() as stack:
        clip = None
        if arguments.sources:
            opened = sources.open_one(arguments.sources, asked.input_options)
            clip = stack.enter_context(opened)
            look = Track.of(clip, look).look
        if arguments.plot:
            input_files(arguments, look).refuse([arguments.plot])
            plot.check(arguments.plot, overwrite=arguments.overwrite)
        renderers = _open_renderers(arguments.backend and asked.backend, look, stack)
        results = _measure(arguments, asked, clip, look, renderers)
        fps = clip.fps if clip else DEFAULT_FPS

    from ..benchmark import chart, summary

    if arguments.json:
        rows = [dataclasses.asdict(result) for result in results]
        terminal.print_json({"machine": summary.machine(renderers), "results": rows})
    else:
        _print_table(results, summary.processor(), renderers)
        print(f"\n{summary.real_time(results, fps)}")
    if arguments.plot:
        devices = {renderer.backend: renderer.device for renderer in renderers}
        plot.save(chart.draw(results, devices), arguments.plot, overwrite=arguments.overwrite)


def _open_renderers(backend: str | None, look: Look, stack: contextlib.ExitStack) -> list[Renderer]:
    backends = [backend] if backend else ["gl"] if look.needs_shader else ["gl", "cpu"]
    renderers = []
    for name in backends:
        try:
            renderer = open_renderer(name, needs_shader=look.needs_shader)
        except Error as error:
            if len(backends) == 1:
                raise
            notices.warn(f"leaving out the {name} back end: {error}")
        else:
            renderers.append(stack.enter_context(contextlib.closing(renderer)))
    return renderers


def _measure(
    arguments: argparse.Namespace,
    asked: PipelineOptions,
    clip: Clip | None,
    look: Look,
    renderers: Sequence[Renderer],
) -> list["Result"]:
    from ..benchmark import cases, content

    own_size = [clip.info.display_size] if clip else []
    shape = clip.info.display_size if clip else (16, 9)
    chosen = [size_for(each, shape) or shape for each in arguments.sizes or ()]
    sizes = chosen or sorted({*_SIZES, *own_size}, key=math.prod)
    given = content.from_source(clip, clip.span(asked.selection)) if clip else []
    plans = {}
    for size in sizes:
        count = len(given) or content.count_generated(size)
        pixels = math.prod(clip.info.size if clip else size)
        plans[size] = cases.cases(renderers, look, count, pixels)
    results = []
    seconds, cache_bytes = arguments.seconds, asked.cache_bytes
    turns = sum(map(len, plans.values())) * cases.most_turns(seconds)
    with terminal.progress_bar("measuring", turns) as progress:
        for size, plan in plans.items():
            with contextlib.nullcontext(given) if given else content.generated(size) as clips:
                results += cases.measure(plan, clips, size, seconds, cache_bytes, progress)
    return results


def _print_table(
    results: Sequence["Result"], processor: str, renderers: Sequence[Renderer]
) -> None:
    named = [(renderer.backend, renderer.device) for renderer in renderers]
    terminal.print_columns([("machine", processor), *named])
    words = [("size", "backend", "operator", "path", "source")]
    numbers: list[tuple[str, ...]] = [("fps", "± fps", "p99 ms", *_STAGES)]
    for each in results:
        size, source = f"{each.width}x{each.height}", f"{each.source}, {each.format}"
        words.append((size, each.backend, Path(each.operator).name, each.path, source))
        times = (getattr(each, f"{stage}_ms") for stage in ("p99", *_STAGES))
        figures = each.fps, each.fps_error, *times
        numbers.append(tuple(f"{figure:.1f}" if figure else "-" for figure in figures))
    rows = zip(words, numbers, strict=True)
    print()
    terminal.print_columns([*left, *(f"{each:>6}" for each in right)] for left, right in rows)
    print(f"\n{_NOTES}")
