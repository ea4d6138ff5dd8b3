"""A broadcast's DVB subtitles (ETSI EN 300 743): pages of regions, each with a colour table."""

import math
import struct
from collections.abc import Iterator, Sequence

import numpy as np

from ...base.arrays import Bytes
from ...model.subtitles import CueBitmap, TrackInfo
from .palettes import from_ycbcr, indexed
from .screens import Screen, ScreenTrack

_SYNC = 0x0F
_PAGE, _REGION, _TABLE, _DISPLAY = 0x10, 0x11, 0x12, 0x14
_DEPTH_FLAGS = {2: 0x80, 4: 0x40, 8: 0x20}  # which of a table's three forms an entry is for
_END_OF_DISPLAY = b"\x0f\x80%b\0\0"  # with the page's number. Not every broadcaster sends one.
_USUAL_CANVAS = (720, 576)


class DvbTrack(ScreenTrack):
    """Its packets are small, and are kept."""

    def __init__(self, info: TrackInfo, header: bytes) -> None:
        """`header` starts with the numbers of its own page, and of one that services share."""
        super().__init__(info)
        self._pages = (header[:2], header[2:4]) if len(header) >= 4 else ()
        self._packets: dict[int, list[bytes]] = {}  # by the millisecond of their screen

    def add(self, packet: bytes, seconds: float, duration: float) -> None:
        packet, mark = packet.removeprefix(b"\x20\0"), round(seconds * 1000)
        if packet not in (parts := self._packets.setdefault(mark, [])):
            parts.append(packet)
        for kind, data, _ in self._segments(packet):
            if kind == _PAGE and len(data) >= 2:
                lasts = (data[0] or math.inf) if data[2:] else 0
                self.add_screen(seconds, mark, stands_alone=bool(data[1] & 0x0C), lasts=lasts)

    def decode(self, epoch: Sequence[Screen], *, forced_only: bool) -> Sequence[CueBitmap]:
        marks = dict.fromkeys(each.mark for each in epoch)
        sets = [[*self._segments(b"".join(self._packets[mark]))] for mark in marks]
        page, packets = _Page(), []
        try:
            for segments in sets:
                kept = [each for each in segments if each[0] <= _DISPLAY]
                for kind, data, _ in kept:
                    page.read(kind, data)
                packets.append(b"".join(each[2] for each in kept) + _END_OF_DISPLAY % b"\0\0")
            return [
                CueBitmap(page.colours_at(left, top)[codes], left, top, page.canvas)
                for left, top, codes in indexed("dvbsub", b"", packets)
            ]
        except (struct.error, LookupError) as error:
            raise ValueError("a part of it is missing") from error

    def _segments(self, packet: bytes) -> Iterator[tuple[int, bytes, bytes]]:
        """Each one's kind, its data, and the whole of it."""
        at = 0
        while 0 <= (at := packet.find(_SYNC, at)) <= len(packet) - 6:
            end = at + 6 + int.from_bytes(packet[at + 4 : at + 6])
            if not self._pages or packet[at + 2 : at + 4] in self._pages:
                yield packet[at + 1], packet[at + 6 : end], packet[at:end]
            at = end


class _Page:
    """What the segments so far say of where the regions are, and of their colours."""

    def __init__(self) -> None:
        self.canvas, self._origin = _USUAL_CANVAS, (0, 0)
        self._places: dict[tuple[int, int], int] = {}  # regions, by their left and top
        self._regions: dict[int, tuple[int, int]] = {}  # each one's table and bits
        self._entries: dict[tuple[int, int], dict[int, tuple[int, ...]]] = {}  # by those two

    def read(self, kind: int, data: bytes) -> None:
        if kind == _DISPLAY:
            right, bottom = struct.unpack_from(">HH", data, 1)
            self.canvas = right + 1, bottom + 1
            self._origin = struct.unpack_from(">H2xH", data, 5) if data[0] & 8 else (0, 0)
        elif kind == _PAGE:
            listed = struct.iter_unpack(">BxHH", data[2:])
            self._places = {(left, top): region for region, left, top in listed}
        elif kind == _REGION:
            self._regions[data[0]] = data[7], 1 << (data[6] >> 2 & 7)
        elif kind == _TABLE:
            self._read_table(data)

    def colours_at(self, left: int, top: int) -> Bytes:
        table, bits = self._regions[self._places[left - self._origin[0], top - self._origin[1]]]
        colours = _default_colours(bits)
        if entries := self._entries.get((table, bits)):
            stored = np.array(list(entries.values()), np.uint8)
            colours[list(entries)] = from_ycbcr(stored, is_hd=False)
        return colours

    def _read_table(self, data: bytes) -> None:
        at = 2
        while at + 4 <= len(data):
            number, flags = data[at : at + 2]
            if flags & 1:
                (y, cr, cb, clear), at = struct.unpack_from("4B", data, at + 2), at + 6
            else:  # 6, 4, 4 and 2 bits
                short, at = int.from_bytes(data[at + 2 : at + 4]), at + 4
                y, cr, cb = short >> 8 & 0xFC, short >> 2 & 0xF0, short << 2 & 0xF0
                clear = short << 6 & 0xC0
            for bits in (bits for bits, flag in _DEPTH_FLAGS.items() if flags & flag):
                entry = y, cr, cb, 255 - clear if y else 0
                self._entries.setdefault((data[0], bits), {})[number] = entry


def _default_colours(bits: int) -> Bytes:
    """Of entries that are never sent. The 8-bit table has only the 4-bit one's sixteen."""
    number = np.arange(256)[:, None]
    colours = (number >> np.arange(4) & 1) * np.where(number & 8, 127, 255)
    if bits == 2:
        colours[1:4] = [[255], [0], [127]]
    colours[1:, 3] = 255
    return np.asarray(colours, np.uint8)
