"""Finds the sources of an export, and gives each its own output."""

import contextlib
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from .. import sources
from ..base import files, notices
from ..base.addresses import masked
from ..base.errors import Error, UsageError
from ..base.files import distinguishing_parts
from ..model.clip import Clip
from ..sources import Source
from ..sources.discovery.numbering import group_files
from ..sources.discovery.remote import RemoteSource
from ..sources.discovery.search import Name, find_one
from ..sources.discovery.source import is_movie
from .guard import folded
from .naming import NAME, OutputName, source_name, with_folders
from .request import ExportRequest


@dataclass(frozen=True)
class BatchItem:
    source: Source | Clip  # A clip is its caller's to close.
    label: str  # for messages
    out: OutputName
    title: str | None  # for the burn-in, if its own name is another's too


def output_for(names: Sequence[Name], path: Path) -> OutputName:
    """A folder is no output, and the advice for one depends on the sources."""
    found: list[Source] = []
    if not path.suffix:
        with contextlib.suppress(Error):
            found = sources.find(names, whole_sequence=False)
    movies = sum(
        isinstance(each, RemoteSource) or is_movie(each.folder / each.group.names[0])
        for each in found
    )
    if not (movies or len(found) > 1):
        return OutputName.parse(path)
    are_stills = not movies and all(len(each.group.names) == 1 for each in found)
    return OutputName.parse(path, example=f"{NAME}.jpg" if are_stills else f"{NAME}.mp4")


def find_sources(
    names: Sequence[Name], out: OutputName, *, cut: bool = False
) -> tuple[list[Source], dict[str, Error]]:
    """The sources, and why each of the other names gives none."""
    if cut:
        return sources.find(names, whole_sequence=False, cut=True), {}
    if not out.takes_name:
        otherwise = f"put {NAME} in the output to export them all, or "
        return [find_one(names, whole_sequence=False, otherwise=otherwise)], {}
    unfound = {}
    # Files are looked up together, since a shell's * lists a sequence's one by one.
    for name in (each for each in names if len(names) > 1 and not os.path.isfile(each)):  # noqa: PTH113
        try:
            sources.find([name], whole_sequence=False)
        except Error as error:
            unfound[name] = error
    good = [name for name in names if name not in unfound]
    found = sources.find(good, whole_sequence=False) if good or not unfound else []
    once = {(each.folder.resolve(), each.group.names): each for each in found}
    return list(once.values()), {masked(os.fspath(name)): why for name, why in unfound.items()}


def batch_items(given: Sequence[Source | Clip], request: ExportRequest) -> list[BatchItem]:
    """Raises if two would share an output."""
    out = request.out
    if len(given) > 1 and not out.takes_name:
        raise UsageError(f"{out.path}: {len(given)} clips cannot share it; put {NAME} in its name")
    if out.takes_name and not (out.is_video or out.is_lut or out.pattern or request.selection):
        given = [still for each in given for still in _stills(each, out)]
    items: dict[str, BatchItem] = {}
    for item in _items(given, out):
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
    if isinstance(source, Clip) or len(source.group.names) == 1 or len(source.parts()) > 1:
        yield source
        return
    notices.inform(
        "each file is tone mapped alone, as a still; for a sequence, write "
        f"{out.path.with_stem(f'{out.path.stem}.####')}",
        source.folder / source.name,
    )
    yield from (Source(source.folder, group_files([name])[0]) for name in source.group.names)


def _items(given: Sequence[Source | Clip], out: OutputName) -> Iterator[BatchItem]:
    """Sources of one name, as versions of a shot are, take in the folders that tell them apart."""
    folders, names = [*map(_folder, given)], [*map(_name, given)]
    namesakes = defaultdict(list)
    for place, name in enumerate(names):
        namesakes[folded(name)].append(place)
    telling: dict[int, tuple[str, ...]] = {}
    for places in namesakes.values():
        if len({folders[at].resolve() for at in places}) > 1:
            telling.update(
                zip(places, distinguishing_parts([folders[at] for at in places]), strict=True)
            )
    for place, (source, folder, name) in enumerate(zip(given, folders, names, strict=True)):
        parts = telling.get(place, ())
        title = "/".join([*parts, source.name]) if parts else None
        own = out.for_source(with_folders(name, parts))
        yield BatchItem(source, str(folder / source.name), own, title)


def _folder(source: Source | Clip) -> Path:
    if isinstance(source, Source):
        return source.folder
    return paths[0].parent if (paths := source.files()) else Path()


def _name(source: Source | Clip) -> str:
    count = len(source.group.names if isinstance(source, Source) else source.files())
    return source_name(source.name, _folder(source), is_sequence=count > 1)
