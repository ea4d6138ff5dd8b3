"""Finds times in a Matroska or WebM file that has no cues, by the timestamps of its clusters."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from av.container import InputContainer
from av.stream import Stream

from .. import ebml
from ..streams import Collector, Packets, open_container, packets_of
from ..table import Misleading
from ..truncation import is_short_matroska
from .survey import Sample, Survey, blocks

_CLUSTER, _TIMESTAMP, _CRC, _VOID = 0x1F43B675, 0xE7, 0xBF, 0xEC
_CLUSTER_ID = re.compile(re.escape(_CLUSTER.to_bytes(4)))
_HEAD = 32  # bytes of a cluster, up to its timestamp's end
_VOID_HEAD = 9  # bytes: its ID, and a size of the longest kind
_SPREAD = 6  # samples, each of half a cluster. They show whether recordings have been joined.


class ClusterSampler:
    """A `Sampler`."""

    wrap, longest_pause = 2**65, math.inf

    def __init__(self, path: Path, tick: float) -> None:
        self._path, self.tick, self.size = path, tick, path.stat().st_size
        with path.open("rb") as file:
            found = ebml.segment_of(file)
            self._first = found.start if found else self.size
            # An attachment may hold clusters of its own.
            while (found := ebml.element_at(file, self._first)) and found.name != _CLUSTER:
                self._first = found.start + (found.size or 0)

    def between(self, start: int, stop: int) -> Iterator[Sample]:
        with self._path.open("rb", buffering=0) as file:
            for position, count, data in blocks(file, max(start, self._first), stop, _HEAD):
                for at in (found.start() for found in _CLUSTER_ID.finditer(data, 0, count + 3)):
                    children = ebml.children(data[at : at + _HEAD], within=(_CLUSTER,))
                    name, stamp = next((each for each in children if each[0] != _CRC), (0, b""))
                    if name == _TIMESTAMP and 0 < len(stamp) <= 8:
                        yield Sample(position + at, int.from_bytes(stamp))


class Clusters:
    """A `Finder`. FFmpeg would read all clusters up to a time, and cannot go to a byte.

    So it opens the file anew, and is told that the clusters before the wanted one are padding.
    """

    def __init__(self, path: Path, stream: Stream) -> None:
        self._path = path
        self._survey = Survey(ClusterSampler(path, float(stream.time_base or 1)), _SPREAD)
        self._survey.refine(0)
        if self.is_outdated:
            raise Misleading("its timestamps go back")
        self.end = self._time(self._survey.last)
        self.is_cut_short = is_short_matroska(path)

    @property
    def is_outdated(self) -> bool:
        return bool(self._survey.jumps)

    def check_further(self) -> None:
        """Matroska has one clock."""

    def packets(
        self,
        container: InputContainer,
        stream: Stream,
        seconds: float,
        subtitles: Collector | None = None,
    ) -> Packets:
        first, wanted = self._survey.first, self._survey.before(seconds, self._time)
        size = wanted.position - first.position - _VOID_HEAD
        patch = (first.position, bytes((_VOID, 1)) + size.to_bytes(7)) if size >= 0 else None
        with open_container(self._path, probe_codecs=False, patch=patch) as own:
            yield from packets_of(own, own.streams[stream.index], subtitles)

    def _time(self, sample: Sample) -> float:
        return sample.stamp * self._survey.sampler.tick
