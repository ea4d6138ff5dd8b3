"""An OpenEXR header's attributes, in words."""

import struct

from .header import Attribute, Part, strings_in

_LAYOUTS = {
    b"float": "<f", b"double": "<d", b"int": "<i", b"box2i": "<4i", b"box2f": "<4f",
    b"v2i": "<2i", b"v2f": "<2f", b"v2d": "<2d", b"v3i": "<3i", b"v3f": "<3f", b"v3d": "<3d",
    b"m33f": "<9f", b"m33d": "<9d", b"m44f": "<16f", b"m44d": "<16d", b"chromaticities": "<8f",
    b"keycode": "<7i", b"tiledesc": "<2Ix", b"envmap": "B", b"deepImageState": "B",
}  # fmt: skip
_OF_A_PART = (b"name", b"view", b"tiles", b"type", b"version")
_LINE_ORDERS = {b"\0": "increasing", b"\1": "decreasing", b"\2": "random"}


def described(part: Part, first: Part) -> dict[str, str]:
    """A part's own, and those that only the first part holds for the whole file."""
    own = {
        b"channels": ", ".join(f"{each.name} ({each.pixel_type})" for each in part.channels),
        b"compression": part.compression,
    }
    shared = {name: each for name, each in first.attributes.items() if name not in _OF_A_PART}
    return {
        name.decode(errors="replace"): own.get(name) or _in_words(attribute)
        for name, attribute in (shared | part.attributes).items()
    }


def _in_words(attribute: Attribute) -> str:
    kind, value = attribute
    if kind == b"string":
        return value.decode(errors="replace")
    if kind == b"stringvector":
        return ", ".join(strings_in(value))
    if kind == b"lineOrder" and value in _LINE_ORDERS:
        return _LINE_ORDERS[value]
    if kind == b"rational" and len(value) == 8:
        return "{}/{}".format(*struct.unpack("<iI", value))
    if kind == b"timecode" and len(value) == 8:  # Two decimal digits a byte, below its flags.
        frames, seconds, minutes, hours = value[:4]
        return f"{hours & 0x3F:02x}:{minutes & 0x7F:02x}:{seconds & 0x7F:02x}:{frames & 0x3F:02x}"
    layout = f"<{len(value) // 4}f" if kind == b"floatvector" else _LAYOUTS.get(kind)
    if layout and len(value) == struct.calcsize(layout):
        numbers = struct.unpack(layout, value)
        return " ".join(f"{n:.7g}" if isinstance(n, float) else str(n) for n in numbers)
    return f"{kind.decode(errors='replace')}, {len(value):,} bytes"
