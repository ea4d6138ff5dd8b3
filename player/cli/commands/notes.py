"""`hdrplay notes SOURCE ... [-o notes.html]`"""

import argparse
import contextlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ... import sources
from ...base import files, notices
from ...base.errors import Error, UsageError
from ...base.text import counted
from ...model.selection import Selection
from ...notes import markers
from ...notes.listing import Listing, as_csv, listing_of
from ...notes.page import Page
from ...notes.store import Stores
from ...pipeline.options import PipelineOptions
from ...renderers.choose import open_renderer
from ...tonemapping.look import COLOUR_PARAMETERS, Look
from .. import flags, options, terminal
from ..inputs import input_files
from ..parser import Parser

_SUFFIXES = (".html", ".htm", ".csv", ".otio")


def add_arguments(parser: Parser) -> None:
    flags.add_sources(parser)
    about = "The file that the player was given. Default: those in your data folder."
    parser.add_argument("--notes", type=Path, metavar="FILE", help=about)
    parser.add_switch("--json", "Print JSON.")
    about = "Save them as a page with pictures (.html), a table (.csv) or markers (.otio)."
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help=about)
    flags.add_named(parser, "overwrite")
    flags.add_settings(parser, "look", "engine")
    flags.add_named(parser, *(each.name for each in COLOUR_PARAMETERS))


def run(arguments: argparse.Namespace) -> None:
    defaults, output = options.read_settings_file(), arguments.output
    look = options.look(arguments, defaults)
    chosen = options.read(PipelineOptions(), arguments, look, defaults)
    found = sources.find(arguments.sources, whole_sequence=True, cut=chosen.input_options.cut)
    if output:
        if output.suffix.lower() not in _SUFFIXES:
            raise UsageError(
                "notes cannot be saved as that; use .html, .csv or .otio", source=output
            )
        input_files(arguments, look, found).refuse([output])
        files.refuse_existing(output, overwrite=bool(arguments.overwrite))
    stores = Stores(arguments.notes)
    with contextlib.ExitStack() as stack:
        listings = []
        for source in found:
            clip = stack.enter_context(source.open(chosen.input_options))
            span = clip.span(chosen.selection) if chosen.selection else None
            listings.append(listing_of(clip, stores, span))
        _tell_of_files(stores, listings, is_named=bool(arguments.notes))
        if output:
            data = _encoded(listings, output, look, replace(chosen, selection=Selection()))
            files.write_bytes(output, data, overwrite=bool(arguments.overwrite))
    records = [record for listing in listings for record in listing.records()]
    if arguments.json:
        terminal.print_json({"notes": records})
    elif output:
        notices.inform(f"wrote {counted(len(records), 'note')} to {output}")
    else:
        _print(listings)


def _tell_of_files(stores: Stores, listings: Sequence[Listing], *, is_named: bool) -> None:
    listed = {stretch.source for listing in listings for stretch in listing.stretches}
    for store in stores.opened():
        file, notes = store.file, store.notes()
        if not notes and file.contents.refusal:
            raise Error(file.problem, source=file.path)
        if not notes and is_named and not file.path.exists():
            raise Error("there is no such file; check the name", source=file.path)
        if file.problem:
            notices.warn(file.problem, file.path)
        others = [each for each in notes if each.source not in listed]
        if others and len(others) == len(notes):
            notices.inform(f"its notes are on other sources, such as {others[0].source}", file.path)


def _encoded(
    listings: Sequence[Listing], output: Path, look: Look, chosen: PipelineOptions
) -> bytes:
    if output.suffix.lower() == ".csv":
        return as_csv(listings)
    if output.suffix.lower() == ".otio":
        return markers.as_otio(listings, output)
    count = sum(len(each.entries) for each in listings)
    with (
        contextlib.closing(
            open_renderer(chosen.backend, needs_shader=look.needs_shader)
        ) as renderer,
        terminal.progress_bar(output.name, count) as advance,
    ):
        return Page(look, chosen, renderer).of(listings, advance)


def _print(listings: Sequence[Listing]) -> None:
    """Sources that share a name, as versions of a shot do, go by their paths."""
    named = {(each.name, each.source) for listing in listings for each in listing.stretches}
    counts, rows = Counter(name for name, _ in named), []
    for entry in (entry for listing in listings for entry in listing.entries):
        name = entry.stretch.name if counts[entry.stretch.name] == 1 else entry.note.source
        first, *others = entry.note.text.expandtabs().split("\n")
        rows += [(name, str(entry.frame), first), *(("", "", each) for each in others)]
    if rows:
        terminal.print_columns(rows)
    else:
        notices.inform("there are no notes; press Enter in the player to write one")
