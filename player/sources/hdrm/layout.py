"""What a packed movie stores beside its pixels: the index, frames' labels and statistics.

docs/reference/movie-file.md defines these. Files outlive programs, so version 1 must stay readable.
Every parser raises ValueError for corrupt data, and NewerVersion for a version it cannot read.
"""

import itertools
import json
import re
import struct
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any, Self, get_args

import numpy as np

from ...base.errors import NewerVersion
from ...colour.eotfs import Eotf
from ...model.stats import Stats

VERSION = 1
INDEX_NAME = "index.json"
STATS_NAME = "stats.bin"
MAX_FRAMES = 1_000_000
MAX_INDEX = 256 * MAX_FRAMES  # bytes
LABEL_REACH = 1024  # A frame's label lies within this many bytes of its start.

RECORD_HEADER = struct.Struct("<II")  # the length and checksum of one frame's statistics
MAX_RECORD = 1 << 16

_LABEL = re.compile(rb"((?:^# hdrm \w+=.*\n)+)# hdrm checksum=([0-9a-f]{8})$", re.MULTILINE)
_LABEL_FIELD = re.compile(rb"# hdrm (\w+)=(.*)")


def frame_name(number: int) -> str:
    return f"frame.{number:06d}.hdr"


@dataclass(frozen=True)
class Label:
    """Comments in a frame's Radiance header: enough to rebuild the index."""

    index: int
    number: int
    time: float
    gap: int  # how many frames just before this one are missing
    length: int  # the movie's count of frames
    fps: float
    nits: float
    signal: Eotf

    def added_to(self, radiance: bytes) -> bytes:
        values = {"version": VERSION} | asdict(self)
        text = "".join(f"# hdrm {name}={json.dumps(value)}\n" for name, value in values.items())
        text += f"# hdrm checksum={zlib.crc32(text.encode()):08x}\n"
        second_line = radiance.index(b"\n") + 1
        return b"".join([radiance[:second_line], text.encode(), memoryview(radiance)[second_line:]])

    @classmethod
    def parse(cls, header: bytes) -> Self:
        found = _LABEL.search(header)
        if not found or zlib.crc32(found[1]) != int(found[2], 16):
            raise ValueError("it has no label")
        values = {name.decode(): json.loads(text) for name, text in _LABEL_FIELD.findall(found[1])}
        label = cls(**_known_fields(cls, values))
        _require(_are_ints([label.index, label.number, label.gap, label.length]))
        _require(0 <= label.gap <= label.index < label.length <= MAX_FRAMES)
        _require(_are_positive([label.fps, label.nits]) and _are_times([label.time]))
        _require(label.signal in get_args(Eotf))
        return label


@dataclass(frozen=True)
class MovieIndex:
    """The fields of index.json, except its format and version."""

    fps: float
    nits: float
    signal: Eotf  # the source's EOTF, which chooses the default look; the name is a stored key
    numbers: list[int]
    times: list[float]  # one more than there are frames: the last is the movie's end
    missing: list[int]  # indices
    stats: list[int | None]  # where each frame's record starts in stats.bin

    def stored(self) -> list[int]:
        """The indices that are not missing, in order."""
        return sorted(set(range(len(self.numbers))).difference(self.missing))

    def to_json(self) -> bytes:
        values = {"format": "hdrm", "version": VERSION} | vars(self)
        lines = (f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in values.items())
        return ("{\n" + ",\n".join(lines) + "\n}\n").encode()

    @classmethod
    def parse(cls, data: bytes) -> Self:
        try:
            values = json.loads(data)
        except RecursionError as error:
            raise ValueError("it is nested too deeply") from error
        _require(isinstance(values, dict) and values.get("format") == "hdrm")
        index = cls(**_known_fields(cls, values))
        index._check()
        return index

    @classmethod
    def rebuilt(cls, labels: Sequence[Label]) -> Self:
        """Ends at the last label. Unlabelled frames get numbers and times from their neighbours."""
        known = {label.index: label for label in labels}
        indices = sorted(known)
        first, last = known[indices[0]], known[indices[-1]]
        numbers = [first.number - first.index]
        for index in range(1, last.index + 1):
            numbers.append(known[index].number if index in known else numbers[-1] + 1)
        timed = {0: 0.0} | {index: known[index].time for index in indices}
        timed[last.index + 1] = last.time + 1 / first.fps
        times = np.interp(range(last.index + 2), list(timed), list(timed.values())).tolist()
        missing = [gap for index in indices for gap in range(index - known[index].gap, index)]
        stats: list[int | None] = [None] * len(numbers)
        rebuilt = cls(first.fps, first.nits, first.signal, numbers, times, missing, stats)
        rebuilt._check()
        return rebuilt

    def _check(self) -> None:
        columns = (self.numbers, self.times, self.missing, self.stats)
        _require(all(isinstance(column, list) for column in columns))
        count = len(self.numbers)
        _require(len(self.missing) < count == len(self.stats) == len(self.times) - 1)
        _require(count <= MAX_FRAMES and _are_ints(self.numbers) and _increasing(self.numbers))
        _require(_are_ints(self.missing) and _increasing([-1, *self.missing, count]))
        _require(_are_times(self.times) and self.times == sorted(self.times))
        _require(all(start is None or (type(start) is int and start >= 0) for start in self.stats))
        _require(_are_positive([self.fps, self.nits]) and self.signal in get_args(Eotf))


def stats_record(stats: Stats, frame_checksum: int) -> bytes:
    """Its CRC continues from the frame's, so it is valid for no other frame."""
    data = stats.to_bytes()
    return RECORD_HEADER.pack(len(data), zlib.crc32(data, frame_checksum)) + data


def parse_stats_record(record: bytes, frame_checksum: int) -> Stats:
    """`record` may extend into the records that follow."""
    _require(len(record) >= RECORD_HEADER.size)
    length, checksum = RECORD_HEADER.unpack_from(record)
    data = record[RECORD_HEADER.size : RECORD_HEADER.size + length]
    _require(zlib.crc32(data, frame_checksum) == checksum)
    return Stats.from_bytes(data)


def _known_fields(kind: type[Label | MovieIndex], values: Mapping[str, Any]) -> dict[str, Any]:
    """Unknown fields are ignored, so that fields can be added with no new version."""
    version = values.get("version")
    if type(version) is int and version > VERSION:
        raise NewerVersion(
            f"it is a version {version} movie, and this hdrplay reads only up to "
            f"version {VERSION}; upgrade hdrplay, or unzip it and play the frames"
        )
    names = [field.name for field in fields(kind)]
    _require(version == VERSION and all(name in values for name in names))
    return {name: values[name] for name in names}


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("a value is absent or out of range")


def _are_ints(values: Sequence[object]) -> bool:
    return all(type(value) is int for value in values)


def _are_positive(values: Sequence[object]) -> bool:
    return all(isinstance(value, int | float) and 1e-30 < value < 1e30 for value in values)


def _are_times(values: Sequence[object]) -> bool:
    return all(isinstance(value, int | float) and 0 <= value < 1e30 for value in values)


def _increasing(values: Sequence[int]) -> bool:
    return all(before < after for before, after in itertools.pairwise(values))
