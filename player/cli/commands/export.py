"""`hdrplay export SOURCE ... -o OUT`"""

import argparse
import contextlib
from pathlib import Path

from ... import sources
from ...base.notices import Once
from ...sources.discovery.comparing import Comparison
from ...writers import batch
from ...writers.batch_items import find_sources, output_for
from ...writers.request import ExportRequest
from .. import flags, options, terminal
from ..inputs import input_files
from ..parser import MORE_FLAGS, Parser


def add_arguments(parser: Parser) -> None:
    flags.add_sources(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help="A picture (.png .jpg .tif .avif .pfm .exr), a pattern such as out/f.####.png, "
        "a video (.mp4 .mov .mkv .webm), or the look as a LUT (.cube .clf). "
        "{name} stands for each source's name.",
    )
    parser.add_argument(
        "--into",
        type=Path,
        metavar="FOLDER",
        help="A folder to put OUT in, taken as typed: {name} in it stands for nothing.",
    )
    parser.add_argument(
        MORE_FLAGS, metavar="TEXT", help="More flags in one word, for a job template's parameter."
    )
    flags.add_settings(
        parser, "output", "look", "colour management", "review", "sound", "subtitles", "engine"
    )


def run(arguments: argparse.Namespace) -> None:
    defaults = options.read_settings_file()
    look = options.look(arguments, defaults)
    out = output_for(arguments.sources, arguments.output)
    blank = ExportRequest(out=out.inside(arguments.into) if arguments.into else out)
    request = options.read(blank, arguments, look, defaults)
    found, unfound = find_sources(arguments.sources, request.out, cut=request.input_options.cut)
    with contextlib.ExitStack() as stack:
        once, other, reading = Once(), arguments.compare, request.input_options
        compare = Comparison.of(
            other, lambda: stack.enter_context(sources.open_one([other], reading))
        )
        batch.export(
            found,
            request,
            unfound=unfound,
            compare=compare,
            on_look=lambda chosen: options.warn_of_idle_flags(arguments, chosen, once),
            inputs=input_files(arguments, look, playlist=()),
            progress_bar=terminal.progress_bar,
        )
