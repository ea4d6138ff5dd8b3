"""Resolves the user's paths, patterns, addresses and lists to a playlist of sources."""

import contextlib
import functools
import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from importlib import resources
from pathlib import Path

from ...base import notices
from ...base.addresses import Address, is_address, scheme_of
from ...base.errors import Error, UsageError, did_you_mean
from ...base.text import listed
from ...model.clip import Clip
from ...model.input_options import InputOptions
from .. import images
from ..cut.otio import is_timeline
from ..network.location import address_of
from ..video import kinds
from . import lists, patterns
from .cuts import TimelineSource, joined
from .listing import Listing
from .numbering import FileGroup, group_files, natural_order, split_suffix
from .remote import RemoteSource
from .sequence import Rescan
from .source import MOVIE_SUFFIXES, Source, by_placeholder, is_movie

Name = str | os.PathLike[str]

_PREVIEW_SUFFIXES = (
    ".jpg",
    ".jpeg",
    ".png",
    ".avif",
    ".heic",
    ".heif",
    ".hif",
    ".jxl",
    ".jxr",
    ".webp",
)
_SOURCES_NAMED = 8  # in a message


def find(names: Sequence[Name], *, whole_sequence: bool, cut: bool = False) -> list[Source]:
    """A playlist, never empty. With `whole_sequence`, one numbered file means all of them."""
    if cut and names:
        runs = _without_repeats(names)
        whole = whole_sequence and len(names) == 1
        return [joined([source for run in runs for source in find(run, whole_sequence=whole)])]
    if not names or not all(map(os.fspath, names)):
        raise UsageError("no source is named; give a file, a folder or a pattern")
    texts = dict.fromkeys(map(_meaning, names))
    items: list[tuple[int, Source]] = []  # of lists
    found: list[tuple[int, Source]] = []  # each with its place among the names
    files: defaultdict[str, dict[str, int]] = defaultdict(dict)  # each one's place, by folder
    # os.path, because a shell may list very many files, and it never raises for an odd name.
    for place, text in enumerate(texts):
        if isinstance(text, Address) and lists.is_fetched_list(text):
            items += ((place, source) for source in _in_list(text, lists.fetched_items(text)))
        elif isinstance(text, Address):
            found.append((place, RemoteSource.at(text)))
        elif lists.is_list(text) and os.path.isfile(text):  # noqa: PTH113
            items += ((place, source) for source in _in_list(text, lists.local_items(Path(text))))
        elif is_timeline(text):
            found.append((place, TimelineSource.at(Path(text))))
        elif os.path.isdir(text):  # noqa: PTH112
            found += ((place, source) for source in _in_folder(Path(text)))
        elif os.path.lexists(text):
            folder, name = os.path.split(text)
            files[folder][name] = place
        else:
            found += ((place, source) for source in _by_pattern(Path(text)))
    for folder, places in files.items():
        for group in _named_groups(Path(folder), list(places)):
            source = Source(Path(folder), group)
            if whole_sequence and len(texts) == 1:
                source = _with_siblings(source)
            found.append((places[group.names[0]], source))
    if items:  # A shell's * names both a list and its items.
        named = {(source.folder, source.name) for _, source in found}
        found += (each for each in items if (each[1].folder, each[1].name) not in named)
    return [source for _, source in sorted(found, key=lambda entry: entry[0])]


def open_one(names: Sequence[Name], options: InputOptions) -> Clip:
    """Open what the names mean, which must be one clip. A numbered file is that file alone."""
    return find_one(names, whole_sequence=False, cut=options.cut).open(options)


def find_one(
    names: Sequence[Name], *, whole_sequence: bool, otherwise: str = "", cut: bool = False
) -> Source:
    """`otherwise` starts the remedy for there being several."""
    first, *others = sources = find(names, whole_sequence=whole_sequence, cut=cut)
    if not others:
        return first
    paths = listed([str(each.folder / each.name) for each in sources])
    if len(names) > 1:
        raise Error(f"{len(sources)} clips are named; {otherwise}name only one: {paths}")
    raise Error(f"there are {len(sources)} clips here; {otherwise}name one of them: {paths}")


def demo() -> Source:
    folder = Path(str(resources.files("hdrplay.media") / "__init__.py")).parent
    return replace(_in_folder(folder)[0], rescan=None, title="demo")


def _without_repeats(names: Sequence[Name]) -> list[list[Name]]:
    """A playlist drops a name that comes again, but a cut may go back to a shot."""
    runs: list[dict[Name, None]] = [{}]
    for name in names:
        if name in runs[-1]:
            runs.append({})
        runs[-1][name] = None
    return [[*run] for run in runs]


def _in_list(name: object, items: Iterator[str | Address]) -> list[Source]:
    """An item that is missing, or is another list, gets a notice."""
    found: list[Source] = []
    for item in items:
        try:
            meant = item if isinstance(item, Address) else _meaning(item)
            if lists.is_list(meant.path if isinstance(meant, Address) else meant):
                raise Error("a list within a list is not followed; open it by itself", source=meant)
            if isinstance(meant, Address):
                found.append(RemoteSource.at(meant))
            else:
                found += find([meant], whole_sequence=False)
        except Error as error:
            notices.warn(str(error), name)
    if not found:
        raise Error("it lists nothing that can be played; check its items", source=name)
    return found


def _meaning(name: Name) -> str | Address:
    if address := address_of(name):
        return address
    text = os.fspath(name)
    if is_address(text):
        return Address.typed(text)
    if scheme_of(text) == "file":
        return lists.path_in(text)
    if scheme_of(text) and not os.path.lexists(text):
        problem = "only local files, http:// and https:// can be opened; mount or download it first"
        raise Error(problem, source=Address.parse(text))
    # A quoted pattern keeps its tilde from the shell.
    expand = text.startswith("~") and not os.path.lexists(text)
    return os.path.expanduser(text) if expand else text  # noqa: PTH111 (never raises)


def directly_in(folder: Path) -> list[Source]:
    listing = Listing.of(folder)
    groups = _playable_groups(folder, [name for name in listing.names if name[0] != "."])
    return [Source(folder, group, _rescan_for(listing, group)) for group in groups]


def _in_folder(folder: Path) -> list[Source]:
    """Its own clips or, if it has none, those of its subfolders."""
    found = directly_in(folder)
    for name in () if found else sorted(os.listdir(folder), key=natural_order):  # noqa: PTH208
        if name[0] != "." and os.path.isdir(folder / name):  # noqa: PTH112
            with contextlib.suppress(Error):
                found += directly_in(folder / name)
    if not found:
        raise Error(f"{folder}: there are no pictures or videos in it; name the folder with them")
    return found


def _by_pattern(path: Path) -> list[Source]:
    folder, placeholders = path.parent, patterns.placeholders(path.name)
    if not os.path.isdir(folder):  # noqa: PTH112
        remedy = other_versions(folder) or "check the path"
        raise Error(f"{path}: there is no such folder as {folder}; {remedy}")
    listing = Listing.of(folder)
    if source := by_placeholder(listing, path.name):
        return [source]
    if patterns.has_wildcard(path.name):
        groups = _playable_groups(folder, patterns.matching(path.name, listing.names))
        if groups:
            return [Source(folder, each, _rescan_for(listing, each, path.name)) for each in groups]
    is_pattern = placeholders or patterns.has_wildcard(path.name)
    if not is_pattern and (remedy := other_versions(path)):
        raise Error(f"{path}: there is no such folder; {remedy}")
    problem = "no file fits this pattern" if is_pattern else "there is no such file"
    raise Error(f"{path}: {problem}; {_suggestion(path, listing, bool(is_pattern))}")


def other_versions(folder: Path) -> str:
    """Names the folders beside a missing one that differ only in their numbers, if any do."""
    beside = next(os.walk(folder.parent), ("", [], []))[1]
    unnumbered = functools.partial(re.sub, r"\d+", "0")
    alike = [name for name in beside if unnumbered(name) == unnumbered(folder.name)]
    latest = sorted(alike, key=natural_order)[-_SOURCES_NAMED:]
    more = "…, " if len(alike) > len(latest) else ""
    return f"choose from {more}{', '.join(latest)}" if alike else ""


def _suggestion(path: Path, listing: Listing, is_pattern: bool) -> str:
    known = _with_suffix(listing.names, images.suffixes() | MOVIE_SUFFIXES)
    titles = [group.title for group in group_files(known)]
    folders = [] if is_pattern else next(os.walk(path.parent), ("", [], []))[1]
    if guess := did_you_mean(path.name, [*titles, *folders]):
        return guess
    is_few = is_pattern and 0 < len(titles) <= _SOURCES_NAMED
    return f"choose from {', '.join(sorted(titles))}" if is_few else "check the name"


def _with_siblings(source: Source) -> Source:
    """A file's whole sequence, to open at that file."""
    if source.group.pattern is None or is_movie(source.folder / source.name):
        return source
    try:
        listing = Listing.of(source.folder)
    except Error:  # A file may be readable in a folder that is not.
        return source
    name, typed = source.name, os.path.normcase(source.name)
    if name not in listing.names:  # On Windows it may have been typed in another case.
        name = next((each for each in listing.names if os.path.normcase(each) == typed), name)
    rescan = _rescan_for(listing, group_files([name])[0])
    group = rescan.select(listing.names) if rescan else None
    return Source(source.folder, group, rescan, start=name) if group else source


def _rescan_for(listing: Listing, group: FileGroup, wildcards: str | None = None) -> Rescan | None:
    """Track a sequence: after a rescan it is the group that shares the most files with it."""
    if group.pattern is None:
        return None
    suffixes = images.suffixes() | {split_suffix(group.names[0])[1].lower()}

    def select(names: Collection[str]) -> FileGroup | None:
        if wildcards:
            names = patterns.matching(wildcards, names)
        known = set(group.names)

        def overlap(other: FileGroup) -> tuple[int, bool]:
            return len(known.intersection(other.names)), other.pattern == group.pattern

        groups = group_files(_with_suffix(names, suffixes))
        return max((other for other in groups if any(overlap(other))), key=overlap, default=None)

    return Rescan(listing, select)


def _named_groups(folder: Path, names: list[str]) -> list[FileGroup]:
    """Group files that were named one by one. Non-media files from a shell's `*` are skipped."""
    if len(names) == 1:
        return group_files(names)
    names = [name for name in names if not name.startswith("._")] or names
    stills = _with_suffix(names, images.suffixes())
    movies = _with_suffix(names, MOVIE_SUFFIXES)
    others = set(names).difference(stills, movies)
    groups = _without_thumbnails(group_files(stills)) + _singles(movies)
    return groups + _by_content(folder, others) or _singles(names)


def _playable_groups(folder: Path, names: list[str]) -> list[FileGroup]:
    """The groups in a folder, except the posters and previews that accompany a sequence."""
    groups = _without_thumbnails(group_files(_with_suffix(names, images.suffixes())))
    sequences = [group for group in groups if len(group.names) > 1]
    if sequences:
        groups = [group for group in groups if len(group.names) > 1 or not _is_preview(group)]
    if all(map(_is_preview, sequences)):
        groups += _singles(_with_suffix(names, MOVIE_SUFFIXES))
    return sorted(groups or _by_content(folder, names), key=lambda each: natural_order(each.title))


def _by_content(folder: Path, names: Collection[str]) -> list[FileGroup]:
    """Detect images and movies by content, among files with unknown extensions."""
    groups = []
    for group in group_files(names):
        with contextlib.suppress(Error):
            head = images.head_of(folder / group.names[0])
            if images.recognise(head):
                groups.append(group)
            elif kinds.SIGNATURE.match(head):
                groups += _singles(group.names)
    return groups


def _without_thumbnails(groups: list[FileGroup]) -> list[FileGroup]:
    kept = [each for each in groups if not (_is_preview(each) and "thumb" in each.title.lower())]
    return kept or groups


def _is_preview(group: FileGroup) -> bool:
    return group.names[0].lower().endswith(_PREVIEW_SUFFIXES)


def _singles(names: Iterable[str]) -> list[FileGroup]:
    return [FileGroup((name,), (0,)) for name in names]


def _with_suffix(names: Iterable[str], suffixes: Collection[str]) -> list[str]:
    if "" in suffixes:
        return [name for name in names if split_suffix(name)[1].lower() in suffixes]
    endings = tuple(suffixes)  # the same, several times quicker
    return [name for name in names if name.lower().endswith(endings)]
