"""The flags of a review, which the window and export share."""

import argparse

from ..pipeline.compose import review
from ..pipeline.compose.review import BURN_IN, CHANNEL, GAIN, MODE, OFFSET, Review
from . import flags
from .parser import Parser


def add_arguments(parser: Parser) -> None:
    group = parser.add_argument_group("review")
    group.add_argument(
        "--compare", metavar="SOURCE", help="A second source, B, shown with the first's adaptation."
    )
    modes = f"{MODE.help} {flags.allowed(MODE)} Default: {MODE.default}."
    group.add_argument(f"--{MODE.name}", metavar="NAME", help=modes)
    group.add_argument(f"--{OFFSET.name}", metavar="FRAMES", help=OFFSET.help)
    group.add_argument(f"--{GAIN.name}", metavar="STOPS", help=GAIN.help)
    channels = f"{CHANNEL.help} {flags.allowed(CHANNEL)}"
    group.add_argument(f"--{CHANNEL.name}", metavar="NAME", help=channels)
    group.add_argument(f"--{BURN_IN.name}", action="store_true", help=BURN_IN.help)


def read(arguments: argparse.Namespace) -> Review:
    given = {name: getattr(arguments, name) for name in review.KEYWORDS}
    return review.parse_review(is_comparing=arguments.compare is not None, **given)
