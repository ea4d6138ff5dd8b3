"""Keeps a transport stream's video packets in order across a change of PID.

A video PES packet ends only where the next one on its PID begins. So FFmpeg holds an abandoned
PID's last frame until the file ends, and we read that one ourselves when it is due.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import av
from av.stream import Stream

from .programmes import framing, payloads, timestamp, unwrapped

_MOST_BYTES = 16_000_000  # searched for that frame, from the start of the one before


def in_order(packets: Iterator["av.Packet[Stream]"], path: Path) -> Iterator["av.Packet[Stream]"]:
    with path.open("rb", buffering=0) as file:
        _, size = framing(file.read(2048)) or (0, 188)
        lead = size - 188  # FFmpeg's positions are this far before the sync byte.
        recovered: set[int] = set()  # positions
        last: tuple[int, int, int] | None = None  # a packet's PID, position and timestamp
        for packet in packets:
            position, stamp = packet.pos, packet.pts
            if position in recovered:
                continue
            if position is not None and stamp is not None:
                pid = _pid_at(file, position + lead)
                if last and pid is not None and pid != last[0] and position > last[1]:
                    file.seek(last[1] + lead)
                    data = file.read(min(position - last[1], _MOST_BYTES))
                    offset, pes = _last_pes(data, size, last[0])
                    if offset and (held := _packet(pes, near=last[2])):
                        recovered.add(last[1] + offset)
                        yield held
                last = None if pid is None else (pid, position, stamp)
            yield packet


def _pid_at(file: BinaryIO, position: int) -> int | None:
    file.seek(position)
    header = file.read(3)
    return int.from_bytes(header[1:]) & 0x1FFF if header.startswith(b"\x47") else None


def _last_pes(data: bytes, size: int, pid: int) -> tuple[int, bytearray]:
    """The offset and bytes of the last PES packet on a PID."""
    offset, pes = 0, bytearray()
    for at, _, starts, payload in payloads(data, 0, size, {pid}):
        if starts:
            offset, pes = at, bytearray()
        pes += payload
    return offset, pes


def _packet(pes: bytearray, near: int) -> "av.Packet[Stream] | None":
    """Its payload, with its timestamp unwrapped to lie near another."""
    if len(pes) < 14 or not pes.startswith(b"\0\0\1") or not pes[7] & 0x80:
        return None
    payload = bytes(pes[9 + pes[8] :])
    packet: av.Packet[Stream] = av.Packet(len(payload))  # Allocated by FFmpeg, so it is padded.
    packet.update(payload)
    packet.pts = unwrapped(timestamp(pes[9:14]), near)
    return packet if payload else None
