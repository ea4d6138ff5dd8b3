"""One version of a file on a server, fetched in parts that all its readers share.

Threads of its own do the fetching, so closing frees every reader at once, whatever the server does.
"""

import hashlib
import io
import math
import os
import stat
import threading
import time
import uuid
import weakref
from dataclasses import dataclass
from typing import Any, BinaryIO, cast

from ...base import notices
from ...base.addresses import HIDDEN, Address
from ...base.errors import Error, cause, log
from . import blocks, client
from .blocks import BLOCK, RecentBlocks, SpooledBlocks
from .location import name_in

PATIENCE = 30.0  # seconds with no new block, after which it is given up unless `is_patient`
PAUSES = (0.1, 0.5, 1.0, 2.0)  # seconds before each further try
_FIRST_TRIES = 3
# A reader that goes on in order is given half as much again as it has read, within these blocks.
_LEAST_AHEAD, _MOST_AHEAD = 2, 256
_NEAR = 16  # blocks that a reader may skip, and still be going on in order
_MOST_RESERVE, _RESERVE_STEP = 768, 16  # blocks kept ahead of the playhead, and asked for at once
_CHANGED = "it changed on the server while it was open; open it again"


def first_bytes(address: Address, count: int) -> tuple[client.Answer, bytes]:
    """Up to so many. A server that has yet to answer at all gets only a few tries."""
    if HIDDEN in address.path.split("/"):
        raise Error("its token was left out; give the whole address", source=address)
    tries, deadline = 0, time.monotonic() + client.STALL * 1.5
    while True:
        try:
            return _head(address, count)
        except client.Interrupted as error:
            if (tries := tries + 1) == _FIRST_TRIES or time.monotonic() > deadline:
                raise Error(f"{error}; check the address and the network", source=address) from None
        except Error as error:
            raise Error(error.reason, source=address) from None
        time.sleep(PAUSES[tries - 1])


def _head(address: Address, count: int) -> tuple[client.Answer, bytes]:
    data = b""
    while True:
        with client.asking(address, len(data), count) as answer:
            more = answer.read(count - answer.start)
        if answer.start > len(data) or (answer.is_range and answer.start + len(more) <= len(data)):
            raise client.Interrupted("the server sends the wrong part")
        data = data[: answer.start] + more
        if not answer.is_range or len(data) >= min(count, answer.stamp.size or 0):
            return answer, data


@dataclass(eq=False)
class _Fetch:
    """The blocks that one thread has yet to bring."""

    next: int
    stop: int
    error: str | None = None


class Download:
    """Any thread may call any method. Once it has a `failure`, every read raises that."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.is_patient = False  # Someone is watching, who can give up for themselves.
        self.failure: str | None = None
        answer, self.head = first_bytes(address, BLOCK)
        self._target, self._stamp, self.has_ranges = answer.address, answer.stamp, answer.is_range
        self.size = answer.stamp.size or (len(self.head) if len(self.head) < BLOCK else None)
        # With no tag or date, nothing says that it is the file of an earlier run.
        mark = self._stamp if any(self._stamp[1:]) else uuid.uuid4()
        content = hashlib.sha256(self.head + f"{mark}|{address.path}".encode()).hexdigest()
        self.identity = f"{address}|{content}"
        self._count = math.ceil((self.size or 0) / BLOCK)
        self._once = notices.Once()
        self._blocks: RecentBlocks | SpooledBlocks
        self._begin()

    @property
    def is_waiting(self) -> bool:
        """Whether a reader is held up."""
        return self._waiting > 0

    def stat(self) -> os.stat_result:
        return os.stat_result((stat.S_IFREG, id(self), 0, 1, 0, 0, self.size or 0, 0, 0, 0))

    def open(self) -> BinaryIO:
        """A reader with a position of its own."""
        reader = _Reader(self)
        self._follow_fork()
        with self._changed:
            self._readers.add(reader)
        return cast(BinaryIO, reader)

    def keep_ahead(self, place: float, span: float) -> None:
        """While no reader needs the line, fetch on from the one nearest to that place.

        Both are shares of the film. It does not wait.
        """
        if self.has_ranges and self.is_patient:
            with self._changed:
                self._reserve = place * self._count, min(round(span * self._count), _MOST_RESERVE)
                self._top_up()

    def check(self) -> None:
        if self.failure:
            raise Error(self.failure, source=self.address)

    def tell_of_changes(self) -> None:
        if self.failure and self.is_patient:
            self._once.warn(self.failure, self.address)

    def close(self) -> None:
        self._follow_fork()
        with self._changed:
            self.is_patient = False
            self.failure = self.failure or "it has been closed; open it again"
            self._blocks = RecentBlocks()
            self._changed.notify_all()

    def block(self, number: int, ahead: int, own: _Fetch | None) -> tuple[bytes, _Fetch | None]:
        """Waits for it, and has the next few fetched. A reader has one fetch of its own."""
        self._follow_fork()
        with self._changed:
            while True:
                self.check()
                own = self._planned(number, ahead, own)
                if number in self._blocks:
                    return self._blocks.get(number), own
                fetch = self._fetch_of(number)
                if self._topping_up and self._topping_up is not fetch:
                    self.cancel(self._topping_up)
                self._waiting += 1
                try:
                    self._changed.wait(0.5)  # On Windows, Ctrl-C gets through only between waits.
                finally:
                    self._waiting -= 1
                if fetch and fetch.error and number not in self._blocks:
                    self.failure = self.failure or fetch.error
                    self._changed.notify_all()

    def cancel(self, fetch: _Fetch) -> None:
        """Any other reader that waits for it then starts its own."""
        if self.has_ranges:
            fetch.stop = 0

    def _begin(self) -> None:
        self._process, self._changed, self._waiting = os.getpid(), threading.Condition(), 0
        self._fetches: list[_Fetch] = []
        self._readers: weakref.WeakSet[_Reader] = weakref.WeakSet()
        self._reserve = 0.0, 0  # blocks: roughly where the playhead is, and how many to keep
        self._topping_up: _Fetch | None = None
        fits = self.has_ranges or self._count <= blocks.MOST_IN_MEMORY
        self._blocks = RecentBlocks() if fits else SpooledBlocks()
        self._blocks.put(0, self.head)

    def _follow_fork(self) -> None:
        if self._process != os.getpid():
            self._begin()

    def _fetch_of(self, number: int) -> _Fetch | None:
        return next((each for each in self._fetches if each.next <= number < each.stop), None)

    def _is_lacking(self, number: int) -> bool:
        return number < self._count and number not in self._blocks and not self._fetch_of(number)

    def _planned(self, number: int, ahead: int, own: _Fetch | None) -> _Fetch | None:
        if not self.has_ranges:
            if self._is_lacking(number):
                self._start(0, self._count)
            return None
        if own in self._fetches and own and own.next < own.stop:
            is_of_use = own.next - _MOST_AHEAD <= number < own.stop
            if is_of_use and not self._is_lacking(number):
                return own
            self.cancel(own)
        start = next(filter(self._is_lacking, range(number, number + ahead // 2)), None)
        if start is None:
            return None
        return self._start_lacking(range(start, number + ahead))

    def _top_up(self) -> None:
        """After a failure it is left to the readers, who tell of it."""
        (near, count), last = self._reserve, self._topping_up
        if not count or self._fetches or self._waiting or self.failure or (last and last.error):
            return
        places = (each.number for each in self._readers if not each.closed)
        first = max(min(places, key=lambda number: abs(number - near), default=0), 0)
        if (start := next(filter(self._is_lacking, range(first, first + count)), None)) is not None:
            self._topping_up = self._start_lacking(range(start, start + _RESERVE_STEP))

    def _start_lacking(self, wanted: range) -> _Fetch:
        stop = next((each for each in wanted if not self._is_lacking(each)), wanted.stop)
        return self._start(wanted.start, stop)

    def _start(self, start: int, stop: int) -> _Fetch:
        self._fetches.append(fetch := _Fetch(start, stop))
        threading.Thread(target=self._run, args=[fetch], name="hdrplay-fetch", daemon=True).start()
        return fetch

    def _run(self, fetch: _Fetch) -> None:
        try:
            self._keep_trying(fetch)
        except Error as error:
            fetch.error = error.reason
        except OSError as error:
            fetch.error = f"cannot keep it in the cache folder: {cause(error)}; free some space"
        finally:
            with self._changed:
                self._fetches.remove(fetch)
                self._top_up()
                self._changed.notify_all()

    def _keep_trying(self, fetch: _Fetch) -> None:
        tries, since = 0, time.monotonic()
        while fetch.next < fetch.stop and not self.failure:
            before, target = fetch.next, self._target
            try:
                self._bring(fetch, target)
            except Error as error:
                self._target = self.address  # Where a redirect led may have expired.
                if not isinstance(error, client.Interrupted) and target == self.address:
                    raise
                if fetch.next > before:
                    tries, since = 0, time.monotonic()
                elif time.monotonic() - since > PATIENCE and not self.is_patient:
                    raise Error(f"{error}; check the network, and open it again") from None
                log.debug("%s: %s, so trying again", self.address, error)
                time.sleep(PAUSES[min(tries, len(PAUSES) - 1)])
                tries += 1
            else:
                tries, since = 0, time.monotonic()

    def _bring(self, fetch: _Fetch, target: Address) -> None:
        """A server may send less than it was asked for, or the whole file."""
        first, size = fetch.next, self.size or 0
        with client.asking(target, first * BLOCK, min(fetch.stop * BLOCK, size)) as answer:
            if answer.stamp != self._stamp:
                raise Error(_CHANGED)
            self._target = answer.address
            number, within = divmod(answer.start, BLOCK)
            while not (within or self.failure) and number <= fetch.next < fetch.stop:
                if len(data := answer.read(BLOCK)) != min(BLOCK, size - number * BLOCK):
                    break
                with self._changed:
                    if number == fetch.next and not self.failure:
                        self._blocks.put(number, data)
                        fetch.next += 1
                        self._changed.notify_all()
                number += 1
        if first == fetch.next < fetch.stop:
            raise client.Interrupted("the server sends the wrong part")


class _Reader(io.RawIOBase):
    def __init__(self, download: Download) -> None:
        self.name = name_in(download.address)
        self._download, self._size, self._position = download, download.size or 0, 0
        self._fetch: _Fetch | None = None
        self._first = self.number = -1  # blocks: where it began to read in order, and the last
        self._block = b""

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def close(self) -> None:
        if self._fetch:
            self._download.cancel(self._fetch)
        super().close()

    def readinto(self, buffer: Any) -> int:
        view, done = memoryview(buffer), 0
        while done < len(view) and self._position < self._size:
            number, offset = divmod(self._position, BLOCK)
            if number != self.number:
                self._move_to(number)
            part = memoryview(self._block)[offset : offset + len(view) - done]
            view[done : done + len(part)] = part
            done, self._position = done + len(part), self._position + len(part)
        return done

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        start = self._size if whence == os.SEEK_END else whence * self._position
        self._position = max(start + offset, 0)
        return self._position

    def _move_to(self, number: int) -> None:
        if self.number < 0 or abs(number - self.number) > _NEAR:
            self._first = number
        ahead = min(max((number - self._first) // 2, _LEAST_AHEAD), _MOST_AHEAD)
        self._block, self._fetch = self._download.block(number, ahead, self._fetch)
        self.number = number
