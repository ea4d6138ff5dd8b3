"""A playlist, and the kinds of item that it holds."""

import functools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ... import sources
from ...base.addresses import masked
from ...base.errors import Error
from ...base.notices import reporting_errors
from ...model.clip import Clip
from ...model.input_options import InputOptions
from ...settings.playing import PlaylistItem
from ...sources.discovery.search import find_one
from ...sources.discovery.versions import means_previous
from .placeholder import Placeholder


@dataclass(frozen=True)
class BorrowedClip:
    """A clip that a program has opened, and that is the program's to close."""

    clip: Clip

    @property
    def name(self) -> str:
        return self.clip.name

    @property
    def arguments(self) -> tuple[str, ...]:
        return tuple(str(path.absolute()) for path in self.clip.files()) or ("SOURCE",)

    def open(self, input_options: InputOptions) -> Clip:
        return self.clip


@dataclass(frozen=True)
class NamedSource:
    """A path or a pattern that is looked up only when it is opened."""

    name: str
    whole_sequence: bool = True  # if it names one numbered file
    cut: bool = False

    @property
    def arguments(self) -> tuple[str, ...]:
        return (self.name,) if means_previous(self.name) else self._source.arguments

    def open(self, input_options: InputOptions) -> Clip:
        return self._source.open(input_options)

    @functools.cached_property
    def _source(self) -> sources.Source:
        return find_one([self.name], whole_sequence=self.whole_sequence, cut=self.cut)


def find(paths: Sequence[str | Path]) -> Sequence[PlaylistItem]:
    """The sources that these paths name. Of several, one that names none only gets a notice."""
    try:
        return sources.find(paths, whole_sequence=True)
    except Error:
        if len(paths) == 1:
            raise
    good = []
    for path in paths:
        with reporting_errors():
            sources.find([path], whole_sequence=False)
            good.append(path)
    return sources.find(good, whole_sequence=True) if good else []


def path_of(item: PlaylistItem) -> str:
    """Its name, with its folder as that was typed."""
    if isinstance(item, NamedSource):
        return masked(item.name)
    if isinstance(item, sources.Source) and not item.title:
        return str(item.folder / item.name)
    return item.name


class Playlist:
    """Items go by identity, since one source may be in it twice."""

    def __init__(self, items: Sequence[PlaylistItem]) -> None:
        self.items = list(items)
        self.index = 0
        self.requested_index = 0  # It runs ahead while an item opens.
        self._leaving: list[PlaylistItem] = []  # Each goes once it is off the screen.
        self._names: dict[str, list[PlaylistItem]] | None = None  # gathered when first needed

    def __contains__(self, item: PlaylistItem) -> bool:
        return any(each is item for each in self.items)

    @property
    def current(self) -> PlaylistItem:
        return self.items[self.index]

    def label(self, index: int) -> str:
        """Its name. Those that share one, as versions of a shot do, have their folders too."""
        item = self.items[index]
        if self._names is None:
            self._names = defaultdict(list)
            for each in self.items:
                self._names[each.name].append(each)
        if len(namesakes := self._names[item.name]) < 2:
            return item.name
        own, others = Path(path_of(item)).parts, {Path(path_of(each)).parts for each in namesakes}
        telling = (n for n in range(2, len(own)) if sum(own[-n:] == o[-n:] for o in others) == 1)
        return "/".join(own[-next(telling, len(own)) :]).replace("//", "/")

    def put(self, item: PlaylistItem, replacing: PlaylistItem | None) -> None:
        """In another's place, or else at the end."""
        kept = [item if each is replacing else each for each in self.items]
        self.items, self._names = kept if replacing else [*kept, item], None

    def remove(self, items: Sequence[PlaylistItem]) -> None:
        self._leaving += items
        self.go_to([self.current])

    def go_to(self, items: Sequence[PlaylistItem]) -> None:
        """To the first of these. If that is new, they all join."""
        current, leaving = items[0], {id(each) for each in self._leaving}
        self._names = None
        self.items = [
            each
            for each in (self.items if current in self else [*self.items, *items])
            if each is current or not (id(each) in leaving or isinstance(each, Placeholder))
        ]
        self._leaving = [each for each in self._leaving if each is current]
        self.index = [*map(id, self.items)].index(id(current))
