"""`hdrplay pack SOURCE -o MOVIE.hdrm`"""

import argparse
from pathlib import Path

from ... import sources
from ...base import notices
from ...base.text import counted
from ...tonemapping.look import INPUT_SPACE, OCIO, Look
from ...writers.naming import OutputName
from ...writers.request import ExportRequest
from .. import flags, options, terminal
from ..parser import Parser


def add_arguments(parser: Parser) -> None:
    flags.add_sources(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="MOVIE.hdrm", help="The movie to write."
    )
    flags.add_named(parser, OCIO.name, INPUT_SPACE.name, "overwrite", "on_error")


def run(arguments: argparse.Namespace) -> None:
    from ...writers.pack import pack
    from ..inputs import input_files

    given = {name: vars(arguments)[name] for name in (OCIO.name, INPUT_SPACE.name)}
    look = Look().changed({name: value for name, value in given.items() if value is not None})
    asked = options.read(ExportRequest(out=OutputName(out := arguments.output)), arguments, look)
    with sources.open_one(arguments.sources, asked.input_options) as clip:
        indices, holds = clip.span(asked.selection), asked.holds_errors
        input_files(arguments, look).refuse([out])
        with terminal.progress_bar("packing", len(indices)) as step:
            pack(clip, indices, out, overwrite=asked.overwrite, hold_errors=holds, progress=step)
    notices.inform(f"packed {counted(len(indices), 'frame')} into {out}")
