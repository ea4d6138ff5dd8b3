"""Notices frames that appear or change on disk, and a user's operator or LUT being saved."""

import threading
from dataclasses import dataclass, replace

from ...base import notices
from ...base.errors import Error, log
from ...model.clip import Clip
from ...model.matching import own_number, same_in_cut
from ...pipeline.prefetch.prefetcher import Prefetcher
from ...tonemapping import output_lut
from ...tonemapping.look import LUT, Look
from .operator_file import OperatorFile
from .transport import Transport

_PERIOD = 0.4  # seconds
_NEAR = 60  # frames on each side of the playhead, which are checked every time
_OTHERS = 60  # further frames checked each time, in turn


class Watcher:
    """Polls the disk on its own thread. The player collects `relisted` and `operator`."""

    def __init__(self, prefetcher: Prefetcher, transport: Transport) -> None:
        self.relisted: Clip | None = None
        self.operator = OperatorFile()
        self.look = Look()  # The player keeps it up to date.
        self._once = notices.Once()
        self._prefetcher = prefetcher
        self._transport = transport
        self._waiting: list[int] = []
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="hdrplay-watcher", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stopped.set()
        self._thread.join()

    def _watch(self) -> None:
        while not self._stopped.wait(_PERIOD):
            try:
                if self.operator.check():
                    self._prefetcher.on_change()
                self._check_lut()
                self._check_listing()
                self._check_frames()
                self._check_other()
            except (Error, OSError):  # A folder may be gone for a moment. What is cached plays on.
                log.debug("polling the source failed", exc_info=True)

    def _check_lut(self) -> None:
        look = self.look
        try:
            if output_lut.load(look[LUT], look.target):
                self._once = notices.Once()
                notices.inform(f"reloaded {LUT.show(look[LUT])}")
                self._prefetcher.on_change()
        except Error as error:
            self._once.warn(str(error))

    def _check_listing(self) -> None:
        if self.relisted is None and (clip := self._prefetcher.clip.relisted()) is not None:
            self.relisted = clip
            self._prefetcher.on_change()

    def _check_frames(self) -> None:
        prefetcher, playhead = self._prefetcher, self._transport.index
        clip = prefetcher.clip
        self._waiting = self._waiting[_OTHERS:] or prefetcher.recorded()
        near = range(playhead - _NEAR, playhead + _NEAR)
        for index in {*near, *sorted(prefetcher.damaged())[-_OTHERS:], *self._waiting[:_OTHERS]}:
            record = prefetcher.record(index)
            if record and clip.has(index) and clip.identity(index) != record.identity:
                prefetcher.forget(index)

    def _check_other(self) -> None:
        prefetcher = self._prefetcher
        if (other := prefetcher.request.other) is None:
            return
        if (clip := other.relisted()) is not None:
            prefetcher.ask_for(lambda request: replace(request, other=clip))
        playhead = self._transport.index
        for index in {*range(playhead - _NEAR, playhead + _NEAR), *self._waiting[:_OTHERS]}:
            b = frames.b if (frames := prefetcher.frames(index)) else None
            if b and b.record.identity and b.clip.identity(b.index) != b.record.identity:
                prefetcher.forget_other(index)


@dataclass(frozen=True)
class Renumbering:
    """From one listing of a sequence to the next. Frames keep their numbers, not their indices.

    From an estimate to a scan they keep their times.
    """

    old: Clip
    new: Clip

    def nearest(self, index: int) -> int:
        if self.old.is_estimated:
            return self.new.index_at(self.old.time(index) + 0.5 / self.old.fps)
        if self.old.shots():
            return same_in_cut(self.old, self.new, index)
        return min(self.new.index_of(self.old.number(index)), len(self.new) - 1)

    def same(self, index: int) -> int | None:
        """None if the frame's file has gone, or its number was an estimate."""
        if self.old.is_estimated:
            return None
        moved = self.nearest(index)
        is_same = own_number(self.new, self.new.held(moved)) == own_number(self.old, index)
        return moved if is_same else None
