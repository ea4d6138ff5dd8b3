"""Versions of a source, found from `v001` in its path."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from ...base.errors import Error
from ...model.clip import Clip
from ..network.location import address_of
from .listing import Listing
from .numbering import FileGroup, group_files
from .patterns import Pattern
from .remote import RemoteSource
from .source import Source, fitting

PREVIOUS = "previous"  # as a source to compare with

# Not within a word, though sh010v002 and compV2 count.
_VERSION = re.compile(r"(?:(?<![A-Za-z])(?i:v|ver|version)|(?<=[a-z])V)([0-9]{1,9})(?![0-9])")
_DEPTH = 3  # folders
_FRAME = "\0"  # stands for the frame number in a name, which cannot hold it


def means_previous(name: object) -> bool:
    """A path that exists wins."""
    return isinstance(name, str) and name == PREVIOUS and not os.path.lexists(name)


def version_in(text: str) -> str:
    """The last one, as it is written: "v002". Empty if there is none."""
    return "".join([found[0] for found in _VERSION.finditer(text)][-1:])


def version_of(source: Source) -> str:
    """From its name or the folders just above it."""
    return version_in("/".join([*source.folder.parts[-_DEPTH:], source.name]))


def with_version(text: str, version: str) -> str:
    """It takes the place of the last one there, or else follows."""
    if not (version and (own := version_in(text))):
        return f"{text} {version}".strip()
    before, _, after = text.rpartition(own)
    return before + version + after


def source_of(clip: Clip) -> Source | None:
    """What would open its files again."""
    if not (paths := clip.files()):
        return None
    if address := address_of(paths[0]):
        return RemoteSource.at(address)
    groups = group_files([each.name for each in paths])
    group = max(groups, key=lambda each: len(each.names))
    start = paths[min(clip.start_index, len(paths) - 1)].name
    return Source(paths[0].parent, group, start=start)


def neighbour(source: Source, by: int) -> Source:
    """The nearest later (1) or earlier (−1) version that is on disk. Raises Error if none is."""
    name, way = _name_of(source), "later" if by > 0 else "earlier"
    shown = source.folder / source.name
    if isinstance(source, RemoteSource):
        raise Error("versions are not looked for on a server; name the other", source=shown)
    # The working folder may hold the version, or a link such as `latest` lead to it.
    for folder in (source.folder, source.folder.absolute(), source.folder.resolve()):
        if version := version_in(str(folder / name)):
            break
    else:
        raise Error("its path has no version such as v001; name the other source", source=shown)
    parts, own = (folder / name).parts, int(version.lower().lstrip("version"))
    offered = {number for number in _numbers_beside(parts, own) if (number - own) * by > 0}
    for number in sorted(offered, reverse=by < 0):
        with contextlib.suppress(Error):
            if found := _at_version(parts, own, number, source):
                return found
    raise Error(f"there is no {way} version than {version}", source=shown)


def _name_of(source: Source) -> str:
    """Stills that differ only in their versions pass for a sequence, and are taken one by one."""
    pattern, names = source.group.pattern, source.group.names
    if pattern is None or (len(names) == 1 and not source.rescan):
        return names[0]
    if (found := [*_VERSION.finditer(f"{pattern.before}0")]) and found[-1].end() > len(
        pattern.before
    ):
        return source.start or names[-1]
    return f"{pattern.before}{_FRAME}{pattern.after}"


def _fitter(part: str, own: int) -> re.Pattern[str] | None:
    """It matches the part at any version and padding. None if the part lacks this version."""
    pieces, at = list[str](), 0
    for found in _VERSION.finditer(part):
        if int(found[1]) == own:
            number = "0*(?P=number)" if pieces else "0*(?P<number>[0-9]+)"
            pieces += [re.escape(part[at : found.start(1)]), number]
            at = found.end()
    if not pieces:
        return None
    expression = "".join(pieces) + re.escape(part[at:])
    return re.compile(expression.replace(_FRAME, "(?P<frame>-?[0-9]+)"), re.IGNORECASE)


def _matches(folder: Path, fitter: re.Pattern[str]) -> Iterator[re.Match[str]]:
    with contextlib.suppress(OSError):
        yield from filter(None, map(fitter.fullmatch, sorted(os.listdir(folder))))  # noqa: PTH208


def _numbers_beside(parts: tuple[str, ...], own: int) -> Iterator[int]:
    for at, part in enumerate(parts):
        if fitter := _fitter(part, own):
            yield from (int(found["number"]) for found in _matches(Path(*parts[:at]), fitter))


def _at_version(parts: tuple[str, ...], own: int, number: int, like: Source) -> Source | None:
    """The last part with the version must change. One before it stays if it has no other."""
    fitters = [_fitter(part, own) for part in parts]
    last = max(at for at, fitter in enumerate(fitters) if fitter)
    path = Path()
    for at, (part, fitter) in enumerate(zip(parts, fitters, strict=True)):
        fits = _matches(path, fitter) if fitter else ()
        if found := next((each for each in fits if int(each["number"]) == number), None):
            part = found[0]
            if "frame" in found.groupdict():
                part = part[: found.start("frame")] + _FRAME + part[found.end("frame") :]
        elif at == last:
            return None
        path /= part
    before, has_frame, after = path.name.partition(_FRAME)
    if has_frame and (pattern := like.group.pattern):
        return fitting(
            Listing.of(path.parent), Pattern(before, pattern.padding, after), like.ranges
        )
    return Source(path.parent, FileGroup((path.name,), (0,))) if path.is_file() else None
