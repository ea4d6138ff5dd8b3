"""The sources that were watched lately, and where a long film was left."""

import os
from collections.abc import Sequence
from typing import NamedTuple

import tomli_w

from ...base import files, toml_files
from ...base.errors import Error, NewerVersion, log
from ...base.machine import config_folder

VERSION = 1
_MOST = 20


class Visit(NamedTuple):
    path: str  # absolute; a file or a pattern
    seconds: float = 0.0  # 0 unless there is a place to go on from


def load() -> list[Visit]:
    """The latest first. A damaged list counts as empty."""
    try:
        return _read()
    except Error:
        log.debug("ignoring the list of recent sources", exc_info=True)
        return []


def remember(visits: Sequence[Visit]) -> None:
    """Put these first. The file is read again, since another window may have added to it."""
    path = config_folder() / "recent.toml"
    try:
        earlier = _read()
    except NewerVersion:
        return
    except Error:
        earlier = []
    storable = (each for each in (*visits, *earlier) if _is_storable(each.path))
    latest: dict[str, Visit] = {}
    for visit in storable:
        latest.setdefault(visit.path, visit)
    table = {"version": VERSION, "sources": [each._asdict() for each in latest.values()][:_MOST]}
    files.write_bytes(path, tomli_w.dumps(table).encode(), overwrite=True)


def _read() -> list[Visit]:
    path = config_folder() / "recent.toml"
    if not os.path.lexists(path):
        return []
    try:
        entries = toml_files.read(path, VERSION).get("sources", [])
        return [Visit(str(each["path"]), float(each.get("seconds", 0))) for each in entries]
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise Error(f"{path}: it is damaged; delete it") from error


def _is_storable(path: str) -> bool:
    """TOML holds only UTF-8, and our reader only text of a modest length."""
    return path.isprintable() and len(path) < 1000 and path.count(".") < 50
