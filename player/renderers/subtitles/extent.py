"""Estimates how large an ASS event is. libass draws each whole, even far outside the picture."""

import functools
import re
from collections.abc import Iterator, Sequence

_MOST_PIXELS = 2**27  # at once. libass takes about four bytes for each.
_SMALL = 2**23  # pixels. Typesetting repeats one such shape in hundreds of events.
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_BLOCK = re.compile(r"\{([^{}]*)\}")
_TAG = re.compile(rf"\\(fsc[xy]|fsp|fs|fa[xy]|[xy]?bord|p)[ (]*({_NUMBER})")
_RESET = re.compile(r"\\r([^\\]+)")
_CLIP = re.compile(r"\\i?clip *\( *(?:(\d{1,2}) *,)? *(m[^)\\]*)")
_TAGS_OF_STYLE = {
    "fontsize": "fs", "scalex": "fscx", "scaley": "fscy", "spacing": "fsp", "outline": "bord",
}  # fmt: skip
_PLAIN = {"fs": 18.0, "fscx": 100.0, "fscy": 100.0}


def affordable(header: str, packets: Sequence[str], pixels_in_unit: float) -> list[bool]:
    """Which of these events to draw. `pixels_in_unit` is the area of a square of the script's."""
    left, verdicts = float(_MOST_PIXELS), []
    for packet in packets:
        pixels = _area(header, packet) * pixels_in_unit
        verdicts.append(pixels <= max(left, _SMALL))
        left -= pixels if verdicts[-1] and pixels > _SMALL else 0
    return verdicts


@functools.lru_cache(maxsize=4096)
def _area(header: str, packet: str) -> float:
    """In the script's units, as if each tag had its largest value all through."""
    _, _, style, *_, text = packet.split(",", 8)
    parts, styles = _BLOCK.split(text), _styles(header)
    words, tags = " ".join(parts[::2]), "".join(parts[1::2])
    most: dict[str, float] = {}
    for name in style, *_RESET.findall(tags):
        for tag, value in (styles.get(name.strip(" *")) or styles.get("Default", _PLAIN)).items():
            most[tag] = max(most.get(tag, 0), value)
    for tag, written in _TAG.findall(tags):
        tag, value = tag.lstrip("xy"), abs(float(written))
        if tag == "fs" and written[0] == "+":  # tenths more
            value = most["fs"] * (1 + value / 10)
        most[tag] = max(most.get(tag, 0), value)
    if (level := most.get("p", 0)) >= 1:
        width, height = _span(words, level)
    else:
        width, height = len(words) * (most["fs"] + most.get("fsp", 0)), most["fs"]
    width, height = width * most["fscx"] / 100, height * most["fscy"] / 100
    border = 2 * most.get("bord", 0)
    width, height = width + height * most.get("fax", 0), height + width * most.get("fay", 0)
    clips = (_span(path, float(level or 1)) for level, path in _CLIP.findall(tags))
    return (width + border) * (height + border) + sum(across * down for across, down in clips)


def _span(path: str, level: float) -> tuple[float, float]:
    """Each level above 1 halves a drawing's unit."""
    values, unit = [*map(float, re.findall(_NUMBER, path))], 0.5 ** (level - 1)
    across, down = (values[axis::2] or [0] for axis in (0, 1))
    return (max(across) - min(across)) * unit, (max(down) - min(down)) * unit


@functools.lru_cache(maxsize=4)
def _styles(header: str) -> dict[str, dict[str, float]]:
    return dict(_each_style(header))


def _each_style(header: str) -> Iterator[tuple[str, dict[str, float]]]:
    names: list[str] = []
    for key, _, value in (line.partition(":") for line in header.split("\n")):
        fields = [each.strip() for each in value.split(",")]
        if key == "Format":
            names = [each.lower() for each in fields]
        elif key == "Style":
            stated = {
                _TAGS_OF_STYLE[name]: abs(float(field))
                for name, field in zip(names, fields, strict=False)
                if name in _TAGS_OF_STYLE and re.fullmatch(_NUMBER, field)
            }
            yield fields[0].lstrip("*"), _PLAIN | stated
