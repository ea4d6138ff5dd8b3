"""`hdrplay export SOURCE -o OUT`"""

import argparse
import contextlib
from pathlib import Path

from .. import sources
from ..base.errors import log
from ..base.notation import parse_size
from ..pipeline.subtitles import parse_subtitles
from ..renderers.choose import open_renderer
from ..writers.job import Export
from ..writers.video.codecs import CODECS, DEFAULT_QUALITY
from . import flags, options, review, settings, terminal
from .inputs import input_files
from .parser import Parser


def add_arguments(parser: Parser) -> None:
    flags.add_sources(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help="A picture (.png .jpg .tif .avif .pfm .exr), a pattern such as out/f.####.png, "
        "or a video (.mp4 .mov .mkv .webm).",
    )
    parser.add_argument("--size", type=parse_size, metavar="WxH", help="Fit into this size.")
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
    flags.add_on_error(parser)
    flags.add_look(parser)
    review.add_arguments(parser)
    flags.add_engine(parser)


def run(arguments: argparse.Namespace) -> None:
    defaults = settings.load()
    size = arguments.size  # The settings file's is the window's.
    options.fill_in(arguments, defaults.options)
    look = options.look(arguments, defaults)
    reading, reviewing, other = options.input_options(arguments), review.read(arguments), None
    with contextlib.ExitStack() as stack:
        clip = stack.enter_context(sources.open_one(arguments.sources, reading))
        if arguments.compare is not None:
            other = stack.enter_context(sources.open_one([arguments.compare], reading))
        options.warn_of_idle_flags(arguments, look.for_clip(clip.info))
        job = Export(
            clip,
            clip.span(arguments.frames),
            look,
            arguments.output,
            size=size,
            bits=arguments.bits,
            overwrite=arguments.overwrite,
            hold_errors=arguments.on_error == "hold",
            cache_bytes=arguments.cache,
            codec=arguments.codec,
            quality=arguments.quality,
            audio=options.audio(arguments),
            inputs=input_files(arguments, look),
            compare=other,
            review=reviewing,
            subtitles=parse_subtitles(arguments.sub, arguments.sub_delay),
        )
        backend, count = arguments.backend, len(job.indices)
        with (
            contextlib.closing(open_renderer(backend, needs_shader=look.needs_shader)) as renderer,
            terminal.progress_bar("exporting", count) as progress,
        ):
            job.run(renderer, progress)
    log.info("wrote %d frame%s to %s", count, "s" * (count != 1), job.out)
