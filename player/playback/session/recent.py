"""The sources that were watched lately, and where and how a long film was left."""

import contextlib
import json
import os
import sys
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...base import files, toml_files
from ...base.errors import Error, NewerVersion, log
from ...base.machine import config_folder
from ...base.parameters import Number
from ...model import sound
from ...pipeline.compose import subtitle_choice
from .choices import Choices, TrackKind

VERSION = 2  # 1 has no choices, and is otherwise the same.
_MOST = 20
_LONGEST_FILM = 1e8  # seconds
_LONGEST_TEXT, _MOST_DOTS = 1000, 50  # within what our TOML reader takes
_TRACKS = "audio", "sub"
_NUMBERS = {"audio_delay": sound.DELAY, "sub_delay": subtitle_choice.DELAY, "volume": sound.VOLUME}


class Visit(NamedTuple):
    path: str  # absolute; a file or a pattern
    seconds: float = 0.0  # 0 unless there is a place to go on from
    choices: Choices = Choices()  # at that place


def load() -> list[Visit]:
    """The latest first. What is damaged is left out."""
    try:
        return _read()
    except Error:
        log.debug("ignoring the list of recent sources", exc_info=True)
        return []


def remember(visits: Sequence[Visit]) -> None:
    """Put these first. The file is read again, since another window may have added to it."""
    with _taking_turns():
        try:
            earlier = _read()
        except NewerVersion:
            return
        except Error:
            earlier = []
        latest: dict[str, Visit] = {}
        for visit in (*visits, *earlier):
            latest.setdefault(visit.path, visit)
        entries = "".join(f"    {_entry(each)},\n" for each in [*latest.values()][:_MOST])
        text = f"version = {VERSION}\nsources = [\n{entries}]\n"
        files.write_bytes(_path(), text.encode(), overwrite=True)


def _path() -> Path:
    return config_folder() / "recent.toml"


@contextlib.contextmanager
def _taking_turns() -> Iterator[None]:
    """With other players. The lock ends with its process. Some disks have none."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):
            config_folder().mkdir(parents=True, exist_ok=True)
            lock = stack.enter_context((config_folder() / ".recent.lock").open("ab"))
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(lock.fileno(), msvcrt.LK_LOCK, 1)
                stack.callback(msvcrt.locking, lock.fileno(), msvcrt.LK_UNLCK, 1)
            else:
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _read() -> list[Visit]:
    if not os.path.isfile(_path()):  # noqa: PTH113 (never raises)
        return []
    entries = toml_files.read(_path(), VERSION).get("sources")
    return [*filter(None, map(_visit, entries))] if isinstance(entries, list) else []


def _visit(entry: object) -> Visit | None:
    if not isinstance(entry, dict):
        return None
    path, seconds = entry.get("path"), entry.get("seconds")
    if "bytes" in entry:
        try:
            path = os.fsdecode(bytes.fromhex("".join(entry["bytes"])))
        except (TypeError, ValueError):
            return None
    if not (isinstance(path, str) and path) or "\0" in path:
        return None
    if isinstance(seconds, int | float) and 0 <= seconds < _LONGEST_FILM:
        choices: dict[str, Any] = {name: _track(entry.get(name)) for name in _TRACKS}
        choices |= {name: _number(entry.get(name), each) for name, each in _NUMBERS.items()}
        return Visit(path, float(seconds), Choices(**choices))
    return Visit(path)


def _track(entry: object) -> TrackKind | None:
    if not isinstance(entry, dict) or type(number := entry.get("number")) is not int:
        return None
    texts = (entry.get(name) for name in ("language", "title"))
    language, title = (each if isinstance(each, str) else None for each in texts)
    return TrackKind(number, language, title, entry.get("extra") is True)


def _number(given: object, parameter: Number) -> float | None:
    try:
        return float(parameter.parse(given))
    except Error:
        return None


def _entry(visit: Visit) -> str:
    """A path that is not UTF-8, or is past our reader's limits, goes in hexadecimal too."""
    path, exact = visit.path, ""
    text = path.encode(errors="replace").decode()[-_LONGEST_TEXT:]
    text = ".".join(text.split(".")[-_MOST_DOTS:])
    if text != path:
        exact = f", bytes = {json.dumps(textwrap.wrap(os.fsencode(path).hex(), _LONGEST_TEXT))}"
    chosen = ((name, each) for name, each in visit.choices._asdict().items() if each is not None)
    choices = "".join(
        f", {name} = {_track_entry(each) if name in _TRACKS else float(each)}"
        for name, each in chosen
    )
    return f"{{ path = {_quoted(text)}, seconds = {float(visit.seconds)}{choices}{exact} }}"


def _track_entry(track: TrackKind) -> str:
    """A file may hold any text, so its length and its dots are kept within our reader's limits."""
    fields = [f"number = {track.number}", *(["extra = true"] if track.is_extra else [])]
    for name, text in ("language", track.language), ("title", track.title):
        if text:
            short = text[:_LONGEST_TEXT].encode(errors="replace").decode()
            fields.append(f"{name} = {_quoted(short)}".replace(".", r"\u002E"))
    return f"{{ {', '.join(fields)} }}"


def _quoted(text: str) -> str:
    """Odd spaces are escaped, since our reader takes a bare no-break space for a plain one."""
    quoted = json.dumps(text, ensure_ascii=False)
    return "".join(each if each.isprintable() else f"\\U{ord(each):08X}" for each in quoted)
