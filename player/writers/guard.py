"""The one check that keeps every output off every input, however their names are spelt."""

import functools
import itertools
import os
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import Error
from ..base.files import file_key, source_error, was_read
from ..model.clip import Clip
from ..sources import Source, images
from ..sources.discovery.numbering import FileGroup, group_files, split_suffix
from ..sources.subtitles.files import FORMATS, beside


@dataclass(frozen=True)
class InputFiles:
    """All that a command reads."""

    files: tuple[Path, ...] = ()  # those that are named, and may not be opened for a while
    sources: tuple[Source, ...] = ()

    def including(self, *others: Source | Clip | Path | None) -> "InputFiles":
        files, sources = [*self.files], [*self.sources]
        for other in others:
            if isinstance(other, Clip):
                sources += _sources_of(other)
                files += (each.path for each in other.sound_pieces())
            elif isinstance(other, Source):
                sources += other.parts()
            elif other:
                files.append(other)
        return InputFiles(tuple(files), tuple(sources))

    def paths(self) -> Iterator[Path]:
        yield from self.files
        for source in self.sources:
            yield from (source.folder / name for name in source.group.names)

    def refuse(self, outputs: Iterable[Path]) -> None:
        """Raise if an output would replace an input, or become a frame of a source sequence."""
        # As `files.destination`, but once for a million frames.
        real = functools.cache(lambda folder: Path(os.path.realpath(folder)))
        folders: defaultdict[Path, dict[str, Path]] = defaultdict(dict)
        for output in outputs:
            folders[real(output.parent)][output.name] = output
        for folder, named in folders.items():
            self._refuse_replacing(folder, named)
            self._refuse_joining(folder, named)

    def _refuse_replacing(self, folder: Path, named: dict[str, Path]) -> None:
        existing = {key: named[name] for name in named if (key := file_key(folder / name))}
        may_be_subtitles = any(each.suffix.lower() in FORMATS for each in existing.values())
        subtitles = self._subtitles() if may_be_subtitles else ()
        for path in itertools.chain(self.paths(), subtitles) if existing else ():
            if (key := file_key(path)) in existing:
                raise source_error(existing[key])
        for output in filter(was_read, existing.values()):
            raise source_error(output)

    def _subtitles(self) -> Iterator[Path]:
        """Those beside a film belong to it, whether or not they are shown."""
        for source in self.sources:
            if len(source.group.names) == 1:
                yield from (
                    each.info.path for each in beside(source.folder / source.group.names[0])
                )

    def _refuse_joining(self, folder: Path, named: dict[str, Path]) -> None:
        key = file_key(folder)
        for source in self.sources if key else ():
            is_sequence = source.rescan is not None or len(source.group.names) > 1
            if is_sequence and file_key(source.folder) == key:
                spelt = _as_spelt_by(source, named)
                if joining := _joining(source.group, spelt):
                    raise Error(
                        f"{named[spelt[min(joining)]]}: it would become a frame of the source "
                        f"{source.name}; choose another name or folder for the output"
                    )


NO_INPUTS = InputFiles()


def _sources_of(clip: Clip) -> list[Source]:
    names = defaultdict(list)
    for path in clip.files():
        names[path.parent].append(path.name)
    return [Source(folder, group) for folder in names for group in group_files(names[folder])]


def _joining(group: FileGroup, names: Collection[str]) -> set[str]:
    """The names that fit the sequence's pattern, or that its folder would play as part of it."""
    fitting = set(group.pattern.numbers_in(names)) if group.pattern else set()
    stills = {name for name in names if split_suffix(name)[1].lower() in images.suffixes()}
    if fitting or not stills:
        return fitting
    merged = (set(each.names) for each in group_files([*{*group.names, *stills}]))
    return {name for each in merged if not each.isdisjoint(group.names) for name in each & stills}


def _as_spelt_by(source: Source, names: Iterable[str]) -> dict[str, str]:
    """Each name under the sequence's own spelling of it, where the disk ignores case."""
    first, pattern = source.group.names[0], source.group.pattern
    key = file_key(source.folder / first)
    if pattern is None or key != file_key(source.folder / first.swapcase()):
        return {name: name for name in names}
    spellings = {folded(name): name for name in names}
    loose = pattern._replace(before=folded(pattern.before), after=folded(pattern.after))
    numbers = loose.numbers_in(spellings)
    return {
        f"{pattern.before}{numbers[each]}{pattern.after}" if each in numbers else name: name
        for each, name in spellings.items()
    }


def folded(name: str) -> str:
    """The same for two names that a disk which ignores case takes for one."""
    return unicodedata.normalize("NFD", name).casefold()
