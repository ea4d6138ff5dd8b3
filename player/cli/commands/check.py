"""`hdrplay check SOURCE ...`"""

import argparse
import contextlib
from typing import Any

from ... import sources
from ...base.errors import Error
from ...base.text import counted, escaped
from ...pipeline.options import PipelineOptions
from ...sources.discovery.source import names_of
from ...tonemapping.look import INPUT_SPACE, OCIO, Look
from .. import flags, options, terminal
from ..parser import Parser


def add_arguments(parser: Parser) -> None:
    flags.add_sources(parser)
    parser.add_switch("--json", "Print JSON.")
    flags.add_named(parser, OCIO.name, INPUT_SPACE.name)


def run(arguments: argparse.Namespace) -> None:
    from ...checking.report import check_source  # numba takes a while to import

    given = {name: vars(arguments)[name] for name in (OCIO.name, INPUT_SPACE.name)}
    look = Look().changed({name: value for name, value in given.items() if value is not None})
    asked = options.read(PipelineOptions(), arguments, look)
    found = sources.find(arguments.sources, whole_sequence=False, cut=asked.input_options.cut)
    findings = []
    with contextlib.suppress(BrokenPipeError):  # The status still tells of what was found.
        for source, name in zip(found, names_of(found), strict=True):
            rows = check_source(source, name, asked, terminal.progress_bar)
            findings += rows
            if not arguments.json:
                print(escaped(name) if rows else f"{escaped(name)}: nothing found")
                terminal.print_columns(_lines(rows), indent="  ")
        if arguments.json:
            terminal.print_json({"findings": findings})
    if findings:
        faulty = len({each["source"] for each in findings})
        where = f" in {faulty} of {len(found)} sources" if len(found) > 1 else ""
        raise Error(f"found {counted(len(findings), 'fault')}{where}")


def _lines(rows: list[dict[str, Any]]) -> list[tuple[str, str, str]]:
    """Adjoining frames with one kind of fault share the first one's line."""
    lines: list[dict[str, Any]] = []
    latest: dict[str, dict[str, Any]] = {}
    for row in rows:
        line = latest.get(row["kind"])
        if line and line["last"] + 1 == row["frame"] and row["kind"] not in ("pop", "size"):
            line["last"] = row["last"]
        else:
            lines.append(dict(row))
            latest[row["kind"]] = lines[-1]
    return [(_frames(each["frame"], each["last"]), each["kind"], each["text"]) for each in lines]


def _frames(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"
