"""Reads a transport stream's programme tables (ISO/IEC 13818-1), which PyAV does not expose."""

import os
from collections.abc import Container, Iterator
from pathlib import Path

PACKET_SIZES = (188, 192, 204)  # bytes: plain, with a timestamp, and with error correction
WRAP = 2**33  # ticks, at which timestamps start again

_SEARCHED = 4_000_000  # bytes: a third of a second at 100 Mb/s, and tables repeat faster
_SYNC = b"\x47" * 6  # the first bytes of packets in a row
_PAT, _PMT = 0, 2  # table IDs
_PID_MASK, _LENGTH_MASK = 0x1FFF, 0x0FFF


def programmes(path: Path, *, at_end: bool = False) -> dict[int, set[int]]:
    """Each programme's PIDs by its number, at the file's start or end. Empty for other formats."""
    try:
        with path.open("rb") as file:
            if not framing(data := file.read(2048)):
                return {}
            if at_end:
                file.seek(max(file.seek(0, os.SEEK_END) - _SEARCHED, 0))
                return _tables(file.read(_SEARCHED), to_end=True)[0]
            while True:
                found, are_all = _tables(data, to_end=False)
                if are_all or not (more := file.read(min(3 * len(data), _SEARCHED - len(data)))):
                    return found
                data += more
    except OSError:
        return {}


def _tables(data: bytes, *, to_end: bool) -> tuple[dict[int, set[int]], bool]:
    """And whether it stopped at the last programme that is listed."""
    listed: set[int] = set()
    found: dict[int, set[int]] = {}
    for section in _sections(data):
        if section[0] == _PAT:
            listed = set(_listed(section))
            found = {number: pids for number, pids in found.items() if number in listed}
        elif section[0] == _PMT:
            found[_field(section, 3)] = set(_elementary_pids(section))
        if listed and listed <= found.keys() and not to_end:
            return found, True
    return found, False


def leaves_early(path: Path, pid: int) -> bool:
    """Whether the programme that starts with this PID has given way to another by the end."""
    own = {number for number, pids in programmes(path).items() if pid in pids}
    last = programmes(path, at_end=True)
    stays = any(number in own or pid in pids for number, pids in last.items())
    return bool(own and last) and not stays


def framing(data: bytes) -> tuple[int, int] | None:
    """The offset of the first packet, and the packet size."""
    for size in PACKET_SIZES:
        for start in range(size):
            if data[start : start + len(_SYNC) * size : size] == _SYNC:
                return start, size
    return None


def payloads(
    data: bytes, start: int, size: int, pids: Container[int]
) -> Iterator[tuple[int, int, bool, bytes]]:
    """For each packet on these PIDs: its offset, its PID, whether it starts a unit, its payload."""
    for at in range(start, len(data) - 187, size):
        pid = _field(data, at + 1) & _PID_MASK
        if pid in pids and data[at] == _SYNC[0]:
            adaptation = data[at + 4] + 1 if data[at + 3] & 0x20 else 0
            yield at, pid, bool(data[at + 1] & 0x40), data[at + 4 + adaptation : at + 188]


def timestamp(field: bytes | bytearray) -> int:
    """From its five bytes in a PES header."""
    bits = int.from_bytes(field)  # 3, 15 and 15 of the timestamp's, each before a marker
    return (bits >> 33 & 7) << 30 | (bits >> 17 & 0x7FFF) << 15 | bits >> 1 & 0x7FFF


def unwrapped(stamp: int, near: int) -> int:
    """FFmpeg does this only for the clock that a file starts with."""
    return near + (stamp - near + WRAP // 2) % WRAP - WRAP // 2


def _sections(data: bytes) -> Iterator[bytes]:
    """The PAT and PMT sections, without their checksums. One may span several packets."""
    start, size = framing(data) or (len(data), 1)
    partial: dict[int, bytes] = {0: b""}  # by PID
    for _, pid, starts, payload in payloads(data, start, size, partial):
        if starts and payload:  # A section starts here, after a pointer field.
            partial[pid] = payload[1 + payload[0] :]
        elif partial[pid]:
            partial[pid] += payload
        while 12 <= (end := 3 + (_field(partial[pid], 1) & _LENGTH_MASK)) <= len(partial[pid]):
            section, partial[pid] = partial[pid][: end - 4], partial[pid][end:]
            if section[0] == _PAT:
                partial.update(dict.fromkeys(_listed(section).values(), b"") | partial)
            yield section


def _listed(pat: bytes) -> dict[int, int]:
    """The PID of each programme's PMT. Number 0 is the network's table, not a programme."""
    entries = ((_field(pat, at), _field(pat, at + 2) & _PID_MASK) for at in range(8, len(pat), 4))
    return {number: pid for number, pid in entries if number}


def _elementary_pids(pmt: bytes) -> Iterator[int]:
    at = 12 + (_field(pmt, 10) & _LENGTH_MASK)
    while at + 5 <= len(pmt):
        yield _field(pmt, at + 1) & _PID_MASK
        at += 5 + (_field(pmt, at + 3) & _LENGTH_MASK)


def _field(data: bytes, at: int) -> int:
    return int.from_bytes(data[at : at + 2])
