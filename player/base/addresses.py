"""Addresses of films on servers, and how they are shown without their passwords and tokens."""

import json
import os
import re
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import quote

HIDDEN = "…"
# It hands the whole addresses to an export's process, since anyone can read a command line.
_VARIABLE = "HDRPLAY_ADDRESSES"

_SCHEME = re.compile(r"([a-z][a-z\d+.-]+)://", re.IGNORECASE)
_HOST = re.compile(r"(?:\[[^]]*]|[^:@]*)(?::\d*)?")
# A `Path` leaves only one of the slashes, and Windows turns it round.
_IN_TEXT = re.compile(r"(?i)\b([a-z][a-z\d+.-]{1,15}://|https?:[/\\])(\S*[^\s:;,.'\")])")
# Part of a path: a long run of letters and digits, a UUID, or a name=value
_TOKEN = re.compile(
    r"(?=[a-z]*\d)[a-z\d]{16,}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\w=", re.IGNORECASE
)
_ESCAPE = re.compile(r"%[\dA-Fa-f]{2}")
_BARE_PERCENT = re.compile(r"%(?![\dA-Fa-f]{2})")
_QUERY = re.compile(r"\?\w+=\S*[^\s:;,'\"]")  # of an address that has a space in it

_opened: dict[str, str] = json.loads(os.environ.get(_VARIABLE) or "{}")  # whole ones, by label


def scheme_of(text: str) -> str:
    """In lower case. Empty for a path."""
    return found[1].lower() if (found := _SCHEME.match(text)) else ""


def is_address(text: str) -> bool:
    return scheme_of(text) in ("http", "https")


@dataclass(frozen=True)
class Address:
    """As text it has no login, no query, and no folder that looks like a token."""

    scheme: str
    host: str  # with its port, if it has one
    path: str = field(repr=False)
    query: str = field(repr=False)
    login: str = field(repr=False)  # user:password, or empty

    @classmethod
    def parse(cls, text: str) -> Self:
        """Any text with a scheme will do. Whether it leads anywhere shows when it is opened."""
        scheme, _, rest = text.strip().partition("://")
        login, _, host = re.split("[/?#]", rest, maxsplit=1)[0].rpartition("@")
        if not _HOST.fullmatch(host) and "@" in rest:  # The password has a slash, say.
            login = rest.rpartition("@")[0]
        rest = rest.removeprefix(f"{login}@")
        host = re.split("[/?#]", rest, maxsplit=1)[0]
        path, _, query = rest[len(host) :].partition("#")[0].partition("?")
        return cls(scheme.lower(), host, path, query, login)

    @classmethod
    def typed(cls, text: str) -> Self:
        """One that the user gives. The label of one that this run has opened stands for it."""
        return cls.parse(_opened.get(text, text))

    @property
    def url(self) -> str:
        """What is asked of the server. It is never for showing."""
        target = _BARE_PERCENT.sub("%25", f"{self.path or '/'}{self.query and '?'}{self.query}")
        target = quote(target, "%/?:@!$&'()*+,;=", errors="surrogateescape")
        return f"{self.scheme}://{self.host}{target}"

    def __str__(self) -> str:
        *folders, name = self.path.split("/")
        folders = [HIDDEN if _is_token(each) else each for each in folders]
        name = name.partition(";")[0]
        name = HIDDEN if "." not in name and _is_token(name) else name
        host = self.host if _HOST.fullmatch(self.host) else HIDDEN
        return f"{self.scheme}://{host}{'/'.join([*folders, name])}"

    def note_opened(self, size: int) -> str:
        """Its label, for storing. The size tells apart films that differ only in what is hidden."""
        is_whole = str(self).endswith(self.path) and not self.query
        label = str(self) if is_whole else f"{self}#{size}"
        _opened[label] = self.url.replace("://", f"://{self.login}@" if self.login else "://", 1)
        return label


def for_child() -> dict[str, str]:
    """The environment in which another hdrplay process knows this one's labels."""
    return {_VARIABLE: json.dumps(_opened)} if _opened else {}


def masked(text: str) -> str:
    """With each address in it as that is shown."""

    def shown(found: re.Match[str]) -> str:
        scheme = found[1].partition(":")[0]
        if scheme.lower() in ("file", "ocio"):
            return found[0]
        return str(Address.parse(f"{scheme}://{found[2]}"))

    text, count = _IN_TEXT.subn(shown, text)
    return _QUERY.sub("", text) if count else text


def _is_token(part: str) -> bool:
    return bool(_TOKEN.search(_ESCAPE.sub(" ", part)))
