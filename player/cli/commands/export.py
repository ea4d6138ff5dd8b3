"""`hdrplay export SOURCE ... -o OUT`"""

import argparse
import contextlib
import functools
from pathlib import Path

from ... import sources
from ...base import notices
from ...base.notation import parse_size
from ...base.notices import Kind
from ...pipeline.compose.subtitles import parse_subtitles
from ...settings import user_file
from ...writers import batch
from ...writers.batch_items import find_sources, output_for
from ...writers.request import ExportRequest
from ...writers.video.codecs import CODECS, DEFAULT_QUALITY
from .. import flags, options, review, terminal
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
        "or a video (.mp4 .mov .mkv .webm). {name} stands for each source's name.",
    )
    parser.add_argument(
        "--size", type=parse_size, metavar="SIZE", help="Fit into WxH, or scale to rows, as 720p."
    )
    parser.add_argument(
        "--bits",
        type=int,
        choices=(8, 16),
        default=8,
        help="Bits a channel. Default: 8, and always 16 for HDR.",
    )
    parser.add_argument("--codec", metavar="NAME", help=f"For video: {', '.join(CODECS)}.")
    parser.add_argument(
        "--quality", type=float, help=f"For video: 0 to 100. Default: {DEFAULT_QUALITY:g}."
    )
    flags.add_audio(parser)
    flags.add_subtitles(parser)
    flags.add_overwrite(parser)
    parser.add_switch("--skip-existing", "Keep the files that are finished, and write the rest.")
    flags.add_on_error(parser)
    parser.add_argument(
        MORE_FLAGS, metavar="TEXT", help="More flags in one word, for a job template's parameter."
    )
    flags.add_look(parser)
    review.add_arguments(parser)
    flags.add_engine(parser)


def run(arguments: argparse.Namespace) -> None:
    defaults = user_file.load()
    size = arguments.size  # The settings file's is the window's.
    options.fill_in(arguments, defaults.options)
    look = options.look(arguments, defaults)
    request = ExportRequest(
        out=output_for(arguments.sources, arguments.output),
        look=look,
        input_options=options.input_options(arguments),
        frames=arguments.frames,
        size=size,
        bits=arguments.bits,
        codec=arguments.codec,
        quality=arguments.quality,
        audio=options.audio(arguments),
        review=review.read(arguments),
        subtitles=parse_subtitles(arguments.sub, arguments.sub_delay),
        overwrite=arguments.overwrite,
        skip_existing=arguments.skip_existing,
        hold_errors=arguments.on_error == "hold",
        backend=arguments.backend,
        cache_bytes=arguments.cache,
    )
    found, unfound = find_sources(arguments.sources, request.out)
    with contextlib.ExitStack() as stack:
        other, warn_once = None, functools.cache(lambda text: notices.warn(text, kind=Kind.IGNORED))
        if arguments.compare is not None:
            other = sources.open_one([arguments.compare], request.input_options)
            stack.enter_context(other)
        batch.export(
            found,
            request,
            unfound=unfound,
            compare=other,
            on_look=lambda chosen: options.warn_of_idle_flags(arguments, chosen, warn_once),
            inputs=input_files(arguments, look, playlist=()),
            progress_bar=terminal.progress_bar,
        )
