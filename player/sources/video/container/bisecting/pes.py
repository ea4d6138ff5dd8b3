"""Reads the decoding times of video in a transport or programme stream (ISO/IEC 13818-1).

FFmpeg would read two whole frames to give one.
"""

import re
from collections.abc import Container, Iterator
from pathlib import Path
from typing import BinaryIO

from ..programmes import WRAP, framing, timestamp
from ..streams import LONGEST_PAUSE
from ..table import Misleading
from .survey import Sample, blocks

_OVERLAP = 256  # bytes: a transport packet, and the next one's first
_UNIT_START = re.compile(rb"\x47(?=[\x40-\x7f].[\x10-\x1f\x30-\x3f].)", re.DOTALL)
_VIDEO = re.compile(rb"\0\0\x01[\xe0-\xef]")
# What lies between a packet's length and its timestamps, in MPEG-2 and in MPEG-1.
_HEADER = re.compile(rb"(?:[\x80-\xbf][\x80-\xff].|\xff*(?:[\x40-\x7f].)?)(?=[\x21-\x3f])", re.S)


class PesSampler:
    """A `Sampler`. Its positions are those that FFmpeg gives the same packets."""

    tick, wrap, longest_pause = 1 / 90_000, WRAP, LONGEST_PAUSE

    def __init__(self, path: Path, foreign: Container[int], *, is_packed: bool) -> None:
        """`foreign` has the IDs of other streams. Ours may move to a new one.

        `is_packed` says that it is a programme stream.
        """
        self._path, self._foreign, self.size = path, foreign, path.stat().st_size
        self._packet_size = 0 if is_packed else self._measured_packet()

    def between(self, start: int, stop: int) -> Iterator[Sample]:
        lead = max(self._packet_size - 188, 0)  # FFmpeg counts from this far before the sync byte.
        with self._path.open("rb", buffering=0) as file:
            for position, count, data in blocks(file, start + lead, stop + lead, _OVERLAP):
                for found in (_UNIT_START if self._packet_size else _VIDEO).finditer(data):
                    if (at := found.start()) >= count:
                        break
                    if self._packet_size:
                        stamp = self._transported(data, at)
                    else:
                        stamp = self._packed(data[at : at + _OVERLAP], file, position + at)
                    if stamp is not None:
                        yield Sample(position + at - lead, stamp)

    def _measured_packet(self) -> int:
        with self._path.open("rb") as file:
            for position in (0, self.size // 2):  # A recording may start with noise.
                file.seek(position)
                if found := framing(file.read(2048)):
                    return found[1]
        raise Misleading("its packets are damaged")

    def _transported(self, data: bytes, at: int) -> int | None:
        pid, following = int.from_bytes(data[at + 1 : at + 3]) & 0x1FFF, at + self._packet_size
        if pid in self._foreign or data[following : following + 1] not in b"\x47":
            return None
        adaptation = data[at + 4] + 1 if data[at + 3] & 0x20 else 0
        return _decoding_time(data[at + 4 + adaptation : at + 188])

    def _packed(self, pes: bytes, file: BinaryIO, position: int) -> int | None:
        """Sound may hold a start code by chance, but its length would not lead to another."""
        if int.from_bytes(pes[:4]) in self._foreign or (stamp := _decoding_time(pes)) is None:
            return None
        file.seek(position + 6 + int.from_bytes(pes[4:6]))
        return stamp if file.read(3) in (b"\0\0\1", b"\0\0\0", b"") else None


def _decoding_time(pes: bytes) -> int | None:
    if not (_VIDEO.match(pes) and (header := _HEADER.match(pes, 6))):
        return None
    at = header.end() + (5 if pes[header.end()] & 0x10 else 0)  # Else it is when it is shown.
    field = pes[at : at + 5]
    return timestamp(field) if len(field) == 5 and field[0] & field[2] & field[4] & 1 else None
