"""Atomic writes: a file appears complete under its name, or not at all."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from .errors import Error, cause


@contextlib.contextmanager
def writing(path: Path, *, overwrite: bool = False) -> Iterator[Path]:
    """Yield a temporary path to write to, which is renamed to `path` if the block succeeds."""
    refuse_existing(path, overwrite=overwrite)
    # Hidden, and with no image extension, so that nothing takes it for a frame.
    temporary = path.with_name(f".hdrplay-{os.urandom(6).hex()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())  # Some disks only now report that they are full.
        refuse_existing(path, overwrite=overwrite)
        temporary.replace(path)
    except OSError as error:
        raise Error(
            f"{path}: cannot write it: {cause(error)}; free some space or choose another folder"
        ) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def write_bytes(path: Path, data: bytes, *, overwrite: bool = False) -> None:
    with writing(path, overwrite=overwrite) as temporary:
        temporary.write_bytes(data)


def refuse_existing(path: Path, *, overwrite: bool) -> None:
    if not os.path.lexists(path):
        return
    if not (path.is_file() or path.is_symlink()) or path.is_dir():
        raise Error(f"{path}: it is not an ordinary file; choose another name")
    if not overwrite:
        raise Error(f"{path}: it exists already; use --overwrite to replace it")


def refuse_sources(outputs: Iterable[Path], sources: Callable[[], Iterable[Path]]) -> None:
    """Raise if an output is one of the sources, under whatever name or link."""
    existing = {key: path for path in outputs if (key := _file_key(path))}
    for source in sources() if existing else ():  # There may be a million.
        if (key := _file_key(source)) in existing:
            raise Error(f"{existing[key]}: it is a source; choose another name for the output")


def unused_path(path: Path) -> Path:
    """`path`, or the first of `name (2).ext`, `name (3).ext`… that is free."""
    candidate, count = path, 1
    while os.path.lexists(candidate):
        count += 1
        candidate = path.with_stem(f"{path.stem} ({count})")
    return candidate


def _file_key(path: Path) -> tuple[int, int | str] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    # Some network drives report inode 0 for every file.
    return status.st_dev, status.st_ino or os.path.normcase(path.resolve())
