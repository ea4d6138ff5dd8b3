"""Writes `--report FILE`."""

import json
from collections.abc import Callable
from pathlib import Path

from ..base import files

_START = b'{\n  "frames_shown":'


def report_writer(path: Path, *, overwrite: bool) -> Callable[[object], None]:
    """Checks the name now, so that a whole run is not wasted."""
    is_stream = path.is_char_device() or path.is_fifo() or path.as_posix() == "/dev/stdout"
    overwrite = overwrite or is_stream or _is_expendable(files.destination(path))
    if not is_stream:
        files.refuse_existing(path, overwrite=overwrite)
        files.refuse_unwritable(path)

    def write(report: object) -> None:
        data = (json.dumps(report, indent=2) + "\n").encode()
        if is_stream:
            with path.open("ab") as stream:
                stream.write(data)
        else:
            files.write_bytes(path, data, overwrite=overwrite)

    return write


def _is_expendable(path: Path) -> bool:
    """An earlier report is replaced, as a log would be. So is an empty file from `mktemp`."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_START)) in (b"", _START)
