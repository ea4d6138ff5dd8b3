"""`hdrplay pack SOURCE -o MOVIE.hdrm`"""

import argparse
from pathlib import Path

from .. import sources
from ..errors import log
from . import options, terminal
from .parser import Parser


def add_arguments(parser: Parser) -> None:
    options.add_sources(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="MOVIE.hdrm", help="The movie to write."
    )
    options.add_overwrite(parser)
    options.add_on_error(parser)


def run(arguments: argparse.Namespace) -> None:
    from ..export.pack import pack

    with sources.open_one(arguments.sources, options.reading(arguments)) as clip:
        indices = clip.span(arguments.frames)
        with terminal.progress_bar("packing", len(indices)) as progress:
            pack(
                clip,
                indices,
                arguments.output,
                overwrite=arguments.overwrite,
                hold_errors=arguments.on_error == "hold",
                progress=progress,
            )
    log.info("packed %d frame%s into %s", len(indices), "s" * (len(indices) != 1), arguments.output)
