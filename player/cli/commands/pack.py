"""`hdrplay pack SOURCE -o MOVIE.hdrm`"""

import argparse
from pathlib import Path

from ... import sources
from ...base import notices
from ...tonemapping.look import INPUT_SPACE, OCIO, Look
from .. import flags, options, terminal
from ..parser import Parser


def add_arguments(parser: Parser) -> None:
    flags.add_sources(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="MOVIE.hdrm", help="The movie to write."
    )
    group = parser.add_argument_group("colour management")
    group.add_argument("--ocio", metavar="FILE", help=OCIO.help)
    group.add_argument("--input-space", metavar="NAME", help=INPUT_SPACE.help)
    flags.add_overwrite(parser)
    flags.add_on_error(parser)


def run(arguments: argparse.Namespace) -> None:
    from ...writers.pack import pack
    from ..inputs import input_files

    out, overwrite, holds = arguments.output, arguments.overwrite, arguments.on_error == "hold"
    given = {name: vars(arguments)[name] for name in (OCIO.name, INPUT_SPACE.name)}
    look = Look().changed({name: value for name, value in given.items() if value is not None})
    reading = look.input_options(options.input_options(arguments))
    with sources.open_one(arguments.sources, reading) as clip:
        indices = clip.span(arguments.frames)
        input_files(arguments).including(*look.files).refuse([out])
        with terminal.progress_bar("packing", len(indices)) as progress:
            pack(clip, indices, out, overwrite=overwrite, hold_errors=holds, progress=progress)
    notices.inform(f"packed {len(indices)} frame{'s' * (len(indices) != 1)} into {out}")
