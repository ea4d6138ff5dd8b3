"""Statistics kept between runs, in the user's cache folder.

It is only a cache: any fault in it means a frame is metered again, and nothing more.
"""

import contextlib
import hashlib
import math
import sqlite3
import threading
import time
import zlib
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from ...base.errors import log
from ...base.machine import cache_folder
from ...model.stats import Stats

MOST_FRAMES = 100_000  # about 400 MB
_LOCK_TIMEOUT = 0.2  # seconds to wait for another player
_REST = 10.0  # seconds to leave it alone once it has proved locked or unusable
_BATCH = 64  # rows in a transaction, since one costs as much as many rows
_FORMER_NAMES = ("statistics-1.sqlite", "statistics-2.sqlite")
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
        self._path = cache_folder() / "statistics-3.sqlite"
        self._lock = threading.Lock()
        self._database: sqlite3.Connection | None = None
        self._unwritten: dict[bytes, Stats] = {}
        self._read_early: dict[bytes, bytes | None] = {}
        self._rests_until = -math.inf
        self._closed = False

    def get(self, identity: str, following: Iterable[str | None] = ()) -> Stats | None:
        """If it has to ask the disk, it also asks for those that will be wanted next."""
        key = _key(identity)
        with self._lock, self._ignoring_faults():
            if key in self._unwritten or self._is_resting:
                return self._unwritten.get(key)
            if key not in self._read_early:
                self._read([key, *map(_key, filter(None, islice(following, _BATCH)))])
            data = self._read_early.pop(key)
            return Stats.from_bytes(data) if data else None
        return None

    def put(self, identity: str, stats: Stats) -> None:
        with self._lock:
            self._unwritten[key := _key(identity)] = stats
            self._read_early.pop(key, None)
            if len(self._unwritten) >= _BATCH:
                self._write()

    def close(self) -> None:
        with self._lock:
            self._write()
            self._closed = True
            self._disconnect()

    @property
    def _is_resting(self) -> bool:
        return self._closed or time.monotonic() < self._rests_until

    def _read(self, keys: list[bytes]) -> None:
        query = f"SELECT key, checksum, data FROM stats WHERE key IN ({','.join('?' * len(keys))})"
        rows = self._connect().execute(query, keys).fetchall()
        whole = {key: data for key, checksum, data in rows if checksum == zlib.crc32(key + data)}
        self._read_early = dict.fromkeys(keys) | whole

    def _write(self) -> None:
        batch, self._unwritten = self._unwritten, {}
        if not batch or self._is_resting:
            return
        packed = ((key, stats.to_bytes()) for key, stats in batch.items())
        rows = [(key, zlib.crc32(key + data), data) for key, data in packed]
        with self._ignoring_faults(), self._connect() as database:
            database.executemany("INSERT OR REPLACE INTO stats VALUES (?, ?, ?)", rows)
            oldest = "DELETE FROM stats WHERE rowid <= (SELECT max(rowid) FROM stats) - ?"
            database.execute(oldest, (self._most_frames,))

    def _connect(self) -> sqlite3.Connection:
        if self._database is None:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            for name in _FORMER_NAMES:
                _discard(self._path.with_name(name))
            self._database = sqlite3.connect(
                self._path, timeout=_LOCK_TIMEOUT, check_same_thread=False
            )
            # A write-ahead log needs shared memory, which a network home folder does not give.
            self._database.executescript(
                "PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = OFF;"
                "PRAGMA cache_size = 128;"  # pages: a row is read once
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
        except (OSError, sqlite3.Error, TypeError, ValueError) as error:
            log.debug("%s is not usable", self._path, exc_info=True)
            self._disconnect()
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # without its extended part
            if isinstance(error, OSError) or code in _PASSING:
                self._rests_until = time.monotonic() + _REST
            else:
                _discard(self._path)


def _discard(database: Path) -> None:
    for suffix in ("", "-wal", "-shm", "-journal"):
        path = Path(f"{database}{suffix}")
        with contextlib.suppress(OSError):
            path.rmdir() if path.is_dir() else path.unlink()


def _key(identity: str) -> bytes:
    return hashlib.blake2b(identity.encode(errors="surrogatepass"), digest_size=16).digest()
