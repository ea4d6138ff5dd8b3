"""A few decoders of one file, so that readers in different places do not make each other seek."""

import math
import threading
import time
from collections.abc import Container, Hashable
from dataclasses import dataclass

from av.video.frame import VideoFrame

from ....base.errors import Error, FrameError, log
from ..container.table import FrameTable
from .codec import DEVICE_ERRORS
from .decoder import SEEK_COST, Decoder, distance
from .deinterlace import Deinterlacer
from .hardware import hardware_decoder
from .resting import make_room_for

_SIZE = 3  # the playhead, background metering and a preview
_MOST_FAULTS = 3  # groups of pictures in a row that only software decodes


@dataclass(eq=False)
class _Slot:
    decoder: Decoder | None = None
    deinterlacer: Deinterlacer | None = None  # It holds the pictures around `position`.
    position: int = 0  # the index that it last read, or is reading
    reader: Hashable = None  # who last asked for it
    busy: bool = False

    def clear(self) -> None:
        if self.decoder:
            self.decoder.close()
        self.decoder = self.deinterlacer = None


class DecoderPool:
    def __init__(self, software: Decoder, table: FrameTable, deinterlace: str) -> None:
        """Takes over a newly opened decoder."""
        first = hardware_decoder(software)
        if isinstance(first, str):
            self.description, first = f"software: {first}", software
        else:
            self.description = f"hardware: {first.hardware}"
            software.close()
        log.debug("%s: decoding in %s", first.path, self.description)
        self._refused: set[int] = set()  # keyframes of the groups that are left to software
        self._faults = 0
        self.unwanted: Container[int] = ()
        self._deinterlace = deinterlace
        self._path = first.path
        self._hardware = first.hardware
        self._table = table
        self._slots = [_Slot(first)]  # least recently used first
        self._freed = threading.Condition()
        self._closed = False
        self.last_read = -math.inf
        make_room_for(self)

    def rest(self) -> None:
        """Close the decoders that are not in use. The next read opens one again."""
        with self._freed:
            for slot in self._slots:
                if not slot.busy:
                    slot.clear()

    def close(self) -> None:
        with self._freed:
            self._closed = True
            for decoder in filter(None, (slot.decoder for slot in self._slots)):
                decoder.is_aborted = True
            self._freed.wait_for(lambda: not any(slot.busy for slot in self._slots))
            for slot in self._slots:
                slot.clear()

    def picture(self, index: int, reader: Hashable, *, frugal: bool = False) -> VideoFrame:
        """A `frugal` reader seeks with the decoder that it has: each keeps all its memory."""
        slot = self._take(index, reader, frugal)
        try:
            return self._read(slot, index)
        except BaseException as error:
            if not isinstance(error, FrameError):  # Interrupted, so its position is unknown.
                slot.clear()
            raise
        finally:
            with self._freed:
                slot.busy = False
                self._freed.notify_all()

    def _read(self, slot: _Slot, index: int) -> VideoFrame:
        """A device may refuse damage that software conceals, or itself be at fault."""
        group, device = self._table.keyframe_before(index), self._hardware
        if device is None or group in self._refused:
            return self._decode(slot, index, None)
        try:
            picture = self._decode(slot, index, device)
        except (Error, *DEVICE_ERRORS):
            if self._closed:
                raise
            log.debug("%s: %s failed at frame %d", self._path, device, index, exc_info=True)
        else:
            self._faults = 0
            return picture
        self._refused.add(group)
        picture = self._decode(slot, index, None)  # If this fails too, the frame is damaged.
        self._faults += 1
        if self._faults >= _MOST_FAULTS:
            self._hardware, self.description = None, f"software: {device} stopped working"
            log.debug("%s: decoding in %s", self._path, self.description)
        return picture

    def _decode(self, slot: _Slot, index: int, hardware: str | None) -> VideoFrame:
        if slot.decoder and slot.decoder.hardware != hardware:
            slot.clear()
        if not slot.decoder:
            make_room_for(self)
            slot.decoder = Decoder(self._path, hardware)
        slot.decoder.unwanted = () if self._deinterlace == "on" else self.unwanted
        if self._deinterlace == "off":
            return slot.decoder.picture(index, self._table)
        slot.deinterlacer = slot.deinterlacer or Deinterlacer(
            slot.decoder, self._table, every_frame=self._deinterlace == "on"
        )
        return slot.deinterlacer.picture(index)

    def _take(self, index: int, reader: Hashable, frugal: bool) -> _Slot:
        with self._freed:
            while not self._closed and (slot := self._choose(index, reader, frugal)).busy:
                self._freed.wait()
            if self._closed:
                raise Error("it has been closed; open it again", source=self._path)
            if slot in self._slots:
                self._slots.remove(slot)
            self._slots.append(slot)
            slot.position, slot.reader, slot.busy = index, reader, True
            self.last_read = time.monotonic()
            return slot

    def _choose(self, index: int, reader: Hashable, frugal: bool) -> _Slot:
        """The nearest decoder before the frame, or a new one, or the least recently used."""

        def is_near(slot: _Slot) -> bool:
            frames = distance(slot.position, index, self._table)
            # Taking another reader's decoder far ahead would only send that reader back.
            is_own = slot.reader in (None, reader)
            return frames is not None and (is_own or frames <= SEEK_COST)

        if near := [slot for slot in self._slots if is_near(slot)]:
            return max(near, key=lambda slot: (slot.position, not slot.busy))
        if frugal and (own := [slot for slot in self._slots if slot.reader in (None, reader)]):
            return own[-1]
        if len(self._slots) < _SIZE:
            return _Slot()
        return min(self._slots, key=lambda slot: slot.busy)
