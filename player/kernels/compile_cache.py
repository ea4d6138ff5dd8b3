"""Keeps compiled kernels on disk. Any fault in it only means compiling again.

numba's own store trusts what it reads, and numbers its files through an index, on which two
machines can race and so hand each other code for the wrong processor. Here an entry is one file,
named after all that it depends on, with a checksum.
"""

import hashlib
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize
from numba.core.runtime import rtsys

from ..base import files
from ..base.errors import log

_CHECKSUM_BYTES = 32


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """Beside the source or, if that is read-only, in the user's cache. Else RuntimeError."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stem = Path(self._cache_path, self._impl.filename_base)
        self._cache_file = _EntryFiles(stem, self._impl.locator.get_source_stamp())

    def holds(self, signature: Any, context: Any) -> bool:
        """Unlike loading, this does not take numba's lock."""
        return bool(self._cache_file.body(self._index_key(signature, context.codegen())))

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Our kernels link against nothing but this runtime. Setting up the whole compiler, as
        # numba would, takes a third of a second.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:
            log.debug("cannot load %s from the compile cache", self._name, exc_info=True)
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            self._save_overload(signature, compiled)
        except Exception:
            log.debug("cannot save %s in the compile cache", self._name, exc_info=True)


class _EntryFiles:
    """A key holds the argument types, the processor with its features, and the bytecode's hash."""

    def __init__(self, stem: Path, source_stamp: object) -> None:
        self._stem = stem
        self._version = ascii((source_stamp, numba.__version__)).encode()

    def body(self, key: object) -> bytes | None:
        """None if the entry is missing, damaged or stale."""
        try:
            data = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, body = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
        return body if checksum == self._checksum(body) else None

    def load(self, key: object) -> Any:
        if (body := self.body(key)) is None:
            return None
        stored_key, entry = pickle.loads(body)
        return entry if stored_key == key else None

    def save(self, key: object, entry: object) -> None:
        body = serialize.dumps((key, entry))
        files.write_bytes(self._path(key), self._checksum(body) + body, overwrite=True)

    def _path(self, key: object) -> Path:
        return Path(f"{self._stem}.{hashlib.sha256(ascii(key).encode()).hexdigest()[:12]}.nbc")

    def _checksum(self, body: bytes) -> bytes:
        return hashlib.sha256(self._version + body).digest()
