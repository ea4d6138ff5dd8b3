"""Tells a renderer's finished picture from its other passes, by their names."""

import re

# Names for the finished picture, most certain first.
_BEAUTY = (
    "rgba", "rgb", "combined", "beauty", "image", "finalimage", "final", "composite", "result",
    "main", "default", "subimage", "part", "rgbcolor", "c", "cf", "ci", "color", "colour", "y",
)  # fmt: skip
_VIEWS = ("left", "right", "l", "r")
_DATA = re.compile(r"crypto|normal|position|vector|motion|velocity|depth|mask|matte|albedo")
_LIGHTING = re.compile(
    r"^ao$|^gi$|^env|^sss|^diff|^spec|^gloss|^trans|^emi[st]|^refl|^refr|^coat|^sheen|^mist"
    r"|^volume|^shadow|occlusion|direct$|^noisy"
)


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


def is_pass(name: str) -> bool:
    """A prefix may be any render layer's name, so it counts only before a word like `color`."""
    last = name.rpartition(".")[2]
    counted = name if last.lower() in ("color", "colour", "rgb", "rgba") else last
    return any(_LIGHTING.search(word) or _DATA.search(word) for word in _words(counted))


def _words(name: str) -> list[str]:
    return [word for word in re.findall("[a-z]+", name.lower()) if word not in _VIEWS]
