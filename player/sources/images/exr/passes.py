"""Tells a renderer's finished picture from its other passes, by their names."""

import re

from ....model.clip import DataKind

# Names for the finished picture, most certain first.
_BEAUTY = (
    "rgba", "rgb", "combined", "beauty", "image", "finalimage", "final", "composite", "result",
    "main", "default", "subimage", "part", "rgbcolor", "c", "cf", "ci", "color", "colour", "y",
)  # fmt: skip
_PREVIEWS = ("thumbnail", "thumb", "preview", "proxy", "icon")
_VIEWS = ("left", "right", "l", "r")
_DATA = re.compile(r"crypto|normal|position|vector|motion|velocity|depth|mask|matte|albedo")
_LIGHTING = re.compile(
    r"^ao$|^gi$|^env|^sss|^diff|^spec|^gloss|^trans|^emi[st]|^refl|^refr|^coat|^sheen|^mist"
    r"|^volume|^shadow|occlusion|direct$|^noisy"
)
# Whole words of a layer's own name, in the order that they are tried.
_DATA_KINDS: dict[DataKind, re.Pattern[str]] = {
    "mask": re.compile(r"crypto\w*|\w*(mask|matte)s?|a|alpha|opacity|coverage|mist"),
    "depth": re.compile(r"z|zback|pz|\w*depth|distance"),
    "id": re.compile(r"(object|material|obj|mat|prim|instance|render)?id|index\w*"),
    "vector": re.compile(
        r"ng?|ns|nworld|p|pref|pworld|\w*(normal|position|vector|motion|velocity)s?"
        r"|forward|backward|disparity[lr]?|flow|mv"
    ),
    "value": re.compile(r"uv|st"),
}


def data_kind(name: str) -> DataKind | None:
    """By a layer's name. None for light, or for a name that says nothing."""
    *prefixes, last = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).split(".")
    is_component = len(last) == 1 and bool(prefixes)
    for part in (prefixes[-1], last) if is_component else (last,):
        words = _words(part)
        # A letter says something only as the whole name: `light_a` is light.
        telling = [word for word in words if len(word) > 1 or len(words) == 1]
        for kind, pattern in _DATA_KINDS.items():
            if any(map(pattern.fullmatch, telling)) and not mentions_beauty(part):
                return kind
    return None


def beauty_rank(name: str) -> int | None:
    """Lower is more certain. None unless the whole name, but for its prefix, says beauty."""
    parts = [_words(part) for part in name.split(".")]
    own = "".join(next(filter(None, reversed(parts)), []))
    return _BEAUTY.index(own) if own in _BEAUTY and not is_pass(name) else None


def mentions_beauty(name: str) -> bool:
    """As `beauty_denoised` does."""
    return any(word in _BEAUTY for word in _words(name))


def is_data(name: str) -> bool:
    return bool(_DATA.search(name.lower().rpartition(".")[2]))


def is_preview(name: str) -> bool:
    """Only by its whole name: `preview_beauty` may well be the picture."""
    return "".join(_words(name)) in _PREVIEWS


def is_pass(name: str) -> bool:
    """A prefix may be any render layer's name, so it counts only before a word like `color`."""
    last = name.rpartition(".")[2]
    counted = name if last.lower() in ("color", "colour", "rgb", "rgba") else last
    return any(_LIGHTING.search(word) or _DATA.search(word) for word in _words(counted))


def _words(name: str) -> list[str]:
    return [word for word in re.findall("[a-z]+", name.lower()) if word not in _VIEWS]
