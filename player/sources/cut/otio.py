"""Reads an OpenTimelineIO file into plain values: what shows when, and what sounds."""

import itertools
import math
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from ...base.errors import Error
from ...base.files import read_start
from ...base.text import listed
from ..limits import MAX_FRAMES

SUFFIX = ".otio"
_MOST_BYTES = 2**28
_RATES = 0.01, 1000.0  # frames a second


class Media(NamedTuple):
    """What a clip refers to. Times are in seconds, on the media's own clock."""

    url: str  # or a path. Empty if it names none.
    rate: float
    start: float | None = None  # of its first frame
    end: float | None = None
    names: tuple[str, int, str] | None = None  # a sequence's in `url`: before, padding, after
    first_number: int | None = None  # a sequence's, at `start`


class Edit(NamedTuple):
    """A clip's place in the timeline, in seconds."""

    name: str
    media: Media
    at: float
    until: float
    start: float  # the media's time at `at`
    speed: float = 1.0


class Run(NamedTuple):
    frames: range  # of the timeline
    edit: Edit | None  # None is a gap.


@dataclass
class Timeline:
    fps: float = 24.0
    start_time: float = 0.0
    runs: list[Run] = field(default_factory=list)  # what is on top, frame by frame
    sounds: list[Edit] = field(default_factory=list)
    media: list[Media] = field(default_factory=list)  # all that it names, seen or not
    remarks: list[str] = field(default_factory=list)  # on what is not played as written


def is_timeline(name: str) -> bool:
    return name.lower().endswith(SUFFIX) and os.path.isfile(name)  # noqa: PTH113 (never raises)


def library(path: Path, otherwise: str) -> ModuleType:
    """Not every platform has it. The error is about `path`, and offers that other way out."""
    try:
        import opentimelineio
    except ImportError as error:
        problem = f"this Python has no OpenTimelineIO; install opentimelineio, or {otherwise}"
        raise Error(problem, source=path) from error
    found: ModuleType = opentimelineio
    return found


def read(path: Path) -> Timeline:
    opentimelineio = library(path, "name the shots with --cut")
    data = read_start(path, _MOST_BYTES)
    try:
        root = opentimelineio.core.deserialize_json_from_string(data.decode("utf-8-sig"))
        return _Reader(opentimelineio).timeline(root)
    except Error as error:
        raise Error(error.reason, source=path) from error
    except Exception as error:  # The library raises many kinds.
        why = re.sub(r"\s+", " ", str(error))[:120]
        raise Error(f"it is no valid timeline ({why}); export it again", source=path) from error


class _Reader:
    def __init__(self, otio: Any) -> None:
        self._otio, self._schema = otio, otio.schema
        self._result = Timeline()
        self._transitions = 0
        self._effects: dict[str, None] = {}  # the names of the items that have others than ours

    def timeline(self, root: Any) -> Timeline:
        result, schema = self._result, self._schema
        if isinstance(root, schema.SerializableCollection) and len(root):
            if len(root) > 1:
                result.remarks.append(f"only the first of its {len(root)} timelines is played")
            root = root[0]
        start = root.global_start_time if isinstance(root, schema.Timeline) else None
        top = root.tracks if isinstance(root, schema.Timeline) else root
        if not isinstance(top, self._otio.core.Item):
            raise Error("it holds no timeline; export one from the editor")
        whole = top.trimmed_range()
        length = whole.duration.to_seconds()
        placed = list(self._placed(top, 0.0, length, whole.start_time.to_seconds(), False))
        seen = [(edit, rate) for edit, rate, is_sound in placed if not is_sound]
        if not seen:
            raise Error("it has no clip on a video track; export it again with some")
        # A start of 0 is often left at the library's default rate of 1.
        result.fps = start.rate if start is not None and start.rate > 1 else seen[0][1]
        if not (
            _RATES[0] <= result.fps <= _RATES[1] and 1 <= round(length * result.fps) <= MAX_FRAMES
        ):
            limits = f"1 to {MAX_FRAMES:,} frames, at up to {_RATES[1]:g} fps"
            raise Error(f"it lasts {length:g} s at {result.fps:g} fps; a cut may have {limits}")
        result.start_time = max(start.to_seconds(), 0.0) if start is not None else 0.0
        result.runs = _topmost([edit for edit, _ in seen], round(length * result.fps), result.fps)
        result.sounds = [edit for edit, _, is_sound in placed if is_sound]
        clips = [top] if isinstance(top, schema.Clip) else top.find_clips()
        references = (each for clip in clips for each in clip.media_references().values())
        result.media = [self._media(each, result.fps) for each in references]
        if self._transitions:
            result.remarks.append(f"its transitions ({self._transitions}) are played as plain cuts")
        if self._effects:
            result.remarks.append(f"the effects on {listed([*self._effects])} are left out")
        return result

    def _placed(
        self, item: Any, at: float, until: float, own: float, is_sound: bool
    ) -> Iterator[tuple[Edit, float, bool]]:
        """Each clip with its rate, the lowest track first. `own` is the item's time at `at`."""
        schema, is_clip = self._schema, isinstance(item, self._schema.Clip)
        if not item.enabled or until <= at:
            return
        effects = [each for each in item.effects if getattr(each, "enabled", True)]
        warps = [each for each in effects if is_clip and isinstance(each, schema.LinearTimeWarp)]
        if len(warps) < len(effects):
            self._effects[item.name or "a clip"] = None
        if is_clip:
            speed, trim = math.prod(each.time_scalar for each in warps), item.trimmed_range()
            first, rate = trim.start_time.to_seconds(), trim.duration.rate
            media = self._media(item.media_reference, rate)
            yield (
                Edit(item.name, media, at, until, first + (own - first) * speed, speed),
                rate,
                is_sound,
            )
        elif isinstance(item, self._otio.core.Composition):
            is_track, start = isinstance(item, schema.Track), 0.0
            is_sound = is_sound or (is_track and item.kind == schema.TrackKind.Audio)
            for child in item:
                if isinstance(child, schema.Transition):
                    self._transitions += 1
                    continue
                trim = child.trimmed_range()
                begins, duration = at + start - own, trim.duration.to_seconds()
                inner = trim.start_time.to_seconds() + max(at - begins, 0)
                ends = min(begins + duration, until)
                yield from self._placed(child, max(begins, at), ends, inner, is_sound)
                start += duration if is_track else 0

    def _media(self, reference: Any, rate: float) -> Media:
        media = Media(getattr(reference, "target_url", ""), rate)
        if (available := getattr(reference, "available_range", None)) is not None:
            start, end = available.start_time, available.end_time_exclusive()
            media = Media(media.url, available.duration.rate, start.to_seconds(), end.to_seconds())
        if not isinstance(reference, self._schema.ImageSequenceReference):
            return media
        return media._replace(
            url=reference.target_url_base or ".",
            rate=reference.rate if reference.rate > 1 else media.rate,
            names=(reference.name_prefix, reference.frame_zero_padding, reference.name_suffix),
            first_number=reference.start_frame,
        )


def _topmost(edits: list[Edit], length: int, fps: float) -> list[Run]:
    """A later edit covers an earlier one."""
    owners = np.full(length, -1)
    for place, edit in enumerate(edits):
        owners[round(edit.at * fps) : round(edit.until * fps)] = place
    edges = [0, *(np.flatnonzero(np.diff(owners)) + 1).tolist(), length]
    return [
        Run(range(first, stop), edits[owners[first]] if owners[first] >= 0 else None)
        for first, stop in itertools.pairwise(edges)
    ]
