"""Groups an OpenEXR part's channels by name, however renderers spell red, green and blue."""

import re
from collections import defaultdict

from .header import Channel

_ROLES = {
    "red": "r", "green": "g", "grn": "g", "blue": "b", "blu": "b", "alpha": "a",
    **{letter: letter for letter in "rgba"},
}  # fmt: skip
_WORD = "red|green|grn|blue|blu|alpha"
# diffuse_r, diffuseRed, diffuseR and R_diffuse
_JOINED = [
    re.compile(rf"(?P<stem>.+)[-_ :/](?P<role>{_WORD}|[rgba])", re.IGNORECASE),
    re.compile(rf"(?P<stem>.+)(?P<role>{_WORD})", re.IGNORECASE),
    re.compile(r"(?P<stem>.*[a-z\d])(?P<role>[RGBA])"),
    re.compile(rf"(?P<role>{_WORD}|[rgba])[-_ :/.](?P<stem>.+)", re.IGNORECASE),
]


def grouped(channels: tuple[Channel, ...]) -> dict[str, dict[str, Channel]]:
    """Each prefix's channels by role: r, g, b, a, or else the name's last word in lower case."""
    joined = {channel: found for channel in channels if (found := _joined(channel.name))}
    present = set(joined.values())
    groups: defaultdict[str, dict[str, Channel]] = defaultdict(dict)
    for channel in channels:
        prefix, _, last = channel.name.rpartition(".")
        role = _ROLES.get(last.lower(), last.lower())
        # Only a whole set shows that a name's last letter is a colour.
        if channel in joined and all((joined[channel][0], each) in present for each in "rgb"):
            prefix, role = joined[channel]
        groups[prefix][f"{channel.name}." if role in groups[prefix] else role] = channel
    return groups


def _joined(name: str) -> tuple[str, str] | None:
    """The prefix and role of a name that has no dot before its colour."""
    if name.rpartition(".")[2].lower() in _ROLES:
        return None
    found = next(filter(None, (pattern.fullmatch(name) for pattern in _JOINED)), None)
    return (found["stem"], _ROLES[found["role"].lower()]) if found else None
