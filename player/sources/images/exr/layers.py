"""Sorts an OpenEXR file's channels into layers, and picks the one to show."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from ....base.errors import hint
from ..image import NoSuchLayer
from .header import Channel, Part

Kind = Literal["colour", "luminance", "chroma", "data"]

_PLAIN = "rgba"  # the name of the layer whose channels have no prefix
_LONG_NAMES = {"red": "r", "green": "g", "blue": "b", "alpha": "a"}
# Renderers' names for the beauty pass, most certain first, and for data passes.
_BEAUTY = ("combined", "beauty", "rgba", "rgb", "finalimage", "final", "main", "c", "ci", "color")
_DATA_PASSES = re.compile(r"crypto|normal|position|vector|motion|depth|mask|matte|albedo")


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


def _layers_in(part: Part) -> Iterator[Layer]:
    groups: defaultdict[str, dict[str, Channel]] = defaultdict(dict)
    for channel in part.channels:
        prefix, _, last = channel.name.rpartition(".")
        role = _LONG_NAMES.get(last.lower(), last.lower())
        groups[prefix][channel.name if role in groups[prefix] else role] = channel
    for prefix, roles in sorted(groups.items()):
        if len(roles) > 1:
            roles.pop("a", None)
        kind, shown = _classify(roles, loose=not prefix)
        channels = tuple(roles.pop(role, None) for role in shown)
        plain = channels[0].name if channels[0] and len(channels) == 1 else _PLAIN
        yield Layer(prefix or plain, part, kind, channels, prefix)
        for channel in roles.values():  # such as depth, beside the colour
            yield Layer(channel.name, part, "data", (channel,), prefix)


def _classify(roles: dict[str, Channel], *, loose: bool) -> tuple[Kind, tuple[str, ...]]:
    """A channel group's kind and roles. Loose channels, with no prefix, may be unrelated."""
    colours = [role for role in "rgb" if role in roles]
    if len(colours) > 1:
        return "colour", ("r", "g", "b")
    if roles.keys() >= {"y", "ry", "by"}:
        return "chroma", ("y", "ry", "by")
    if "y" in roles and "x" not in roles:
        return "luminance", ("y",)
    if colours:
        return "data", (colours[0],)
    if len(roles) == 1 or (loose and not roles.keys() >= {"x", "y"}):
        return "data", (next(iter(roles)),)
    return "data", (*roles, "")[:3]  # A vector's channels are in order already: x y z, u v w.


def _beauty(layers: list[Layer]) -> Layer:
    first_view = next(iter(layers[0].part.views()), "") or next(
        filter(None, map(_view, layers)), ""
    )

    def unlikeliness(layer: Layer) -> tuple[bool, bool, bool, bool, int]:
        words = re.split(r"[^a-z]+", layer.name.lower())
        rank = next((at for at, word in enumerate(_BEAUTY) if word in words), len(_BEAUTY))
        plain = not layer.prefix and not layer.part.in_multipart
        return (
            layer.kind == "data",
            bool(_DATA_PASSES.search(layer.name.lower().rpartition(".")[2])),
            layer.part.deep,
            _view(layer) not in ("", first_view),
            -1 if plain else rank,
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
