"""`--listen`: renderers create images, fill them in, and open, reload and close files."""

import os
import queue
import threading
import time
from collections.abc import Callable
from functools import partial

from ... import sources
from ...base import notices
from ...base.notices import reporting_errors
from ...settings.playing import PlaylistItem
from ...sources.limits import DecodeError, check_size
from ...sources.live import LiveClip, LiveImage
from ..controller import Controller
from ..session import playlist
from ..session.placeholder import listening_on
from ..session.session import Session
from .tev_packets import BadPacket, CreatePacket, NamePacket, Packet, UpdatePacket
from .tev_server import TevServer

MOST_IMAGES = 256
MOST_BYTES = 2 * 2**30  # of all the images that clients have created
_QUEUED = 256  # changes to the playlist; a client that is further ahead waits
_REFRESH_SECONDS = 0.1  # between snapshots of an image that keeps changing


class TevRemote:
    """Pixels are written on the clients' threads, and the playlist changes on the player's."""

    def __init__(self, session: Session, server: TevServer) -> None:
        self._session, self._server = session, server
        self._images: dict[str, LiveImage] = {}
        self._lock = threading.Lock()
        self._changes: queue.Queue[Callable[[], None]] = queue.Queue(_QUEUED)
        self._once = notices.Once()  # Tiles come in hundreds.
        self._refreshed_at = 0.0
        server.start(self._handle)

    def serve(self, controller: Controller) -> bool:
        self._refresh()
        if self._changes.empty() or self._session.is_opening:
            return False
        with reporting_errors():
            self._changes.get()()
        self._session.wake()
        return True

    def close(self) -> None:
        self._server.close()

    def _refresh(self) -> None:
        """Sooner than the watcher would. That still catches the last tiles."""
        prefetcher, now = self._session.player.prefetcher, time.monotonic()
        if isinstance(prefetcher.clip, LiveClip) and now - self._refreshed_at > _REFRESH_SECONDS:
            record, prepared = prefetcher.record(0), self._session.player.prepared
            is_shown = prepared and prepared.frame is prefetcher.frame(0)
            if record and is_shown and record.identity != prefetcher.clip.identity(0):
                self._refreshed_at = now
                prefetcher.forget(0)

    def _handle(self, packet: Packet) -> None:
        match packet:
            case CreatePacket():
                self._create(packet)
            case UpdatePacket():
                self._update(packet)
            case NamePacket("open", name, focus, layer):
                with reporting_errors():
                    found = sources.find([name], whole_sequence=False)[0]
                    self._changes.put(partial(self._put, found, focus=focus, layer=layer))
            case NamePacket("reload", name, focus):
                self._changes.put(partial(self._reload, name, focus=focus))
            case NamePacket("close", name):
                with self._lock:
                    self._images.pop(name, None)
                self._changes.put(partial(self._remove, name))
        self._session.wake()

    def _create(self, packet: CreatePacket) -> None:
        name, focus, size, channels = packet
        try:
            check_size(size)
        except DecodeError as error:
            raise BadPacket(f"{name}: {error}") from error
        with self._lock:
            others = [image.nbytes for image in self._images.values() if image.name != name]
            needed = 4 * size[0] * size[1] * max(len(channels), 3)
            if len(others) >= MOST_IMAGES or sum(others) + needed > MOST_BYTES:
                limits = f"{MOST_IMAGES} images and {MOST_BYTES >> 30} GiB in all"
                raise BadPacket(f"{name}: it is past the limit of {limits}; close some first")
            image = self._images[name] = LiveImage(name, size, channels)
        self._changes.put(partial(self._put, image, focus=focus))

    def _update(self, packet: UpdatePacket) -> None:
        name, focus, left, top, (width, height), tiles = packet
        if (image := self._images.get(name)) is None:
            self._once.warn("tiles came for it, but no client has created it", name)
            return
        if min(left, top) < 0 or left + width > image.size[0] or top + height > image.size[1]:
            raise BadPacket(f"{name}: a tile of {width}×{height} at {left}, {top} lies outside it")
        image.write(left, top, tiles)
        if focus and image is not self._session.source:
            self._changes.put(partial(self._focus, image))

    def _put(self, item: PlaylistItem, *, focus: bool, layer: str = "") -> None:
        """It takes the place of any item of the same name."""
        self._session.put(item, self._named(playlist.path_of(item)), show=focus, layer=layer)

    def _focus(self, item: PlaylistItem) -> None:
        session = self._session
        if item is not session.source and item in session.playlist:
            session.put(item, item, show=True)

    def _reload(self, name: str, *, focus: bool) -> None:
        if item := self._named(name):
            self._session.put(item, item, show=focus)

    def _remove(self, name: str) -> None:
        if item := self._named(name):
            self._session.remove([item], otherwise=listening_on(self._server.address))

    def _named(self, name: str) -> PlaylistItem | None:
        items, path = self._session.playlist.items, os.path.realpath(name)
        by_path = (each for each in items if os.path.realpath(playlist.path_of(each)) == path)
        return next(by_path, None) or next((each for each in items if each.name == name), None)
