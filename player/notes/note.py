"""A note, and the line that stores it.

Notes never change. An edit is a new note that replaces the old, and a deletion is one with no
text. So any two sets of them merge by union, in any order and with no clock.
"""

import contextlib
import getpass
import json
import re
import secrets
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from typing import Any

from ..base.errors import UsageError

VERSION = 1
VERSION_KEY = "hdrplay_notes"
LONGEST = 20_000  # characters

Pin = tuple[float, float]  # 0 to 1 across and down a picture

_LINE_END = re.compile("\r\n?")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_TYPES: dict[str, tuple[type, ...]] = {
    "id": (str,), "source": (str,), "frame": (int,), "text": (str,), "author": (str,),
    "created": (str,), "time": (int, float), "pin": (list,), "replaces": (str,),
}  # fmt: skip


def _new_id() -> str:
    return secrets.token_hex(8)


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="milliseconds")


def _user() -> str:
    with contextlib.suppress(KeyError, OSError):  # A container's user may have no name.
        return cleaned(getpass.getuser())
    return ""


@dataclass(frozen=True)
class Note:
    source: str  # as `places.source_of` names it
    frame: int  # by the source's own numbers
    text: str
    pin: Pin | None = None  # in the whole picture, before any crop
    time: float | None = None  # seconds into a video, whose frame numbers may be estimates
    replaces: str | None = None  # the id of the note that this one edits or deletes
    author: str = field(default_factory=_user)
    created: str = field(default_factory=_now)  # ISO 8601. An edit keeps it.
    id: str = field(default_factory=_new_id)

    def revised(self, text: str, pin: Pin | None) -> "Note":
        return replace(self, text=text, pin=pin, replaces=self.id, id=_new_id())

    def line(self) -> bytes:
        fields = {name: value for name, value in asdict(self).items() if value is not None}
        text = json.dumps({VERSION_KEY: VERSION} | fields, ensure_ascii=False)
        # A file's name may hold bytes that are not UTF-8. These escapes are JSON's own.
        return f"{text}\n".encode(errors="backslashreplace")


def from_fields(fields: dict[str, Any]) -> Note | None:
    """None if they are no note. Those that it does not know are passed over."""
    known = {name: fields[name] for name in _TYPES if fields.get(name) is not None}
    if not known.keys() >= {"id", "source", "frame", "text"}:
        return None
    if any(type(value) not in _TYPES[name] for name, value in known.items()):
        return None
    if not (abs(known["frame"]) < 2**63 and abs(known.get("time", 0)) < 2**63):
        return None
    if (pin := known.get("pin")) is not None:
        if len(pin) != 2 or not all(type(at) in (int, float) and 0 <= at <= 1 for at in pin):
            return None
        known["pin"] = tuple(pin)
    known |= {name: cleaned(known.get(name, "")) for name in ("text", "author", "created")}
    return Note(**known)


def current(notes: Iterable[Note]) -> list[Note]:
    """Those that nothing has replaced, by frame. Two edits of one note are both kept."""
    by_id = {each.id: each for each in notes}
    replaced = {each.replaces for each in by_id.values()}
    kept = (each for each in by_id.values() if each.text and each.id not in replaced)
    return sorted(kept, key=lambda each: (each.frame, each.created, each.id))


def cleaned(text: str) -> str:
    return _UNSTORABLE.sub("\ufffd", _LINE_END.sub("\n", text)).strip()


def checked(text: str) -> str:
    """The text of a new note."""
    if not (text := cleaned(text)):
        raise UsageError("the note is empty; give it some text")
    if len(text) > LONGEST:
        raise UsageError(f"the note is past the limit of {LONGEST:,} characters; shorten it")
    return text
