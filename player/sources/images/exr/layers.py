"""Sorts an OpenEXR file's channels into layers, and picks the one to show."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from ....base.errors import hint
from ....model.clip import DataKind
from ..image import NoSuchLayer
from . import passes
from .header import Channel, Part

Kind = Literal["colour", "luminance", "chroma", "data"]

_PLAIN = "rgba"  # the name of the layer whose channels have no prefix
_VECTORS = ("xyz", "uvw", "012")
# However renderers spell red, green and blue
_ROLES = {
    "red": "r", "green": "g", "grn": "g", "blue": "b", "blu": "b", "alpha": "a",
    **{letter: letter for letter in "rgba"},
}  # fmt: skip
_WORD = "red|green|grn|blue|blu|alpha"
_BRACKETED = re.compile(rf"[. _]?\[({_WORD}|[rgbaxyzuvw])\]$", re.IGNORECASE)  # V-Ray's RGB.[red]
# diffuse_r, diffuseRed, diffuseR and R_diffuse
_JOINED = [
    re.compile(rf"(?P<stem>.+)[-_ :/](?P<role>{_WORD}|[rgba])", re.IGNORECASE),
    re.compile(rf"(?P<stem>.+)(?P<role>{_WORD})", re.IGNORECASE),
    re.compile(r"(?P<stem>.*[a-z\d])(?P<role>[RGBA])"),
    re.compile(rf"(?P<role>{_WORD}|[rgba])[-_ :/.](?P<stem>.+)", re.IGNORECASE),
]


class Layer(NamedTuple):
    name: str
    part: Part
    kind: Kind
    # One for grey. Else red, green and blue, with None for black; or Y, RY and BY.
    channels: tuple[Channel | None, ...]
    prefix: str = ""


def layers_of(parts: list[Part]) -> list[Layer]:
    """Every layer, with unique names."""
    layers: dict[str, Layer] = {}
    for number, part in enumerate(parts):
        own = list(_layers_in(part))
        part_name = part.text(b"name") or f"part{number}"
        for layer in own:
            name = layer.name
            if part.in_multipart and (len(own) == 1 or name == _PLAIN):
                name = part_name
            while name in layers:
                name = f"{part_name}.{name}"
            layers[name] = layer._replace(name=name)
    return list(layers.values())


def choose(layers: list[Layer], wanted: str | None) -> Layer:
    """The beauty layer, or the one wanted: by its name, its part or view, or one channel's name."""
    if wanted is None:
        return _beauty(layers)
    for fold in (str, str.casefold):
        named = [layer for layer in layers if fold(layer.name) == fold(wanted)]
        aliased = [layer for layer in layers if fold(wanted) in map(fold, _aliases(layer))]
        if named or aliased:
            return _beauty(named or aliased)
        for layer in layers:
            for channel in layer.part.channels:
                if fold(channel.name) == fold(wanted):
                    return Layer(channel.name, layer.part, "data", (channel,))
    names = [layer.name for layer in layers]
    raise NoSuchLayer(f"it has no layer {wanted!r}; {hint(wanted, names)}")


def alpha_of(layer: Layer) -> Channel | None:
    """Its own, or else its part's plain one."""
    groups = grouped(layer.part.channels)
    alpha = groups.get(layer.prefix, {}).get("a") or groups.get("", {}).get("a")
    return None if layer.kind == "data" else alpha


def data_kind(layer: Layer, layers: list[Layer]) -> DataKind | None:
    """None for light. A file's only channel is light, unless its name says otherwise."""
    channels = tuple(filter(None, layer.channels))
    if any(channel.pixel_type == "uint" for channel in channels) and layer.kind == "data":
        return "id"
    if layer.kind != "data":
        return None if layer.name.lower() == "a" else passes.data_kind(layer.name)
    if len(channels) > 1:  # With no prefix, X, Y and Z are a colour.
        named = passes.data_kind(layer.name)
        return named or ("vector" if layer.prefix else None)
    if is_colour_channel(layer):
        return passes.data_kind(layer.name.rpartition(".")[0] or layer.name)
    is_beside_light = any(each.kind != "data" for each in layers) and not passes.is_pass(layer.name)
    named = passes.data_kind(layer.name) or passes.data_kind(channels[0].name)
    return named or ("value" if is_beside_light else None)


def is_colour_channel(layer: Layer) -> bool:
    groups = grouped(layer.part.channels).values()
    return any(layer.channels == (roles.get(role),) for roles in groups for role in "rgb")


def grouped(channels: tuple[Channel, ...]) -> dict[str, dict[str, Channel]]:
    """Each prefix's channels by role: r, g, b, a, or else the name's last word in lower case."""
    names = {channel: _BRACKETED.sub(_dotted, channel.name) for channel in channels}
    joined = {channel: found for channel in channels if (found := _joined(names[channel]))}
    present = set(joined.values())
    groups: defaultdict[str, dict[str, Channel]] = defaultdict(dict)
    for channel in channels:
        prefix, _, last = names[channel].rpartition(".")
        role = _ROLES.get(last.lower(), last.lower())
        # Only a whole set shows that a name's last letter is a colour.
        if channel in joined and all((joined[channel][0], each) in present for each in "rgb"):
            prefix, role = joined[channel]
        groups[prefix][f"{channel.name}." if role in groups[prefix] else role] = channel
    return groups


def _dotted(found: re.Match[str]) -> str:
    return f"{'.' if found.start() else ''}{found[1]}"


def _joined(name: str) -> tuple[str, str] | None:
    """The prefix and role of a name that has no dot before its colour."""
    if name.rpartition(".")[2].lower() in _ROLES:
        return None
    found = next(filter(None, (pattern.fullmatch(name) for pattern in _JOINED)), None)
    return (found["stem"], _ROLES[found["role"].lower()]) if found else None


def _layers_in(part: Part) -> Iterator[Layer]:
    for prefix, roles in sorted(grouped(part.channels).items()):
        if len(roles) > 1:
            roles.pop("a", None)
        kind, shown = _classify(roles)
        channels = tuple(roles.pop(role, None) for role in shown)
        plain = channels[0].name if channels[0] and len(channels) == 1 else _PLAIN
        unrelated = kind == "data" and len(shown) == 1 and roles
        yield Layer(plain if unrelated or not prefix else prefix, part, kind, channels, prefix)
        for channel in roles.values():  # such as depth, beside the colour
            yield Layer(channel.name, part, "data", (channel,), prefix)


def _classify(roles: dict[str, Channel]) -> tuple[Kind, tuple[str, ...]]:
    """A channel group's kind and roles."""
    colours = [role for role in "rgb" if role in roles]
    if len(colours) > 1:
        return "colour", ("r", "g", "b")
    if roles.keys() >= {"y", "ry", "by"}:
        return "chroma", ("y", "ry", "by")
    if "y" in roles and "x" not in roles:
        return "luminance", ("y",)
    if colours:
        return "data", (colours[0],)
    for axes in _VECTORS:
        if axes[0] in roles and axes[1] in roles:
            return "data", tuple(axes)
    return "data", (next(iter(roles)),)  # Nothing says which of these would be red.


def _beauty(layers: list[Layer]) -> Layer:
    first_view = next(iter(layers[0].part.views()), "") or next(
        filter(None, map(_view, layers)), ""
    )

    def unlikeliness(layer: Layer) -> tuple[int, ...]:
        rank = passes.beauty_rank(layer.name)
        if not layer.prefix and not layer.part.in_multipart:
            rank = -1
        is_pass = rank is None and passes.is_pass(layer.name)
        return (
            layer.kind == "data",
            passes.is_data(layer.name),
            passes.is_preview(layer.name) or passes.is_preview(layer.part.text(b"name")),
            _view(layer) not in ("", first_view),
            rank is None,
            is_pass,
            layer.part.table,  # which rises from part to part
            bool(layer.prefix),
            not passes.mentions_beauty(layer.name) if rank is None else rank,
        )

    return min(layers, key=unlikeliness)


def _view(layer: Layer) -> str:
    """A part names its view. Within one part a prefix ends in it, unless it is the default."""
    views = layer.part.views()
    last = layer.prefix.rpartition(".")[2]
    return layer.part.text(b"view") or (last if last in views else next(iter(views), ""))


def _aliases(layer: Layer) -> set[str]:
    last = layer.name.rpartition(".")[2] if layer.name == layer.prefix else ""
    names = {layer.prefix, layer.prefix.partition(".")[0], last}
    return (names | {layer.part.text(b"name"), _view(layer)}) - {""}
