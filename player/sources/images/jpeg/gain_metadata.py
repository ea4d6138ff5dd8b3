"""How to apply a gain map, from ISO 21496-1, Adobe's XMP (as in Ultra HDR) or Apple's tags."""

import struct
from collections.abc import Callable
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from ....base.arrays import Floats
from .._boxes import Fields
from .._ifd import read_ifd
from .segments import Segments

_ISO, _XMP = b"urn:iso:std:iso:ts:21496:-1\0", b"http://ns.adobe.com/xap/1.0/\0"
_ADOBE, _APPLE = "http://ns.adobe.com/hdr-gain-map/1.0/", "http://ns.apple.com/HDRGainMap/1.0/"
_APPLE_NOTE = b"Apple iOS\0"
_THREE_CHANNELS, _BASE_PRIMARIES, _ONE_DENOMINATOR, _BACKWARD = 0x80, 0x40, 0x08, 0x04  # flags
_MAX_STOPS = 32


class GainMetadata(NamedTuple):
    """HDR = (SDR + sdr_offset) · gain − hdr_offset, with a value for each channel."""

    kind: str
    gain: Callable[[Floats, int], Floats]  # from the map's values, 0 to 1, and the channel
    sdr_offset: tuple[float, ...] = (0.0, 0.0, 0.0)
    hdr_offset: tuple[float, ...] = (0.0, 0.0, 0.0)
    in_base_primaries: bool = True  # or else in those of the map's own profile
    base_is_hdr: bool = False


def promises_gain_map(base: Segments) -> bool:
    return bool(base.find(_ISO)) or any(b"hdrgm:Version" in each for each in base.find(_XMP))


def read_metadata(image: Segments, base: Segments) -> GainMetadata | None:
    """None if the image is no gain map. Damage raises ValueError or DecodeError."""
    if iso := image.find(_ISO):
        return _from_iso(Fields(iso[0]))
    for packet in image.find(_XMP):
        if _ADOBE.encode() in packet:
            return _from_adobe(_properties(packet, _ADOBE))
        if _APPLE.encode() in packet:
            return _from_apple(_properties(packet, _APPLE), base)
    return None


def _from_iso(fields: Fields) -> GainMetadata:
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
    return _exponential("ISO 21496-1", np.array(rows * (3 // count)).T)._replace(
        in_base_primaries=bool(flags & _BASE_PRIMARIES),
        base_is_hdr=bool(flags & _BACKWARD) or base_headroom > other_headroom,
    )


def _from_adobe(found: dict[str, list[str]]) -> GainMetadata:
    defaults = {"GainMapMin": 0, "GainMapMax": np.nan, "Gamma": 1}
    defaults |= {"OffsetSDR": 1 / 64, "OffsetHDR": 1 / 64}
    rows = [np.array(found.get(name, default), float) for name, default in defaults.items()]
    metadata = _exponential("Ultra HDR", np.array([np.broadcast_to(row, 3) for row in rows]))
    return metadata._replace(base_is_hdr=found.get("BaseRenditionIsHDR", [""])[0].lower() == "true")


def _exponential(kind: str, values: Floats) -> GainMetadata:
    """The map runs from one number of stops to another."""
    low, high, gamma, sdr_offset, hdr_offset = values.tolist()
    if not (np.abs(values) <= _MAX_STOPS).all() or min(gamma) <= 0:
        raise ValueError("a value is missing or out of range")

    def gain(level: Floats, at: int) -> Floats:
        stops: Floats = low[at] + (high[at] - low[at]) * level ** (1 / gamma[at])
        return np.exp2(stops)

    return GainMetadata(kind, gain, tuple(sdr_offset), tuple(hdr_offset))


def _from_apple(found: dict[str, list[str]], base: Segments) -> GainMetadata:
    stated = found.get("HDRGainMapHeadroom")
    headroom = float(stated[0]) if stated else _headroom_in_maker_note(base)
    if not 1 <= headroom <= 2**_MAX_STOPS:
        raise ValueError("its headroom is out of range")

    def gain(level: Floats, _: int) -> Floats:
        # The map is encoded with BT.709's OETF.
        share = np.where(level < 0.081, level / 4.5, ((level + 0.099) / 1.099) ** (1 / 0.45))
        return 1 + (headroom - 1) * share

    return GainMetadata("Apple", gain)


def _headroom_in_maker_note(base: Segments) -> float:
    """Older iPhones give two numbers, which Apple's formula turns into stops."""
    note = _APPLE_NOTE + b"".join(base.find(b"Exif\0\0")).partition(_APPLE_NOTE)[2]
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
