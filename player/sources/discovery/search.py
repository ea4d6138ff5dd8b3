"""From the names that the user typed to a playlist of sources."""

import contextlib
import functools
import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from importlib import resources
from pathlib import Path

from ...base.errors import Error, UsageError, hint
from ...model.clip import Clip
from ...model.input_options import InputOptions
from .. import images
from . import patterns
from .listing import Listing
from .numbering import Run, natural_order, run_for, runs_in, split_suffix
from .sequence import Watch
from .source import MOVIE_SUFFIXES, VIDEO_SIGNATURE, Source, is_movie

Name = str | os.PathLike[str]

_PREVIEW_SUFFIXES = (".jpg", ".jpeg", ".png")
_SOURCES_NAMED = 8  # in a message


def find(names: Sequence[Name], *, whole_sequence: bool) -> list[Source]:
    """A playlist, never empty. With `whole_sequence`, one numbered file means all of them."""
    if not names or not all(map(os.fspath, names)):
        raise UsageError("no source is named; give a file, a folder or a pattern")
    texts = dict.fromkeys(map(_local, names))
    found: list[tuple[int, Source]] = []  # each with its place among the names
    files: defaultdict[str, dict[str, int]] = defaultdict(dict)  # each one's place, by folder
    # os.path, because a shell may list very many files, and it never raises for an odd name.
    for place, text in enumerate(texts):
        if os.path.isdir(text):  # noqa: PTH112
            found += ((place, source) for source in _in_folder(Path(text)))
        elif os.path.lexists(text):
            folder, name = os.path.split(text)
            files[folder][name] = place
        else:
            found += ((place, source) for source in _by_pattern(Path(text)))
    for folder, places in files.items():
        for run in _named_runs(Path(folder), list(places)):
            source = Source(Path(folder), run)
            if whole_sequence and len(texts) == 1:
                source = _with_siblings(source)
            found.append((places[run.names[0]], source))
    return [source for _, source in sorted(found, key=lambda entry: entry[0])]


def open_one(names: Sequence[Name], options: InputOptions) -> Clip:
    """Open what the names mean, which must be one clip. A numbered file is that file alone."""
    first, *others = sources = find(names, whole_sequence=False)
    if not others:
        return first.open(options)
    listed = ", ".join(str(each.folder / each.name) for each in sources[:_SOURCES_NAMED])
    more = ", …" if len(sources) > _SOURCES_NAMED else ""
    raise Error(f"there are {len(sources)} clips here; name one of them: {listed}{more}")


def demo() -> Source:
    folder = Path(str(resources.files("hdrplay.media") / "__init__.py")).parent
    return replace(_in_folder(folder)[0], watch=None, title="demo")


def _local(name: Name) -> str:
    text = os.fspath(name)
    if "://" in text and not os.path.lexists(text):
        raise Error(f"{text}: only local files can be opened; download it first")
    # A quoted pattern keeps its tilde from the shell.
    expand = text.startswith("~") and not os.path.lexists(text)
    return os.path.expanduser(text) if expand else text  # noqa: PTH111 (never raises)


def _in_folder(folder: Path) -> list[Source]:
    listing = Listing.of(folder)
    runs = _worthwhile_runs(folder, [name for name in listing.names if name[0] != "."])
    if not runs:
        raise Error(f"{folder}: there are no pictures or videos in it; name the folder with them")
    return [Source(folder, run, _watching(listing, run)) for run in runs]


def _by_pattern(path: Path) -> list[Source]:
    folder, placeholders = path.parent, patterns.placeholders(path.name)
    if not os.path.isdir(folder):  # noqa: PTH112
        raise Error(f"{path}: there is no such folder as {folder}; check the path")
    listing = Listing.of(folder)
    for pattern in placeholders:
        if run := run_for(pattern, listing.names):
            return [Source(folder, run, Watch(listing, functools.partial(run_for, pattern)))]
    if patterns.has_wildcard(path.name):
        runs = _worthwhile_runs(folder, patterns.matching(path.name, listing.names))
        if runs:
            return [Source(folder, run, _watching(listing, run, path.name)) for run in runs]
    is_pattern = placeholders or patterns.has_wildcard(path.name)
    problem = "no file fits this pattern" if is_pattern else "there is no such file"
    raise Error(f"{path}: {problem}; {_suggestion(path.name, listing, bool(is_pattern))}")


def _suggestion(name: str, listing: Listing, is_pattern: bool) -> str:
    known = _with_suffix(listing.names, images.suffixes() | MOVIE_SUFFIXES)
    titles = [run.title for run in runs_in(known)]
    nearest = hint(name, titles) if titles else ""
    worth_saying = nearest.endswith("?") or (is_pattern and 0 < len(titles) <= _SOURCES_NAMED)
    return nearest if worth_saying else "check the name"


def _with_siblings(source: Source) -> Source:
    """A file's whole sequence, to open at that file."""
    if source.run.pattern is None or is_movie(source.folder / source.name):
        return source
    try:
        listing = Listing.of(source.folder)
    except Error:  # A file may be readable in a folder that is not.
        return source
    watch = _watching(listing, source.run)
    run = watch.select(listing.names) if watch else None
    return Source(source.folder, run, watch, start=source.name) if run else source


def _watching(listing: Listing, run: Run, wildcards: str | None = None) -> Watch | None:
    """Follow a run: it goes on as whichever run later shares the most files with it."""
    if run.pattern is None:
        return None
    suffixes = images.suffixes() | {split_suffix(run.names[0])[1].lower()}

    def select(names: Collection[str]) -> Run | None:
        if wildcards:
            names = patterns.matching(wildcards, names)
        known = set(run.names)

        def kinship(other: Run) -> tuple[int, bool]:
            return len(known.intersection(other.names)), other.pattern == run.pattern

        runs = runs_in(_with_suffix(names, suffixes))
        return max((other for other in runs if any(kinship(other))), key=kinship, default=None)

    return Watch(listing, select)


def _named_runs(folder: Path, names: list[str]) -> list[Run]:
    """The runs in a list of files. A shell's `*` brings notes along, which are passed over."""
    if len(names) == 1:
        return runs_in(names)
    names = [name for name in names if not name.startswith("._")] or names
    stills = _with_suffix(names, images.suffixes())
    movies = _with_suffix(names, MOVIE_SUFFIXES)
    others = set(names).difference(stills, movies)
    runs = _without_thumbnails(runs_in(stills)) + _singly(movies) + _by_content(folder, others)
    return runs or _singly(names)


def _worthwhile_runs(folder: Path, names: list[str]) -> list[Run]:
    """The runs in a folder, less what only accompanies a sequence: posters and previews."""
    runs = _without_thumbnails(runs_in(_with_suffix(names, images.suffixes())))
    sequences = [run for run in runs if len(run.names) > 1]
    if sequences:
        runs = [run for run in runs if len(run.names) > 1 or not _is_preview(run)]
    if all(map(_is_preview, sequences)):
        runs += _singly(_with_suffix(names, MOVIE_SUFFIXES))
    return sorted(runs or _by_content(folder, names), key=lambda run: natural_order(run.title))


def _by_content(folder: Path, names: Collection[str]) -> list[Run]:
    """The pictures and movies among files whose extensions say nothing."""
    runs = []
    for run in runs_in(names):
        with contextlib.suppress(Error):
            head = images.head_of(folder / run.names[0])
            if images.recognise(head):
                runs.append(run)
            elif VIDEO_SIGNATURE.match(head):
                runs += _singly(run.names)
    return runs


def _without_thumbnails(runs: list[Run]) -> list[Run]:
    return [run for run in runs if not (_is_preview(run) and "thumb" in run.title.lower())] or runs


def _is_preview(run: Run) -> bool:
    return run.names[0].lower().endswith(_PREVIEW_SUFFIXES)


def _singly(names: Iterable[str]) -> list[Run]:
    return [Run((name,), (0,)) for name in names]


def _with_suffix(names: Iterable[str], suffixes: Collection[str]) -> list[str]:
    if "" in suffixes:
        return [name for name in names if split_suffix(name)[1].lower() in suffixes]
    endings = tuple(suffixes)  # the same, several times quicker
    return [name for name in names if name.lower().endswith(endings)]
