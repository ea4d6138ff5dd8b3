"""How to apply a gain map, from ISO 21496-1, Adobe's XMP (as in Ultra HDR) or Apple's tags."""

import struct
from collections.abc import Callable
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from ....base.arrays import Floats
from .._boxes import Fields
from .._ifd import read_ifd

_ADOBE, _APPLE = "http://ns.adobe.com/hdr-gain-map/1.0/", "http://ns.apple.com/HDRGainMap/1.0/"
_APPLE_NOTE = b"Apple iOS\0"
_THREE_CHANNELS, _BASE_PRIMARIES, _ONE_DENOMINATOR, _BACKWARD = 0x80, 0x40, 0x08, 0x04  # flags
_MAX_STOPS = 32


class GainMetadata(NamedTuple):
    """alternate = (base + base_offset) · gain − alternate_offset, for each channel."""

    kind: str
    gain: Callable[[Floats, int], Floats]  # from the map's values, 0 to 1, and the channel
    base_offset: tuple[float, ...] = (0.0, 0.0, 0.0)
    alternate_offset: tuple[float, ...] = (0.0, 0.0, 0.0)
    in_base_primaries: bool = True  # or else in the alternate's
    base_is_hdr: bool = False


def from_xmp(packet: bytes, exif: bytes) -> GainMetadata | None:
    """None if it describes no gain map. Here and below, damage raises ValueError or DecodeError."""
    if _ADOBE.encode() in packet:
        return _from_adobe(_properties(packet, _ADOBE))
    return from_apple(packet, exif) if _APPLE.encode() in packet else None


def from_iso(payload: bytes | memoryview) -> GainMetadata:
    fields = Fields(payload)
    if fields.number(2) != 0:
        raise ValueError("it needs a later version of the standard")
    flags = fields.number(3) & 0xFF  # after the writer's version
    shared = fields.number(4) if flags & _ONE_DENOMINATOR else None

    def fraction(signed: bool) -> float:
        numerator = fields.number(4, signed=signed)
        if not (denominator := fields.number(4) if shared is None else shared):
            raise ValueError("it divides by zero")
        return numerator / denominator

    base_headroom, other_headroom = fraction(False), fraction(False)
    count = 3 if flags & _THREE_CHANNELS else 1
    rows = [[fraction(signed=at != 2) for at in range(5)] for _ in range(count)]
    base_is_hdr = bool(flags & _BACKWARD) or base_headroom > other_headroom
    metadata = _exponential("ISO 21496-1", np.array(rows * (3 // count)).T, base_is_hdr)
    return metadata._replace(in_base_primaries=bool(flags & _BASE_PRIMARIES))


def _from_adobe(found: dict[str, list[str]]) -> GainMetadata:
    defaults = {"GainMapMin": 0, "GainMapMax": np.nan, "Gamma": 1}
    base_is_hdr = found.get("BaseRenditionIsHDR", [""])[0].lower() == "true"
    offsets = ("OffsetHDR", "OffsetSDR") if base_is_hdr else ("OffsetSDR", "OffsetHDR")
    defaults |= dict.fromkeys(offsets, 1 / 64)
    rows = [np.array(found.get(name, default), float) for name, default in defaults.items()]
    values = np.array([np.broadcast_to(row, 3) for row in rows])
    return _exponential("Ultra HDR", values, base_is_hdr)


def _exponential(kind: str, values: Floats, base_is_hdr: bool) -> GainMetadata:
    """The map runs from one number of stops to another: always of HDR over SDR."""
    low, high, gamma, base_offset, alternate_offset = values.tolist()
    if not (np.abs(values) <= _MAX_STOPS).all() or min(gamma) <= 0:
        raise ValueError("a value is missing or out of range")

    def gain(level: Floats, at: int) -> Floats:
        stops: Floats = low[at] + (high[at] - low[at]) * level ** (1 / gamma[at])
        return np.exp2(-stops if base_is_hdr else stops)

    offsets = tuple(base_offset), tuple(alternate_offset)
    return GainMetadata(kind, gain, *offsets, base_is_hdr=base_is_hdr)


def from_apple(packet: bytes, exif: bytes) -> GainMetadata:
    """From the map's XMP, which may be empty, and the base's Exif data."""
    stated = packet and _properties(packet, _APPLE).get("HDRGainMapHeadroom")
    headroom = float(stated[0]) if stated else _headroom_in_maker_note(exif)
    if not 1 <= headroom <= 2**_MAX_STOPS:
        raise ValueError("its headroom is out of range")

    def gain(level: Floats, _: int) -> Floats:
        # The map is encoded with BT.709's OETF.
        share = np.where(level < 0.081, level / 4.5, ((level + 0.099) / 1.099) ** (1 / 0.45))
        return 1 + (headroom - 1) * share

    return GainMetadata("Apple", gain)


def _headroom_in_maker_note(exif: bytes) -> float:
    """Older iPhones give two numbers, which Apple's formula turns into stops."""
    note = _APPLE_NOTE + exif.partition(_APPLE_NOTE)[2]
    tags = read_ifd(note, 14, ">")
    try:
        pairs = [struct.unpack(">2i", tags[tag]) for tag in (33, 48)]
        headroom, gain = (float(numerator / denominator) for numerator, denominator in pairs)
    except (KeyError, struct.error, ZeroDivisionError):
        raise ValueError("its headroom is missing") from None
    if headroom < 1:
        stops = 1.8 - 20 * gain if gain <= 0.01 else 1.601 - 0.101 * gain
    else:
        stops = 3.0 - 70 * gain if gain <= 0.01 else 2.303 - 0.303 * gain
    return float(2 ** min(max(stops, 0), _MAX_STOPS))


def _properties(packet: bytes, namespace: str) -> dict[str, list[str]]:
    """XMP may give each as an attribute, as an element, or as an element with a list."""
    try:
        root = ElementTree.fromstring(packet[: packet.rfind(b">") + 1])
    except (ElementTree.ParseError, LookupError):
        raise ValueError("its XMP is damaged") from None
    found: dict[str, list[str]] = {}
    prefix = f"{{{namespace}}}"
    for element in root.iter():
        found |= {name: [value] for name, value in element.attrib.items()}
        found[element.tag] = "".join(f"{text} " for text in element.itertext()).split()
    return {
        name.removeprefix(prefix): values
        for name, values in found.items()
        if name.startswith(prefix) and values
    }
