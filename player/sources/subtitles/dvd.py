"""A DVD's subpictures: four colours each, with commands that time and colour them."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from ...base.arrays import Bytes, Size
from ...model.subtitles import CueBitmap, TrackInfo
from .palettes import indexed
from .screens import Screen, ScreenTrack

_FORCE, _START, _STOP, _COLOURS, _ALPHAS = range(5)
_ARGUMENT_BYTES = (0, 0, 0, 2, 2, 6, 4)  # by command
_TICK = 1024 / 90_000  # seconds
_MOST_SEQUENCES = 256


class DvdTrack(ScreenTrack):
    """Its packets are small, and are kept."""

    def __init__(self, info: TrackInfo, header: bytes, picture: Size) -> None:
        """`header` is the text of a VobSub index, as Matroska keeps it. A VOB has none."""
        super().__init__(info)
        size = re.search(rb"size: *([1-9]\d{1,3})x([1-9]\d{1,3})", header)
        self._canvas = (int(size[1]), int(size[2])) if size else picture
        listed = re.findall(rb"[0-9a-f]{6}", header.lower().partition(b"palette:")[2])[:16]
        self._palette = [tuple(bytes.fromhex(each.decode())) for each in listed]
        self._packets: list[bytes] = []

    def add(self, packet: bytes, seconds: float, duration: float) -> None:
        delays: dict[int, float] = {}
        for delay, command, _ in _commands(packet):
            delays.setdefault(command, delay)
        start = delays.get(_FORCE, delays.get(_START, 0.0))
        lasts = delays.get(_STOP, 0.0) - start
        self._packets.append(packet)
        self.add_screen(
            seconds + start,
            len(self._packets) - 1,
            stands_alone=True,
            lasts=lasts if lasts > 0 else duration or math.inf,
            is_forced=_FORCE in delays,
        )

    def decode(self, epoch: Sequence[Screen], *, forced_only: bool) -> Sequence[CueBitmap]:
        packet = self._packets[epoch[-1].mark]
        choices = [(command, _nibbles(data)) for _, command, data in _commands(packet)]
        entries = next((each for command, each in choices if command == _COLOURS), [0] * 4)
        # A fade steps through several, and is shown at its fullest.
        alphas = max((each for kind, each in choices if kind == _ALPHAS), key=sum, default=[0] * 4)
        bitmaps = []
        for left, top, codes in indexed("dvdsub", b"", [packet]):
            has_palette = len(self._palette) > max(entries)
            rgb = [self._palette[at] for at in entries] if has_palette else _greys(codes, alphas)
            colours = np.column_stack([rgb, np.multiply(alphas, 17)]).astype(np.uint8)
            bitmaps.append(CueBitmap(colours[codes & 3], left, top, self._canvas))
        return bitmaps


def _commands(packet: bytes) -> Iterator[tuple[float, int, bytes]]:
    """Each with its delay in seconds, and its arguments."""
    sequence = int.from_bytes(packet[2:4])
    for _ in range(_MOST_SEQUENCES):
        delay, at = int.from_bytes(packet[sequence : sequence + 2]) * _TICK, sequence + 4
        while at < len(packet) and (command := packet[at]) < len(_ARGUMENT_BYTES):
            start, at = at + 1, at + 1 + _ARGUMENT_BYTES[command]
            yield delay, command, packet[start:at]
        if (following := int.from_bytes(packet[sequence + 2 : sequence + 4])) <= sequence:
            return
        sequence = following


def _nibbles(data: bytes) -> list[int]:
    """One for each colour. The last is stored first."""
    return [int.from_bytes(data[:2]) >> shift & 15 for shift in (0, 4, 8, 12)]


def _greys(codes: Bytes, alphas: list[int]) -> list[tuple[int, ...]]:
    """With no palette, the colour that most borders the clear one is the outline, and black."""
    clear = np.pad(np.array(alphas)[codes & 3] == 0, 1, constant_values=True)
    edge = clear[:-2, 1:-1] | clear[2:, 1:-1] | clear[1:-1, :-2] | clear[1:-1, 2:]
    inked = [code for code in range(4) if alphas[code] and (codes == code).any()]
    inked.sort(key=lambda code: edge[codes == code].mean())
    levels = dict(zip(inked, np.linspace(255, 0, len(inked)), strict=True))
    return [(round(levels.get(code, 0)),) * 3 for code in range(4)]
