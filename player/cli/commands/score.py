"""`hdrplay score SOURCE ... --operator A --operator B`"""

import argparse
from pathlib import Path

from ... import sources
from ...base.errors import Error, UsageError
from ...base.notation import parse_sizes
from ...base.setting import configured
from ...pipeline.options import PipelineOptions
from ...scoring import tables
from ...scoring.job import SECONDS, Job, subjects_of
from ...scoring.outputs import Outputs
from ...scoring.variants import load_operators, variants
from ...tonemapping.look import COLOUR_PARAMETERS
from .. import flags, options, terminal
from ..inputs import input_files
from ..parser import Parser

# By the titles of the columns that they explain.
_NOTES = {
    "TMQI": "TMQI, and its parts fidelity and natural, run from 0 to 1: more is better.",
    "contrast": "Against the grade: highlight detail made flat, hue turned in degrees, mids moved"
    "\nin PQ codes, and the highlights' colour and the whole picture's contrast that are kept.",
    "flicker": "Flicker is the change that tone mapping adds from frame to frame, in 8-bit codes.",
    "error": "Error, in codes RMS, and speed-up are against running on every pixel.",
}


def add_arguments(parser: Parser) -> None:
    flags.add_sources(parser)
    parser.add_argument(
        "--sweep",
        action="append",
        metavar="NAME=X,Y",
        help="A row for each value of a setting, or of preset. Several sweeps multiply.",
    )
    parser.add_argument(
        "--sizes",
        type=parse_sizes,
        metavar="WxH,...",
        help="Sizes to draw at for frames a second. Default: the source's own.",
    )
    about = f"{SECONDS.help} Default: {SECONDS.default:g}."
    parser.add_argument("--seconds", type=SECONDS.parse, default=SECONDS.default, help=about)
    parser.add_switch("--every-frame", "Measure all of a long source, not frames spread over it.")
    parser.add_switch("--json", "Print JSON.")
    about = f"Save the table, as {' '.join(tables.FORMATS)}."
    parser.add_argument("-o", "--output", type=Path, metavar="TABLE", help=about)
    about = "Save the pictures side by side, with labels."
    parser.add_argument("--sheet", type=Path, metavar="FILE", help=about)
    flags.add_named(parser, "overwrite")
    flags.add_settings(parser, "look", "engine", several="operator")
    flags.add_named(parser, *(each.name for each in COLOUR_PARAMETERS))


def run(arguments: argparse.Namespace) -> None:
    """The settings file and the user's default looks have no say, so that any two runs compare."""
    settings, sweeps = options.look_flags(arguments), _sweeps(arguments.sweep or [])
    settings.pop("operator", None)
    found = sources.find(arguments.sources, whole_sequence=False, cut=bool(arguments.cut))
    job = Job(
        subjects=subjects_of(found),
        variants=variants(
            load_operators(arguments.operator or []), sweeps, arguments.preset, settings
        ),
        options=configured(PipelineOptions(), vars(arguments)),
        named=[*settings, *sweeps],
        sizes=arguments.sizes or (),
        seconds=arguments.seconds,
        every_frame=arguments.every_frame,
        wants_tiles=arguments.sheet is not None,
        progress_bar=terminal.progress_bar,
    )
    outputs = Outputs(arguments.output, arguments.sheet, bool(arguments.overwrite))
    outputs.check(input_files(arguments, playlist=found))
    rows, tiles = job.run()
    try:
        outputs.write(rows, tiles)
    finally:  # A full disk loses no figures, and nor does a closed pipe.
        _print(rows, as_json=arguments.json)
    if failed := sum(bool(row["error"]) for row in rows):
        raise Error(f"{failed} of {len(rows)} could not be scored, for the reasons above")


def _sweeps(words: list[str]) -> dict[str, list[str]]:
    sweeps: dict[str, list[str]] = {}
    for word in words:
        name, _, listed = (each.strip() for each in word.partition("="))
        values = [each.strip() for each in listed.split(",")]
        if not (name and all(values)):
            raise UsageError(f"--sweep {word}: a name or a value is missing; write NAME=X,Y,Z")
        if name in sweeps:
            raise UsageError(f"--sweep {word}: {name} is swept already; list all its values once")
        sweeps[name] = values
    return sweeps


def _print(rows: tables.Rows, *, as_json: bool) -> None:
    if as_json:
        terminal.print_json({"rows": rows})
        return
    table = tables.for_people(rows)
    terminal.print_columns(table.aligned())
    notes = [_NOTES[title] for title in table.titles[table.names :] if title in _NOTES]
    if notes and not all(row["error"] for row in rows):
        print("", *notes, sep="\n")
