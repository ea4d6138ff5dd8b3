"""Sources that are made of others: those of `--cut`, a timeline, and their other versions."""

import contextlib
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self
from urllib.parse import unquote

from ...base import notices
from ...base.addresses import scheme_of
from ...base.errors import Error
from ...base.files import distinguishing_parts, note_read
from ...base.text import counted, listed
from ...model.clip import Clip
from ...model.clip_info import ClipInfo
from ...model.input_options import InputOptions
from ...model.shots import SoundPiece
from ..cut import crowding, otio
from ..cut.clip import CutClip, Gap, Segment
from ..cut.conform import Conform
from ..wrapped import unsliced
from .listing import Listing
from .lists import path_in
from .numbering import FileGroup, split_suffix
from .patterns import Pattern
from .source import Source, by_placeholder, fitting
from .versions import neighbour, source_of, version_of, with_version

_EMPTY = ClipInfo((1920, 1080), "gap", "black")  # for a timeline whose media is all missing


def joined(sources: Sequence[Source]) -> Source:
    first, *others = sources
    title = f"cut of {len(sources)} shots"
    return CutSource(first.folder, first.group, title=title, shots=(*sources,)) if others else first


@dataclass(frozen=True)
class CutSource(Source):
    shots: tuple[Source, ...] = ()

    @property
    def arguments(self) -> tuple[str, ...]:
        return tuple(word for each in self.shots for word in each.arguments)

    def parts(self) -> Sequence[Source]:
        return [part for each in self.shots for part in each.parts()]

    def replacing(self, path: Path, new: Source) -> Source:
        return replace(self, shots=tuple(each.replacing(path, new) for each in self.shots))

    def open(self, options: InputOptions) -> Clip:
        segments: list[Segment] = []
        with crowding.explained(self.name), contextlib.ExitStack() as on_failure:
            for source, name in zip(self.shots, _shot_names(self.shots), strict=True):
                clip = on_failure.enter_context(source.open(_exact(options)))
                segments += clip.segments if isinstance(clip, CutClip) else [Segment(name, clip)]
            cut = CutClip(self.name, segments)
            on_failure.pop_all()
        return cut


@dataclass(frozen=True)
class TimelineSource(Source):
    swaps: tuple[tuple[Path, Source], ...] = ()  # a file of a source, and what takes its place

    @classmethod
    def at(cls, path: Path) -> Self:
        return cls(path.parent, FileGroup((path.name,), (0,)))

    @property
    def arguments(self) -> tuple[str, ...]:
        found = (self._found(each, swapped=False) for each in self._media())
        if any(_place(each) != _place(self._swapped(each)) for each in found if each):
            problem = "it names other versions than those shown; step back to them, or edit it"
            raise Error(problem, source=self._path)
        return super().arguments

    def parts(self) -> Sequence[Source]:
        """With the media that is hidden or switched off."""
        with contextlib.suppress(Error):  # Opening it will tell.
            media = dict.fromkeys(each._replace(start=0, end=0) for each in self._read().media)
            return [self, *filter(None, map(self._found, media))]
        return [self]

    def replacing(self, path: Path, new: Source) -> Source:
        return replace(self, swaps=(*self.swaps, (path, new)))

    def open(self, options: InputOptions) -> Clip:
        timeline = self._read()
        for remark in timeline.remarks:
            notices.warn(remark, self._path)
        with crowding.explained(self.name), contextlib.ExitStack() as on_failure:
            shots = self._opened(timeline, replace(_exact(options), fps=None), on_failure)
            like = next((clip.info for _, clip in shots if isinstance(clip, Clip)), _EMPTY)
            sound = [] if options.fps else self._sound(timeline) if timeline.sounds else None
            fps, segments = options.fps or timeline.fps, []
            for (frames, edit), (name, clip) in zip(timeline.runs, shots, strict=True):
                if edit is None or not isinstance(clip, Clip):
                    gap = Gap(like, len(frames), clip if isinstance(clip, str) else None)
                    segments.append(Segment(name, gap, fps=fps, sound=sound))
                else:
                    conform = Conform(edit, frames, timeline.fps)
                    if lacking := len(conform.outside(clip)):
                        text = f"{counted(lacking, 'frame')} of {name} lie outside {clip.name}"
                        notices.warn(f"{text}, so its nearest is held; check the trim", self._path)
                    own = sound if edit.speed == 1 else sound or []
                    segments.append(Segment(name, clip, conform.indices, fps, own, conform.outside))
                sound = sound and []  # The first segment carries all that the audio tracks have.
            cut = CutClip(self.name, segments, timeline.start_time)
            on_failure.pop_all()
        return cut

    @property
    def _path(self) -> Path:
        return self.folder / self.group.names[0]

    def _read(self) -> otio.Timeline:
        return otio.read(self._path)

    def _media(self) -> Sequence[otio.Media]:
        return self._read().media if self.swaps else ()

    def _opened(
        self, timeline: otio.Timeline, options: InputOptions, stack: contextlib.ExitStack
    ) -> list[tuple[str, Clip | str | None]]:
        """Each run's name, and its source or why it is lost. Each source is opened once."""
        clips: dict[object, Clip] = {}
        shots: list[tuple[str, Clip | str | None]] = []
        once = notices.Once()
        for _, edit in timeline.runs:
            if edit is None:
                shots.append(("gap", None))
                continue
            try:
                source = self._source(edit.media)
                if (key := (source.folder, source.group.names)) not in clips:
                    clips[key] = stack.enter_context(source.open(options))
            except Error as error:
                if crowding.is_crowded(error):
                    raise
                name = edit.name or "a clip"
                once.warn(f"{name} is black: {error}", self._path)
                shots.append((f"{name} (missing)", str(error)))
            else:
                shots.append(
                    (with_version(edit.name or _stem(source), version_of(source)), clips[key])
                )
        return shots

    def _sound(self, timeline: otio.Timeline) -> list[SoundPiece]:
        pieces, once = [], notices.Once()
        for name, media, at, until, start, speed in timeline.sounds:
            try:
                if speed != 1:
                    raise Error("its speed is changed; render that in the editor")
                source = self._source(media, swapped=False)
                note_read(path := source.folder / source.group.names[0])
                pieces.append(SoundPiece(path, start - (media.start or 0.0), at, until - at))
            except Error as error:
                once.warn(f"{name or 'a clip'} is silent: {error}", self._path)
        return pieces

    def _found(self, media: otio.Media, *, swapped: bool = True) -> Source | None:
        with contextlib.suppress(Error):
            return self._source(media, swapped=swapped)
        return None

    def _source(self, media: otio.Media, *, swapped: bool = True) -> Source:
        source = _local_source(media, self.folder)
        return self._swapped(source) if swapped else source

    def _swapped(self, source: Source) -> Source:
        for path, new in self.swaps:
            source = source.replacing(path, new)
        return source


def _local_source(media: otio.Media, folder: Path) -> Source:
    """A timeline never leads to an address, nor to a list that might."""
    url = media.url
    if not url:
        raise Error("it has no media; link some in the editor")
    if scheme_of(url) == "file" or url.lower().startswith("file:"):
        url = path_in(url) if scheme_of(url) else unquote(url[len("file:") :])
    elif scheme_of(url):
        raise Error("a timeline's addresses are not opened; download it, and link it", source=url)
    spellings = dict.fromkeys([url, unquote(url), unquote(url).replace("\\", "/")])
    paths = [Path(os.path.normpath(folder.resolve() / each)) for each in spellings]
    for path in paths:
        if media.names and os.path.isdir(path):  # noqa: PTH112 (never raises)
            before, padding, after = media.names
            first = path / f"{before}0"  # The prefix may hold folders.
            pattern = Pattern(first.name[:-1], max(padding, 1), after)
            found = fitting(Listing.of(first.parent), pattern)
        elif os.path.isfile(path):  # noqa: PTH113
            found = Source(path.parent, FileGroup((path.name,), (0,)))
        elif os.path.isdir(path.parent):  # noqa: PTH112
            # Resolve writes a sequence as shot.[1001-1010].exr.
            name = re.sub(r"\[([0-9]+)-[0-9]+]", lambda run: "#" * len(run[1]), path.name)
            found = by_placeholder(Listing.of(path.parent), name)
        else:
            continue
        if found:
            return found
    wanted = paths[0] / "{0}#{2}".format(*media.names) if media.names else paths[0]
    raise Error("there is no such file; put it there, or link it again", source=wanted)


def _place(source: Source) -> Path:
    return source.folder / source.name


def _exact(options: InputOptions) -> InputOptions:
    return replace(options, may_estimate=False)


def _stem(source: Source) -> str:
    pattern = source.group.pattern
    if pattern is None or len(source.group.names) == 1:
        return split_suffix(source.name)[0]
    return pattern.stem(split_suffix(source.group.names[0])[1]) or source.folder.resolve().name


def _shot_names(sources: Sequence[Source]) -> list[str]:
    """Each with its version. Namesakes take in the folders that tell them apart."""
    stems = [*map(_stem, sources)]
    names = [
        with_version(stem, version_of(each)) for stem, each in zip(stems, sources, strict=True)
    ]
    for stem in (each for each, count in Counter(stems).items() if count > 1):
        places = [at for at, each in enumerate(stems) if each == stem]
        if len({sources[at].folder for at in places}) > 1:
            folders = distinguishing_parts([sources[at].folder for at in places])
            for at, parts in zip(places, folders, strict=True):
                names[at] = "/".join(parts if parts[-1] == stem else [*parts, stem])
    return names


def at_other_version(source: Source, shown: Clip, index: int, by: int) -> Source:
    """With the next (1) or the previous (−1) version of what that frame shows."""
    clip, own = shown.origin(index)
    if not (paths := clip.files()):
        raise Error(f"{clip.name} has no file, and so no versions")
    path = paths[clip.held(own)] if len(paths) == len(clip) else paths[0]
    part = next((each for each in source.parts() if each.holds(path)), None)
    if part is None:
        raise Error("its versions cannot be found; open the other by name", source=clip.name)
    other = neighbour(replace(part, start=path.name), by)
    notices.inform(with_version(_stem(other), version_of(other)))
    return source.replacing(path, other)


def previous_version(clip: Clip, options: InputOptions) -> Clip:
    """For a cut, each shot's, whole. A shot that has none is compared with itself."""
    if not clip.shots():
        clip = unsliced(clip)
        if not (source := source_of(clip)):
            raise Error("it has no file, and so no versions; give the other", source=clip.name)
        return neighbour(source, -1).open(options)
    with crowding.explained(clip.name), contextlib.ExitStack() as on_failure:
        alone: list[str] = []
        segments = [*_previous_shots(clip, _exact(options), alone, on_failure)]
        if len(alone) == sum(not isinstance(each.clip, Gap) for each in segments):
            raise Error("no shot has an earlier version; name the other source", source=clip.name)
        if alone:
            notices.warn(f"B is the same as A where there is no earlier version: {listed(alone)}")
        cut = CutClip(f"{clip.name}, previous versions", segments)
        on_failure.pop_all()
    return cut


def _previous_shots(
    cut: Clip, options: InputOptions, alone: list[str], stack: contextlib.ExitStack
) -> Iterator[Segment]:
    for indices, name in cut.shots():
        clip = cut.origin(indices[0])[0]
        if not (source := source_of(clip)):
            yield Segment(name, Gap(clip.info, len(clip)))
            continue
        try:
            source = neighbour(source, -1)
        except Error:
            alone.append(name)
        earlier = stack.enter_context(source.open(options))
        yield Segment(with_version(name, version_of(source)), earlier)
