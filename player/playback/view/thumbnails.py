"""Small pictures of the places that the pointer rests on, made on a thread of their own."""

import contextlib
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from ...base.arrays import Bytes, Size
from ...base.errors import log
from ...kernels import background
from ...model.clip import Clip
from ...pipeline.thumbnail import thumbnail
from ...pipeline.track import Track
from ...tonemapping.look import Look

_MOST_PLACES = 500  # along a clip, so that a trembling pointer asks for no more
_MOST_KEPT = 64
_DWELL = 0.05  # seconds. A place that the pointer only passes over is never read.
_IDLE = 10.0  # seconds with nothing to do, after which the file is closed


class _Subject(NamedTuple):
    clip: Clip
    look: Look
    size: Size
    is_compiling: bool  # Those made meanwhile may be drafts.


class _Request(NamedTuple):
    subject: _Subject
    place: int  # a keyframe's index


class Thumbnails:
    """Only the latest request counts. It works half of the time at most, and gives way to play."""

    def __init__(self, wake: Callable[[], None], is_play_waiting: Callable[[], bool]) -> None:
        self.revision = 0  # rises with each one that is finished
        self._wake, self._is_play_waiting = wake, is_play_waiting
        self._subject: _Subject | None = None  # of all that are kept
        self._kept: dict[int, Bytes | None] = {}  # by place; None where there is no picture
        self._wanted: _Request | None = None
        self._changed = threading.Condition()
        self._is_running = self._is_closed = False

    def at(self, track: Track, index: int, size: Size) -> tuple[Bytes | None, bool]:
        """Never waits. (H, W, 3) codes for the look's target, and whether that answer is final.

        Until it is, the picture is the nearest that has been made.
        """
        clip = track.clip
        pitch = max(clip.known_length() // _MOST_PLACES, 1)
        place = clip.keyframe_before(index - index % pitch)
        subject = _Subject(clip, track.look, size, background.is_compiling())
        with self._changed:
            if subject != self._subject:
                self._subject, self._kept = subject, {}
            if place in self._kept:
                self._wanted = None
                return self._kept[place], True
            if self._wanted != (subject, place):
                self._wanted = _Request(subject, place)
                self._changed.notify()
            if not self._is_running:
                self._is_running = True
                threading.Thread(target=self._run, name="hdrplay-thumbnails", daemon=True).start()
            nearest = min(self._kept, key=lambda each: abs(each - place), default=place)
            return self._kept.get(nearest), False

    def cancel(self) -> None:
        """The pointer has left."""
        with self._changed:
            self._wanted = None

    def close(self) -> None:
        """It does not wait, since a read may be stalled."""
        with self._changed:
            self._is_closed, self._wanted = True, None
            self._changed.notify()

    def _run(self) -> None:
        with contextlib.ExitStack() as opened:
            clip, read = None, None
            while request := self._next():
                (subject, place), began, picture = request, time.monotonic(), None
                try:
                    if read is None or clip is not subject.clip:
                        opened.close()
                        clip, read = subject.clip, None
                        read = opened.enter_context(clip.previews())
                    source = subject.clip.origin(place)[0]
                    picture = thumbnail(source, read(place), subject.look, subject.size)
                except Exception:  # Play tells of the fault if it gets there.
                    log.debug("no thumbnail of frame %d", place, exc_info=True)
                self._keep(request, picture)
                time.sleep(min(time.monotonic() - began, 1))

    def _next(self) -> _Request | None:
        """None ends the thread."""
        with self._changed:
            while self._changed.wait_for(lambda: self._wanted or self._is_closed, _IDLE):
                if self._is_closed:
                    break
                request = self._wanted
                self._changed.wait(_DWELL)
                if request is self._wanted and not self._is_play_waiting():
                    return request
            self._is_running = False
            return None

    def _keep(self, request: _Request, picture: Bytes | None) -> None:
        with self._changed:
            if request == self._wanted:
                self._wanted = None
            if self._is_closed:
                return
            if request.subject == self._subject:
                self._kept[request.place] = picture
            if len(self._kept) > _MOST_KEPT:
                del self._kept[next(iter(self._kept))]
            self.revision += 1
            self._wake()
