"""Files' names and stamps, and atomic writes: a file appears complete, or not at all."""

import contextlib
import errno
import os
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from . import partial_files
from .errors import Error, cause
from .setting import option

_RENAME_WAITS = (0.05, 0.2, 0.75)  # seconds. A virus scanner or an indexer soon lets go of a file.
_REMEDIES = {
    "free some space or choose another folder": (errno.ENOSPC, errno.EDQUOT, errno.EFBIG),
    "choose a folder that you may write to": (errno.EACCES, errno.EPERM, errno.EROFS),
    "choose another name": (errno.ENAMETOOLONG, errno.EINVAL, errno.EILSEQ),
    "a file is in the way of its folder; choose another folder": (errno.ENOTDIR, errno.EEXIST),
}

FileKey = tuple[int, int | str]

# What each run that is under way has read. A program may be in several at once.
_runs: dict[object, dict[FileKey | str, str]] = {}


@contextlib.contextmanager
def protecting_reads() -> Iterator[None]:
    """One run: a command, or a call that writes. None of its outputs replaces a file it read."""
    _runs[run := object()] = {}
    try:
        yield
    finally:
        del _runs[run]


def note_read(path: Path | str) -> None:
    """Every reader of a user's file calls this, on any thread."""
    if _runs and (key := file_key(Path(path))):
        real = os.path.realpath(path)  # An editor may yet give that name to a new file.
        for read in list(_runs.values()):
            read[key] = read[real] = real


def was_read(path: Path) -> bool:
    if not (_runs and (key := file_key(target := destination(path)))):
        return False
    names = key, os.path.realpath(target)
    found = (read[name] for read in list(_runs.values()) for name in names if name in read)
    return any(file_key(Path(each)) == key for each in found)  # A disk reuses its file numbers.


def file_key(path: Path) -> FileKey | None:
    """The same for every name of one file, links included. None if there is no such file."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    # Some network drives report inode 0 for every file.
    return status.st_dev, status.st_ino or os.path.normcase(path.resolve())


@contextlib.contextmanager
def writing(path: Path, *, overwrite: bool = False, is_update: bool = False) -> Iterator[Path]:
    """Yield a temporary path to write to, which is renamed to `path` if the block succeeds.

    Only an update, as of a preset, may replace a file that the run has read.
    """
    refuse_existing(path, overwrite=overwrite, is_update=is_update)
    temporary = path.with_name(partial_files.new_name())
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary.touch(exist_ok=False)  # A folder that refuses it does so before any work.
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())  # Some disks only now report that they are full.
        _publish(temporary, path, overwrite, is_update)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def write_bytes(
    path: Path, data: bytes, *, overwrite: bool = False, is_update: bool = False
) -> None:
    with writing(path, overwrite=overwrite, is_update=is_update) as temporary:
        temporary.write_bytes(data)


def refuse_existing(
    path: Path, *, overwrite: bool, otherwise: str = "", is_update: bool = False
) -> None:
    """Raise if the name is taken, or is one that no file could have. `otherwise` adds a remedy."""
    target = destination(path)
    try:
        target.lstat()
    except FileNotFoundError:
        return
    except OSError as error:
        raise write_error(path, error) from error
    if not (target.is_file() or target.is_symlink()) or target.is_dir():
        raise Error(f"{path}: it is not an ordinary file; choose another name")
    if not is_update and was_read(path):
        raise source_error(path)
    if not overwrite:
        remedy = f"use {option('overwrite', True)} to replace it{otherwise}"
        raise Error(f"it exists already; {remedy}", source=path)


def source_error(output: Path) -> Error:
    return Error(f"{output}: it is a source; choose another name for the output")


def refuse_unwritable(path: Path) -> None:
    """Raise if its folder, or the nearest that exists, takes no file. Only trying can tell."""
    folder = next(each for each in destination(path).parents if each.exists())
    trial = folder / partial_files.new_name()
    try:
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise write_error(path, error) from error


def destination(path: Path) -> Path:
    """Where a write lands once its folders are made: `new/../a` is `a`, even with no `new`."""
    return Path(os.path.realpath(path.parent), path.name)


def unused_path(path: Path) -> Path:
    """`path`, or the first of `name (2).ext`, `name (3).ext`… that is free."""
    candidate, count = path, 1
    while os.path.lexists(candidate):
        count += 1
        candidate = path.with_stem(f"{path.stem} ({count})")
    return candidate


def _publish(finished: Path, path: Path, overwrite: bool, is_update: bool) -> None:
    """Give a finished file its name or, if that cannot be had, a free one beside it."""
    if os.path.lexists(path) and not overwrite:
        problem = "another program made it meanwhile"
    elif not is_update and was_read(path):
        problem = "it has been read as a source meanwhile"
    else:
        try:
            _replace(finished, path)
        except OSError as error:
            if not os.path.lexists(path):
                raise
            problem = f"cannot replace it, as it may be open in another program ({cause(error)})"
        else:
            return
    spare = unused_path(path)
    finished.rename(spare)
    raise Error(f"{path}: {problem}; the new file is saved as {spare}")


def _replace(finished: Path, path: Path) -> None:
    for seconds in _RENAME_WAITS:
        with contextlib.suppress(PermissionError):  # Windows renames no file that is open.
            finished.replace(path)
            return
        time.sleep(seconds)
    finished.replace(path)


def write_error(path: Path, error: OSError) -> Error:
    fitting = (remedy for remedy, numbers in _REMEDIES.items() if error.errno in numbers)
    remedy = next(fitting, "check the disk or choose another folder")
    return Error(f"{path}: cannot write it: {cause(error)}; {remedy}")


def distinguishing_parts(folders: Sequence[Path]) -> list[tuple[str, ...]]:
    """Each folder's parts from the first that they do not all share, and at least its last."""
    paths = [each.resolve().parts for each in folders]
    most = min(map(len, paths)) - 1
    shared = next((at for at in range(most) if len({each[at] for each in paths}) > 1), most)
    return [each[shared:] for each in paths]


def read_start(path: Path, count: int) -> bytes:
    """Up to so many bytes of an input."""
    note_read(path)
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise Error(f"{cause(error)}; check the name and its permissions", source=path) from error


def stamp(path: Path | str | None) -> tuple[int, int, int] | None:
    """It changes whenever the file does. None if there is none, as while an editor saves it."""
    try:
        status = os.stat(path or "")  # noqa: PTH116 (An empty Path is the working folder.)
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns
