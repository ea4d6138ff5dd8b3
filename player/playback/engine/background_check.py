"""Looks for bad frames in spare time, as `hdrplay check` does, and again when files change.

A long film is left alone until it is asked for.
"""

import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ...base.errors import Pending, cause, log
from ...checking.findings import Finding
from ...model.clip import Clip
from ...pipeline.prefetch.prefetcher import Prefetcher
from .transport import Transport

if TYPE_CHECKING:  # It loads numba, which a window must not wait for.
    from ...checking.records import Record

_PERIOD = 0.25  # seconds between looks for something to do
_POLL = 1.0  # and for changed frames
_UNDECIDED = 24  # frames: the latest may yet prove to be a fade or a cut
_LONGEST_REST = 2.0  # seconds

_Version = tuple[int, bool, str | None]  # a frame's number, whether it is missing, its identity


class Results(NamedTuple):
    clip: Clip | None = None
    findings: tuple[Finding, ...] = ()
    checked: float = 0.0  # the share of the frames
    problem: str = ""  # why it has stopped short


class BackgroundCheck:
    """`rest` gives the seconds to sleep for each second of work, or None to suspend."""

    def __init__(
        self, prefetcher: Prefetcher, transport: Transport, rest: Callable[[], float | None]
    ) -> None:
        self._prefetcher, self._transport, self._spare_time = prefetcher, transport, rest
        self._results = Results()
        self._records: list[Record] = []
        self._versions: list[_Version] = []
        self._is_allowed = self.is_asked = False
        self._stopped = threading.Event()
        self._thread: threading.Thread | None = None

    @property
    def results(self) -> Results:
        """Of the clip in play."""
        results = self._results
        return results if results.clip is self._prefetcher.clip else Results()

    def allow(self, is_allowed: bool, *, unasked: bool) -> None:
        """Start it `unasked` only if another process compiles, or that would hold up play."""
        self._is_allowed = is_allowed
        if is_allowed and unasked:
            self._start()

    def ask(self) -> None:
        self._is_allowed = self.is_asked = True
        self._start()

    def close(self) -> None:
        self._stopped.set()
        if self._thread:
            self._thread.join()
        self._spare_time = lambda: None  # It refers to the driver, and so to the frame on screen.

    def _start(self) -> None:
        if not (self._thread or self._stopped.is_set()):
            self._thread = threading.Thread(target=self._run, name="hdrplay-check", daemon=True)
            self._thread.start()

    def _run(self) -> None:
        while self._wait_for_turn(0):
            clip = self._prefetcher.clip
            try:
                if (first := self._first_changed(clip)) < len(clip) or self.results.checked < 1:
                    self._check(clip, first)
            except Pending:  # The window is closing.
                return
            except Exception as error:  # Play tells of the fault if it gets there.
                log.debug("checking failed", exc_info=True)
                self._publish(self._results._replace(clip=clip, problem=cause(error)))
                return
            self._stopped.wait(_POLL)

    def _first_changed(self, clip: Clip) -> int:
        """The watcher keeps the prefetcher's records fresh, which spares asking the disk."""
        is_relisted = clip is not self._results.clip
        for index, version in enumerate(self._versions[: len(clip)]):
            known = self._prefetcher.record(index)
            is_doubtful = is_relisted or (known and known.identity != version[2])
            if is_doubtful and _version(clip, index) != version:
                return index
        return min(len(self._versions), len(clip))

    def _check(self, clip: Clip, first: int) -> None:
        from ...checking.judge import judge  # numba takes a while to import
        from ...checking.survey import survey

        # A frame is judged by the picture before it, and that by the one before.
        records, length = self._records, len(clip)
        earlier = [each.index for each in records[:first] if each.light][-2:]
        start, kept = (earlier[0], earlier[0] + 1) if len(earlier) == 2 else (0, 0)
        del records[kept:], self._versions[kept:]
        surveyed, next_verdict = survey(clip, range(start, length)), time.perf_counter() + _POLL
        for index in range(start, length):
            started, version = time.perf_counter(), _version(clip, index)
            record = next(surveyed)
            if index >= kept:
                records.append(record)
                self._versions.append(version)
            if (judged := time.perf_counter()) > next_verdict:
                sure = tuple(f for f in judge(clip, records) if f.first < index - _UNDECIDED)
                self._publish(Results(clip, sure, index / length))
                next_verdict = judged + max(_POLL, 100 * (time.perf_counter() - judged))
            is_open = self._wait_for_turn(time.perf_counter() - started)
            if not is_open or clip is not self._prefetcher.clip:
                return
        next(surveyed, None)  # That completes the last record.
        self._publish(Results(clip, tuple(judge(clip, records)), 1.0))

    def _publish(self, results: Results) -> None:
        self._results = results
        self._prefetcher.on_change()

    def _wait_for_turn(self, worked: float) -> bool:
        """False once it is closed."""
        while (rest := self._rest()) is None:
            if self._stopped.wait(_PERIOD):
                return False
        return not self._stopped.wait(min(worked * rest, _LONGEST_REST))

    def _rest(self) -> float | None:
        clip = self._prefetcher.clip
        if not (self._is_allowed and clip.is_indexed()):
            return None
        if self.is_asked and not self._transport.playing:
            return 0.0
        if (clip.is_long_film and not self.is_asked) or not self._prefetcher.is_idle():
            return None
        rest = self._spare_time()
        return None if rest is None else 2 * rest  # The background meter has its share too.


def _version(clip: Clip, index: int) -> _Version:
    return clip.number(index), clip.held(index) != index, clip.identity(index)
