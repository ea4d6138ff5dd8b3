"""Names files that are still being written, and removes those that a killed process left.

A name tells which process on which machine writes it. File locks would not do: a farm's network
drive may keep them per machine, or enforce them against the writer's own libraries.
"""

import contextlib
import ctypes
import functools
import os
import platform
import re
import sys
import time
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path

_NAME = re.compile(r"\.hdrplay-(?:([0-9a-f]{8})-([0-9]{1,9})-)?[0-9a-f]{12}\.part")
_ABANDONED = 24 * 3600  # seconds without a write, for a file from another machine
_SYNCHRONIZE, _WAIT_TIMEOUT, _ERROR_ACCESS_DENIED = 0x100000, 0x102, 5  # Windows


def new_name() -> str:
    """Hidden, and with no image extension, so that nothing takes it for a frame."""
    return f".hdrplay-{_machine()}-{os.getpid()}-{os.urandom(6).hex()}.part"


def remove_abandoned(folder: Path, inputs: Callable[[], Iterable[Path]]) -> None:
    """Any that is among `inputs` stays: someone is salvaging it."""
    abandoned = set()
    with contextlib.suppress(OSError), os.scandir(folder) as entries:
        abandoned = {entry.name for entry in entries if _is_abandoned(entry)}
    if abandoned:
        for name in abandoned.difference(path.resolve().name for path in inputs()):
            with contextlib.suppress(OSError):
                (folder / name).unlink()


def _is_abandoned(entry: os.DirEntry[str]) -> bool:
    if not (found := _NAME.fullmatch(entry.name)):
        return False
    if found[1] == _machine():
        return not _is_running(int(found[2]))
    try:
        return time.time() - entry.stat().st_mtime > _ABANDONED
    except OSError:  # Its writer has just renamed it.
        return False


@functools.cache
def _machine() -> str:
    """Containers may share a host name, and still number their processes apart."""
    namespace = 0
    with contextlib.suppress(OSError):
        namespace = Path("/proc/self/ns/pid").stat().st_ino
    return f"{zlib.crc32(ascii((platform.node(), namespace)).encode()):08x}"


def _is_running(pid: int) -> bool:
    if sys.platform == "win32":  # There, signal 0 is Ctrl-C.
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if not (process := kernel.OpenProcess(_SYNCHRONIZE, False, pid)):
            return ctypes.get_last_error() == _ERROR_ACCESS_DENIED
        is_running = kernel.WaitForSingleObject(process, 0) == _WAIT_TIMEOUT
        kernel.CloseHandle(process)
        return is_running
    try:
        os.kill(pid, 0)
    except OSError as error:
        return isinstance(error, PermissionError)  # It is another user's.
    return True
