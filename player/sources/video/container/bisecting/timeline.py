"""Finds times in a transport or programme stream, and joins its clocks as a scan would."""

import bisect
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import av
from av.container import InputContainer
from av.stream import Stream
from av.video.stream import VideoStream

from ....network.location import address_of
from ..programmes import WRAP, programmes, unwrapped
from ..streams import Collector, Packets, packets_of
from ..table import Misleading
from ..truncation import ends_inside_packet
from .pes import PesSampler
from .survey import MOST_JUMPS, Sample, Survey

_TICK = PesSampler.tick
_SPREAD = 12  # samples
# Further samples before the first picture, unless they are slow to get. The rest come later.
_AT_OPENING, _BYTES_TO_SAMPLE = 100, 4_000_000
_AT_A_TIME = 24  # samples
_REORDER_DEPTH = 17  # frames
_LEADS = (20, 80, 640)  # frames read before a jump, until enough of them have stamps
_EARLIEST = 3600 * 90_000  # ticks by which a stamp may come before its clock's first
_INTERLEAVING = 2 * 90_000  # ticks by which sound may be stored before or after its picture


class _Clock(NamedTuple):
    position: int  # the byte where it takes over
    first: int  # its own stamp for its first frame
    start: int  # the timeline's stamp for that

    def joined(self, stamp: int) -> int:
        return self.start + (stamp - self.first + _EARLIEST) % WRAP - _EARLIEST


class Timeline:
    """A `Finder`, true to the jumps that were known when it was made."""

    def __init__(
        self,
        path: Path,
        container: InputContainer,
        stream: VideoStream,
        origin: int,
        fps: float,
        earlier: "Timeline | None" = None,
    ) -> None:
        """`origin` is the first frame's timestamp. It carries on an `earlier` one's survey."""
        self._survey: Survey = earlier._survey if earlier else _surveyed(path, container, stream)
        self._jumps = self._survey.jumps
        if len(self._jumps) > MOST_JUMPS:
            raise Misleading("its clock jumps too often")
        self._period = 1 / fps
        self._is_packed = container.format.name == "mpeg"
        self._clocks = [_Clock(0, origin, origin)]
        self._stop = self._survey.sampler.size  # It may be recorded on.
        for left, right in self._jumps:
            self._clocks.append(self._clock_after(left, right, container, stream))
        last = self._survey.last
        self.end = self._time(last)
        self.is_cut_short = not self._is_packed and ends_inside_packet(last.position, self._stop)
        if self.is_cut_short:
            self._stop = last.position

    @property
    def is_outdated(self) -> bool:
        return self._survey.jumps != self._jumps

    def check_further(self) -> None:
        self._survey.refine(_AT_A_TIME)

    def packets(
        self,
        container: InputContainer,
        stream: Stream,
        seconds: float,
        subtitles: Collector | None = None,
    ) -> Packets:
        sample = self._survey.before(seconds, self._time)
        position, due = sample.position, round(self._time(sample) / _TICK)

        def collect(packet: "av.Packet[Stream]") -> None:
            if subtitles and packet.pts is not None:
                packet.pts = self._nearest(packet.pts, packet.pos or position, due)
                subtitles(packet)

        decoded: tuple[int, int] | None = None  # the last frame's position and decoding time
        for position, packet in self._from(sample, container, stream, subtitles and collect):
            if stream.type != "video":
                if packet.pts is not None:
                    packet.pts = packet.dts = due = self._nearest(packet.pts, position, due)
            elif position >= self._stop:
                return
            elif packet.pts is not None:
                clock = self._clocks[self._number_at(position)]
                packet.pts = due = clock.joined(packet.pts)
                if packet.dts is not None and packet.pos is not None:
                    packet.dts = stamp = clock.joined(packet.dts)
                    step = (stamp - decoded[1]) * _TICK if decoded else 0
                    if decoded and not 0 <= step <= PesSampler.longest_pause:
                        self._survey.look_at(decoded[0])
                    decoded = position, stamp
            yield packet

    def _from(
        self,
        sample: Sample,
        container: InputContainer,
        stream: Stream,
        subtitles: Collector | None = None,
    ) -> Iterator[tuple[int, "av.Packet[Stream]"]]:
        """Each packet with its position, or that of the last which has one."""
        start = position = 0 if sample == self._survey.first else sample.position
        container.seek(start, unsupported_byte_offset=True)
        # A programme stream's packet may begin within a frame, and few frames have stamps. FFmpeg
        # works out the rest, but wrongly until it has passed a keyframe and then a true stamp.
        is_sure, has_rate = not (self._is_packed and start), stream.type != "video"
        for packet in packets_of(container, stream, subtitles):
            position = packet.pos or position
            if is_sure := is_sure or (has_rate and (packet.pos or 0) > start):
                yield position, packet
            has_rate |= packet.is_keyframe and position > start

    def _number_at(self, position: int) -> int:
        return bisect.bisect_right(self._clocks, position, key=lambda each: each.position) - 1

    def _time(self, sample: Sample) -> float:
        return self._clocks[self._number_at(sample.position)].joined(sample.stamp) * _TICK

    def _nearest(self, stamp: int, position: int, due: int) -> int:
        """Other streams jump a little before or after the picture does, so try those clocks too."""
        clocks, at = self._clocks, self._number_at(position)
        options = [clocks[at].joined(stamp)]
        for other in (each for each in (at - 1, at + 1) if 0 <= each < len(clocks)):
            option = clocks[other].joined(stamp)
            if abs(option - clocks[max(at, other)].start) <= _INTERLEAVING:
                options.append(option)
        return min(options, key=lambda each: abs(each - due))

    def _clock_after(
        self, left: Sample, right: Sample, container: InputContainer, stream: VideoStream
    ) -> _Clock:
        """The first frame after a jump is shown as the last before it ends."""
        clock = self._clocks[-1]

        def time(sample: Sample) -> float:
            is_ours = sample.position <= left.position
            return self._time(sample) if is_ours else float("inf")

        beyond = next((jump[1].position for jump in self._jumps if jump[0] >= right), self._stop)
        for lead in _LEADS:
            sample = self._survey.before(self._time(left) - lead * self._period, time)
            ends, firsts = list[int](), list[int]()
            for position, packet in self._from(sample, container, stream):
                if position >= beyond or len(firsts) > _REORDER_DEPTH:
                    break
                if packet.pts is not None and position >= right.position:
                    firsts.append(unwrapped(packet.pts, right.stamp))
                elif packet.pts is not None and position >= clock.position:
                    ends.append(clock.joined(packet.pts) + self._duration(packet))
            is_whole = len(ends) >= _REORDER_DEPTH or self._time(sample) < clock.start * _TICK
            if ends and firsts and is_whole:
                return _Clock(right.position, min(firsts), max(ends))
        raise Misleading("no frames are found where its clock jumps")

    def _duration(self, packet: "av.Packet[Stream]") -> int:
        """FFmpeg makes up one tick where the stream states no rate."""
        ticks = packet.duration or 0
        return ticks if ticks > 1 else round(self._period / _TICK)


def _surveyed(path: Path, container: InputContainer, stream: VideoStream) -> Survey:
    others = (pids for pids in programmes(path).values() if stream.id not in pids)
    foreign = {each.id for each in container.streams}.union(*others) - {stream.id}
    sampler = PesSampler(path, foreign, is_packed=container.format.name == "mpeg")
    head = list(itertools.islice(sampler.between(0, sampler.size), _REORDER_DEPTH))
    if any(unwrapped(b.stamp, a.stamp) < a.stamp for a, b in itertools.pairwise(head)):
        raise Misleading("it does not say when its frames are decoded")
    survey = Survey(sampler, _SPREAD)
    each = (head[-1].position - head[0].position) // len(head) + 1  # bytes, about
    survey.refine(0 if address_of(path) else min(_AT_OPENING, _BYTES_TO_SAMPLE // each))
    return survey
