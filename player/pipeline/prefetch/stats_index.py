"""Statistics kept between runs, in the user's cache folder.

It is only a cache: any fault in it means a frame is metered again, and nothing more.
"""

import contextlib
import hashlib
import sqlite3
import threading
import zlib
from collections.abc import Iterator
from pathlib import Path

from ...base.errors import log
from ...base.machine import cache_folder
from ...model.stats import Stats

MOST_FRAMES = 100_000  # about 400 MB
_LOCK_TIMEOUT = 0.2  # seconds to wait for another player
# After any other fault the file is made afresh: SQLite reports much damage as a plain SQL error.
_PASSING = (
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_PROTOCOL,
)


class StatsIndex:
    """One SQLite table for all clips, keyed by each frame's identity. The oldest rows go first."""

    def __init__(self, most_frames: int = MOST_FRAMES) -> None:
        self._most_frames = most_frames
        # Change the name whenever metering gives other results.
        self._path = cache_folder() / "statistics-1.sqlite"
        self._lock = threading.Lock()
        self._database: sqlite3.Connection | None = None
        self._closed = False

    def get(self, identity: str) -> Stats | None:
        key = _key(identity)
        with self._lock, self._ignoring_faults():
            query = "SELECT checksum, data FROM stats WHERE key = ?"
            for checksum, data in self._connect().execute(query, (key,)).fetchall():
                if checksum == zlib.crc32(key + data):
                    return Stats.from_bytes(zlib.decompress(data))
        return None

    def put(self, identity: str, stats: Stats) -> None:
        key, data = _key(identity), zlib.compress(stats.to_bytes(), 1)
        with self._lock, self._ignoring_faults(), self._connect() as database:
            row = key, zlib.crc32(key + data), data
            newest = database.execute(
                "INSERT OR REPLACE INTO stats VALUES (?, ?, ?)", row
            ).lastrowid
            database.execute("DELETE FROM stats WHERE rowid <= ? - ?", (newest, self._most_frames))

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._disconnect()

    def _connect(self) -> sqlite3.Connection:
        if self._closed:
            raise OSError("it is closed")
        if self._database is None:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(
                self._path, timeout=_LOCK_TIMEOUT, check_same_thread=False
            )
            self._database.executescript(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF;"
                "CREATE TABLE IF NOT EXISTS stats (key BLOB UNIQUE, checksum INTEGER, data BLOB)"
            )
        return self._database

    def _disconnect(self) -> None:
        if self._database is not None:
            with contextlib.suppress(sqlite3.Error):
                self._database.close()
        self._database = None

    @contextlib.contextmanager
    def _ignoring_faults(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error, zlib.error, TypeError, ValueError) as error:
            log.debug("%s is not usable", self._path, exc_info=True)
            self._disconnect()
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # without its extended part
            if not (isinstance(error, OSError) or code in _PASSING):
                self._discard()

    def _discard(self) -> None:
        for suffix in ("", "-wal", "-shm", "-journal"):
            path = Path(f"{self._path}{suffix}")
            with contextlib.suppress(OSError):
                path.rmdir() if path.is_dir() else path.unlink()


def _key(identity: str) -> bytes:
    return hashlib.blake2b(identity.encode(errors="surrogatepass"), digest_size=16).digest()
