"""Reads a packed movie's ZIP archive, even when its central directory is lost."""

import os
import struct
import threading
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...base.errors import log

_SIGNATURE = b"PK\x03\x04"
# signature, method, CRC-32, size, name's length, extra field's length
_LOCAL_HEADER = struct.Struct("<4s4xH4xII4xHH")
_ZIP64_SIZES = struct.Struct("<HH8xQ")  # tag, length, size
_ZIP64_TAG, _SEE_ZIP64 = 1, 0xFFFFFFFF
_SEARCH_BLOCK = 1 << 20


class Member(NamedTuple):
    offset: int  # of its local header
    size: int
    checksum: int
    compressed: bool


class Archive:
    """Thread-safe. Corrupt data raises ValueError, with a clause that says what is wrong."""

    def __init__(self, path: Path) -> None:
        self._file = path.open("rb")
        self._lock = threading.Lock()
        self._size = os.fstat(self._file.fileno()).st_size

    def close(self) -> None:
        with self._lock:
            self._file.close()

    def directory(self) -> dict[str, Member]:
        """The members that the central directory lists: none, if it cannot be read."""
        try:
            with self._lock, zipfile.ZipFile(self._file) as archive:
                entries = archive.infolist()
        except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError, struct.error):
            log.debug("%s: cannot read the ZIP directory", self._file.name, exc_info=True)
            return {}
        return {
            each.filename: Member(
                each.header_offset, each.compress_size, each.CRC, bool(each.compress_type)
            )
            for each in entries
        }

    def scan(self) -> Iterator[tuple[str, Member]]:
        """The complete members, found by their local headers. Resynchronises after damage."""
        offset = 0
        while offset < self._size:
            try:
                name, member, start = self._local_header(offset)
            except ValueError:
                offset = self._next_signature(offset + 1)
                continue
            end = start + member.size
            if end <= self._size:
                yield name, member
            # A corrupt size would point at nothing, or skip good members.
            follows = end <= self._size and self._bytes(end, 2) == _SIGNATURE[:2]
            offset = end if follows else self._next_signature(start)

    def read(self, member: Member) -> bytes:
        data = self.read_part(member, 0, member.size)
        if zlib.crc32(data) != member.checksum:
            raise ValueError("its checksum is wrong")
        return data

    def read_part(self, member: Member, start: int, length: int) -> bytes:
        """Up to `length` bytes, with no checksum test."""
        _, _, first = self._local_header(member.offset)
        return self._bytes(first + start, min(length, member.size - start))

    def _local_header(self, offset: int) -> tuple[str, Member, int]:
        """The member's name, the member, and where its data starts."""
        fixed = self._bytes(offset, _LOCAL_HEADER.size)
        if len(fixed) < _LOCAL_HEADER.size or not fixed.startswith(_SIGNATURE):
            raise ValueError("its ZIP header is lost")
        _, method, checksum, size, name_length, extra_length = _LOCAL_HEADER.unpack(fixed)
        rest = self._bytes(offset + len(fixed), name_length + extra_length)
        name, extra = rest[:name_length].decode("ascii", "replace"), rest[name_length:]
        if size == _SEE_ZIP64 and len(extra) >= _ZIP64_SIZES.size:
            tag, _, long_size = _ZIP64_SIZES.unpack_from(extra)
            size = long_size if tag == _ZIP64_TAG else size
        return name, Member(offset, size, checksum, bool(method)), offset + len(fixed) + len(rest)

    def _next_signature(self, offset: int) -> int:
        for start in range(offset, self._size, _SEARCH_BLOCK):
            found = self._bytes(start, _SEARCH_BLOCK + len(_SIGNATURE) - 1).find(_SIGNATURE)
            if found >= 0:
                return start + found
        return self._size

    def _bytes(self, offset: int, length: int) -> bytes:
        """Never more than the file holds, whatever a damaged header asks for."""
        if not 0 <= offset < self._size or length <= 0:
            return b""
        with self._lock:
            self._file.seek(offset)
            return self._file.read(min(length, self._size - offset))
