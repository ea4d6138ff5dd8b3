"""Notices frames that appear or change on disk, and a user's operator being saved."""

import threading
from collections.abc import Callable
from pathlib import Path

from ..clip import Clip
from ..errors import Error
from ..pipeline.supply import Supply

_PERIOD = 0.4  # seconds
_NEAR = 60  # frames on each side of the playhead, which are checked every time
_OTHERS = 60  # further frames checked each time, in turn


class Watcher:
    """Looks at the disk on its own thread, and leaves its findings for the player to take."""

    def __init__(self, supply: Supply, playhead: Callable[[], int]) -> None:
        self.relisted: Clip | None = None
        self.operator_saved = False
        self._supply = supply
        self._playhead = playhead
        self._operator: tuple[Path | None, tuple[int, int] | None] = None, None
        self._waiting: list[int] = []
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="hdrplay-watcher", daemon=True)
        self._thread.start()

    def watch_operator(self, path: Path | None) -> None:
        if path != self._operator[0]:
            self._operator = path, _stamp(path)

    def close(self) -> None:
        self._stopped.set()
        self._thread.join()

    def _watch(self) -> None:
        while not self._stopped.wait(_PERIOD):
            try:
                self._check_operator()
                self._check_listing()
                self._check_frames()
            except (Error, OSError):
                continue  # A folder may be gone for a moment. What is cached plays on.

    def _check_operator(self) -> None:
        path, known = self._operator
        if (stamp := _stamp(path)) and stamp != known:
            self._operator, self.operator_saved = (path, stamp), True
            self._supply.on_change()

    def _check_listing(self) -> None:
        if self.relisted is None and (clip := self._supply.clip.relisted()) is not None:
            self.relisted = clip
            self._supply.on_change()

    def _check_frames(self) -> None:
        supply, playhead = self._supply, self._playhead()
        clip = supply.clip
        self._waiting = self._waiting[_OTHERS:] or supply.recorded()
        near = range(playhead - _NEAR, playhead + _NEAR)
        for index in {*near, *sorted(supply.damaged())[-_OTHERS:], *self._waiting[:_OTHERS]}:
            record = supply.record(index)
            if record and clip.has(index) and clip.identity(index) != record.identity:
                supply.forget(index)


def _stamp(path: Path | None) -> tuple[int, int] | None:
    try:
        status = path.stat() if path else None
    except OSError:  # Editors save by removing the file and writing it anew.
        return None
    return (status.st_mtime_ns, status.st_size) if status else None
