"""`hdrplay bench [SOURCE]`"""

import argparse
import contextlib
import math
from pathlib import Path

from ... import sources
from ...base import notices
from ...base.arrays import Size
from ...base.errors import Error
from ...base.notation import parse_sizes, size_for
from ...base.parameters import Number
from ...model.clip import Clip
from ...pipeline.options import PipelineOptions
from ...pipeline.track import Track
from ...renderers.choose import open_renderer
from ...renderers.interface import Renderer
from ...scoring.variants import load_operators
from ...settings.user_file import Settings
from ...tonemapping.look import Look
from .. import flags, options, plot, terminal
from ..inputs import input_files
from ..parser import Parser

_SIZES = ((320, 240), (640, 480), (1280, 720), (1920, 1080), (2560, 1440), (3840, 2160))
_LONG_RUN_SECONDS = 1.0
_SECONDS = Number(
    "seconds", _LONG_RUN_SECONDS,
    "How long to play each case; up to three times that if its rate varies.",
    low=0, high=60, step=1,
)  # fmt: skip


def add_arguments(parser: Parser) -> None:
    parser.epilog = (
        "With no source, it plays a generated scene at each size. A source is scaled to each."
        "\nWith no --backend, it measures both; with no --operator or --path, a range of them."
        "\nWith no --all, --json or --seconds, it takes about a minute."
    )
    flags.add_sources(parser, required=False)
    parser.add_argument(
        "--sizes",
        type=parse_sizes,
        metavar="WxH,...",
        help="Default: six, from 320x240 to 3840x2160, and a source's own.",
    )
    about = f"{_SECONDS.help} Default: what fits a minute, or {_SECONDS.default:g} with --all."
    parser.add_argument("--seconds", type=_SECONDS.parse, help=about)
    parser.add_switch("--all", "Measure more operators, and list every stage. It takes minutes.")
    parser.add_switch("--json", "Print JSON, of the cases of --all.")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="Chart the frame rates.")
    flags.add_named(parser, "overwrite")
    flags.add_settings(parser, "look", "colour management", "engine", several="operator")


def run(arguments: argparse.Namespace) -> None:
    looks = _looks(arguments)
    asked = options.read(PipelineOptions(), arguments, looks[0])
    with contextlib.ExitStack() as stack:
        clip = None
        if arguments.sources:
            opened = sources.open_one(arguments.sources, asked.input_options)
            clip = stack.enter_context(opened)
            looks = [Track.of(clip, look).look for look in looks]
        if arguments.plot:
            input_files(arguments, looks[0]).refuse([arguments.plot])
            plot.check(arguments.plot, overwrite=arguments.overwrite)

        from ..benchmark import chart, every_case, overview, summary, tables
        from ..benchmark.workload import Workload

        renderers, missing = _open_renderers(arguments.backend and asked.backend, looks, stack)
        work = Workload(renderers, looks, _sizes(arguments, clip), asked, clip)
        if arguments.all or arguments.json:
            seconds = _LONG_RUN_SECONDS if arguments.seconds is None else arguments.seconds
            results, left_out = every_case.measure(work, seconds)
            table = tables.every_case(results)
        else:
            grid, left_out = overview.measure(work, arguments.seconds)
            results, table = list(grid.results.values()), tables.overview(grid)

    devices = {renderer.backend: renderer.device for renderer in renderers}
    fps, reasons = work.fps, missing + left_out.lines()
    if arguments.json:
        rows = [result.as_json() for result in results]
        terminal.print_json({"machine": summary.machine(renderers), "results": rows})
        for reason in reasons:
            notices.warn(f"left out {reason}")
    else:
        terminal.print_columns([("machine", summary.processor()), *devices.items()])
        print()
        terminal.print_columns(table.rows)
        print(f"\n{table.notes}")
        terminal.print_columns([f"Left out {reason}"] for reason in reasons)
        print(f"\n{summary.real_time(results, fps)}")
    if arguments.plot:
        plot.save(chart.draw(results, devices, fps), arguments.plot, overwrite=arguments.overwrite)


def _looks(arguments: argparse.Namespace) -> list[Look]:
    """One for each operator. The user's own defaults have no say, so that any two runs compare."""
    loaded = list(load_operators(arguments.operator or []).values())
    for failure in (each for each in loaded if isinstance(each, Error)):
        raise failure
    chosen = [each for each in loaded if not isinstance(each, Error)]
    owned = [{parameter.name for parameter in each.parameters} for each in chosen]
    if not chosen:
        return [options.look(arguments, Settings(), personal=False)]
    looks = []
    for operator, own in zip(chosen, owned, strict=True):
        others = set().union(*owned) - own  # `--set` gives those to the operators that have them.
        kept = [
            each for each in arguments.set or () if each.partition("=")[0].strip() not in others
        ]
        alone = argparse.Namespace(**vars(arguments) | {"operator": operator, "set": kept})
        looks.append(options.look(alone, Settings(), personal=False))
    return looks


def _open_renderers(
    backend: str | None, looks: list[Look], stack: contextlib.ExitStack
) -> tuple[list[Renderer], list[str]]:
    """And each back end that is left out, with the reason."""
    backends = [backend] if backend else ["gl", "cpu"]
    renderers, missing = [], []
    needs_shader = any(look.needs_shader for look in looks)
    if needs_shader and not backend:
        backends, missing = ["gl"], ["the cpu back end: a shader needs OpenGL"]
    for name in backends:
        try:
            renderer = open_renderer(name, needs_shader=needs_shader)
        except Error as error:
            if len(backends) == 1:
                raise
            missing.append(f"the {name} back end: {error}")
        else:
            renderers.append(stack.enter_context(contextlib.closing(renderer)))
    return renderers, missing


def _sizes(arguments: argparse.Namespace, clip: Clip | None) -> list[Size]:
    own_size = [clip.info.display_size] if clip else []
    shape = clip.info.display_size if clip else (16, 9)
    chosen = dict.fromkeys(size_for(each, shape) or shape for each in arguments.sizes or ())
    return list(chosen) or sorted({*_SIZES, *own_size}, key=math.prod)
