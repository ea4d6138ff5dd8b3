"""Finds the sources of an export, and gives each its own output."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from .. import sources
from ..base import files
from ..base.errors import Error, UsageError, log
from ..model.clip import Clip
from ..sources import Source
from ..sources.discovery.numbering import group_files
from ..sources.discovery.search import Name, find_one
from .guard import folded
from .naming import NAME, OutputName, source_name
from .request import ExportRequest


@dataclass(frozen=True)
class BatchItem:
    source: Source | Clip  # A clip is its caller's to close.
    label: str  # for messages
    out: OutputName


def find_sources(names: Sequence[Name], out: OutputName) -> tuple[list[Source], dict[str, Error]]:
    """The sources, and why each of the other names gives none."""
    if not out.takes_name:
        otherwise = f"put {NAME} in the output to export them all, or "
        return [find_one(names, whole_sequence=False, otherwise=otherwise)], {}
    unfound = {}
    # Files are looked up together, since a shell's * lists a sequence's one by one.
    for name in (each for each in names if len(names) > 1 and not os.path.isfile(each)):  # noqa: PTH113
        try:
            sources.find([name], whole_sequence=False)
        except Error as error:
            unfound[os.fspath(name)] = error
    good = [name for name in names if os.fspath(name) not in unfound]
    found = sources.find(good, whole_sequence=False) if good or not unfound else []
    once = {(each.folder.resolve(), each.group.names): each for each in found}
    return list(once.values()), unfound


def batch_items(given: Sequence[Source | Clip], request: ExportRequest) -> list[BatchItem]:
    """Raises if two would share an output."""
    out = request.out
    if len(given) > 1 and not out.takes_name:
        raise UsageError(f"{out.path}: {len(given)} clips cannot share it; put {NAME} in its name")
    if out.takes_name and not (out.is_video or out.pattern or request.frames):
        given = [still for each in given for still in _stills(each, out)]
    items: dict[str, BatchItem] = {}
    for item in (_item(each, out) for each in given):
        # Many disks ignore case.
        first = items.setdefault(folded(str(files.destination(item.out.path))), item)
        if first is not item:
            raise UsageError(
                f"{item.out.path}: both {first.label} and {item.label} would be written there; "
                "rename one, or export them to different folders"
            )
    return list(items.values())


def _stills(source: Source | Clip, out: OutputName) -> Iterator[Source | Clip]:
    """Photographs are numbered as a sequence's frames are. One picture each tells them apart."""
    if isinstance(source, Clip) or len(source.group.names) == 1:
        yield source
        return
    log.info(
        "%s: each file is tone mapped alone, as a still; for a sequence, write %s",
        source.folder / source.name,
        out.path.with_stem(f"{out.path.stem}.####"),
    )
    yield from (Source(source.folder, group_files([name])[0]) for name in source.group.names)


def _item(source: Source | Clip, out: OutputName) -> BatchItem:
    if isinstance(source, Source):
        folder, count = source.folder, len(source.group.names)
    else:
        paths = source.files()
        folder, count = paths[0].parent if paths else Path(), len(paths)
    name = source_name(source.name, folder, is_sequence=count > 1)
    return BatchItem(source, str(folder / source.name), out.for_source(name))
