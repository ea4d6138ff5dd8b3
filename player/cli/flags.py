"""The groups of flags that several commands share."""

from pathlib import Path

from ..base.notation import parse_bytes, parse_frames
from ..base.parameters import Choice, Parameter, Text
from ..colour import display
from ..model.input_options import DEINTERLACE, INPUT_PRIMARIES, INPUT_TRANSFER, NITS
from ..renderers.choose import BACKENDS
from ..tonemapping.look import FLAGGED, built_in_parameters
from ..tonemapping.source_defaults import DEFAULTS, KINDS
from .parser import Parser


def add_sources(parser: Parser, *, required: bool = True) -> None:
    about = "a file, a folder, or a pattern such as shot.####.exr"
    parser.add_argument("sources", nargs="+" if required else "*", metavar="SOURCE", help=about)
    group = parser.add_argument_group("source")
    group.add_argument(
        "--frames",
        type=parse_frames,
        metavar="A-B",
        help="Only these frames, inclusive, by the source's own numbers. Video counts from 0.",
    )
    group.add_argument(
        "--start", metavar="TIME", help="Start at this time, in seconds or as 1:23.5."
    )
    group.add_argument("--end", metavar="TIME", help="Stop just before this time.")
    group.add_argument("--fps", help="The frame rate. Default: the source's own, or 24.")
    group.add_argument(
        "--layer", metavar="NAME", help="The OpenEXR layer, part or view, or a JPEG's sdr or hdr."
    )
    for parameter in (INPUT_TRANSFER, INPUT_PRIMARIES):
        text = f"{parameter.help} {allowed(parameter)}"
        group.add_argument(f"--{parameter.name}", metavar="NAME", help=text)
    group.add_argument("--nits", help=NITS.help)
    group.add_argument("--flip", action="store_true", help="Turn the source upside down.")
    group.add_argument(
        "--deinterlace", metavar="MODE", help=f"{DEINTERLACE.help} Default: auto in play, else off."
    )


def add_look(parser: Parser) -> None:
    group = parser.add_argument_group("look")
    chosen = {each.kind: each.operator for each in DEFAULTS.values()}
    group.add_argument(
        "--operator",
        metavar="NAME",
        help="The tone curve: one that `hdrplay operators` lists, or your own as FILE.py:FUNCTION."
        f" Default: {', '.join(f'{chosen[kind]} for {what}' for kind, what in KINDS.items())}.",
    )
    parameters, colour = built_in_parameters(), parser.add_argument_group("colour management")
    for name in FLAGGED:
        flag, parameter = f"--{name.replace('_', '-')}", parameters[name]
        if isinstance(parameter, Text):
            kind = "FILE" if parameter.is_file else "NAME"
            colour.add_argument(flag, metavar=kind, help=parameter.help)
        else:
            group.add_argument(flag, metavar="VALUE", help=_described(parameter))
    colour.add_argument("--target", metavar="NAME", help=_described(display.TARGET))
    colour.add_argument("--peak", metavar="NITS", help=_described(display.PEAK))
    colour.add_argument("--icc", type=Path, metavar="FILE", help="The screen's ICC profile.")
    group.add_argument(
        "--no-dither", action="store_true", help="Leave out the faint noise that hides banding."
    )
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="Set any parameter, such as one that `hdrplay operators` lists.",
    )
    group.add_argument(
        "--preset",
        metavar="FILE",
        help="Start from a saved look: a file, a name, or `last`. Flags override it.",
    )


def add_engine(parser: Parser) -> None:
    group = parser.add_argument_group("engine")
    group.add_argument(
        "--backend",
        choices=BACKENDS,
        help="What draws. auto, the default, takes a hardware GPU, or else the CPU.",
    )
    group.add_argument(
        "--cache", type=parse_bytes, metavar="SIZE", help="Memory for frames. Default: 2G."
    )


def add_audio(parser: Parser) -> None:
    parser.add_argument("--audio", type=Path, metavar="FILE", help="Sound to go with the frames.")


def add_subtitles(parser: Parser) -> None:
    parser.add_argument(
        "--sub",
        metavar="FILE|NUMBER|none",
        help="Subtitles to show or burn in: a file, or a track counted from 1.",
    )
    parser.add_argument("--sub-delay", metavar="SECONDS", help="Show them this much later.")


def add_overwrite(parser: Parser) -> None:
    parser.add_switch("--overwrite", "Replace files that exist.")


def add_on_error(parser: Parser) -> None:
    parser.add_argument(
        "--on-error",
        choices=("stop", "hold"),
        default="stop",
        help="At a damaged frame: stop (the default), or hold the frame before.",
    )


def allowed(parameter: Parameter) -> str:
    """A sentence on the values that it takes."""
    if isinstance(parameter, Choice):
        return f"Choices: {', '.join(parameter.words)}."
    return f"{parameter.allowed[0].upper()}{parameter.allowed[1:]}."


def _described(parameter: Parameter) -> str:
    default = parameter.show(parameter.default)
    return f"{parameter.help} {allowed(parameter)} Default: {default}.".replace("%", "%%")
