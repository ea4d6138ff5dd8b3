"""From a clip's records to its findings."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ..model.clip import Clip
from .blacks import blacks
from .findings import KINDS, Finding
from .fireflies import fireflies
from .pops import pops
from .records import Record
from .repeats import repeats


def judge(clip: Clip, records: Sequence[Record]) -> list[Finding]:
    """In order of frame. The records are of adjoining frames."""
    found: list[Finding] = []
    for shot, own in itertools.groupby(records, lambda each: clip.shot_at(each.index)):
        listed = list(_without_stand_ins(clip, own))
        is_whole = len(listed) == (len(shot.indices) if shot else clip.known_length())
        found += [fault for record in listed for fault in record.faults]
        found += _in_shot(clip, listed, is_whole=is_whole)
    return sorted(found, key=lambda each: (each.first, KINDS.index(each.kind)))


def _without_stand_ins(clip: Clip, records: Iterable[Record]) -> Iterator[Record]:
    """What a cut shows in place of frames that it lacks is not judged. Each run is one finding."""
    for lack, group in itertools.groupby(records, lambda each: each.size and clip.lack(each.index)):
        if not lack:
            yield from group
            continue
        first, *_ = indices = [each.index for each in group]
        yield Record(first, (Finding(first, indices[-1], "missing", lack),))
        yield from map(Record, indices[1:])


def _in_shot(clip: Clip, records: list[Record], *, is_whole: bool) -> Iterator[Finding]:
    """A clip that is no cut of several sources is all one."""
    records[0] = replace(records[0], step=None, is_copy=False)
    source = clip.origin(records[0].index)[0]
    if source.info.is_gap:
        return
    is_video = source.info.is_video
    yield from _size_changes(records)
    yield from repeats(records, is_video=is_video)
    if not source.info.data:  # Depth or a matte has no exposure, and may well be empty.
        yield from pops(records)
        yield from fireflies(records)
        yield from blacks(records, source.fps if is_video else None, is_whole=is_whole)


def _size_changes(records: Sequence[Record]) -> Iterator[Finding]:
    """From the size that it starts with, unless only the first frame has that."""
    sized = ((each.size, each.index) for each in records if each.size)
    groups = itertools.groupby(sized, lambda each: each[0])
    stretches = [(size, [index for _, index in group]) for size, group in groups]
    if len(stretches) < 2:
        return
    is_first_odd = len(stretches[0][1]) == 1 < len(stretches[1][1])
    usual = stretches[is_first_odd][0]
    for size, indices in stretches:
        if size != usual:
            text = "the size is {}×{}, not {}×{}".format(*size, *usual)
            yield Finding(indices[0], indices[-1], "size", text)
