"""Writes HEIF files with gain maps for tests. libavif codes the pictures, without loss."""

import struct
from typing import NamedTuple

import imagecodecs
import numpy as np
from photos import box

FULL = bytes(4)  # a box's version and flags
SRGB, PQ = (1, 13), (9, 16)  # H.273's primaries and transfer


class Item(NamedTuple):
    kind: bytes
    data: bytes
    properties: tuple = ()
    references: tuple = ()  # of a kind, and the items that it leads to


def nclx(primaries, transfer):
    return box(b"colr", struct.pack(">4s3HB", b"nclx", primaries, transfer, 0, 0x80))


def coded(codes):
    """AV1's configuration and its data."""
    whole = imagecodecs.avif_encode(np.ascontiguousarray(codes), level=100, speed=10)
    return whole[whole.index(b"av1C") + 4 :][:4], whole[whole.index(b"mdat") + 4 :]


def picture(codes, *properties, tiled=False):
    height, width = codes.shape[:2]
    own = box(b"ispe", FULL, struct.pack(">2I", width, height)), *properties
    if tiled:
        tiles = [picture(tile) for row in np.split(codes, 2) for tile in np.split(row, 2, axis=1)]
        return Item(b"grid", struct.pack(">2x2B2H", 1, 1, width, height), own, ((b"dimg", tiles),))
    setup, data = coded(codes)
    return Item(b"av01", data, (box(b"av1C", setup), *own))


def iso_metadata(stops=(2,), headrooms=(0, 2), offsets=(0, 0), flags=0x40):
    """Each channel's gain runs from 0 to so many stops."""
    values = [*headrooms, *(n for high in stops for n in (0, high, 1, *offsets))]
    fractions = b"".join(struct.pack(">2i", round(value * 64), 64) for value in values)
    return FULL + bytes([flags | 0x80 * (len(stops) == 3)]) + fractions


def tone_map(*inputs, metadata=None, colour=PQ, version=0):
    payload = bytes([version]) + (metadata or iso_metadata())
    return Item(b"tmap", payload, (nclx(*colour),), ((b"dimg", inputs),))


def with_tone_map(codes, levels, colour=SRGB, **options):
    base = picture(codes, nclx(*colour))
    return heif_bytes(base, tone_map(base, picture(levels), **options))


def apple_map(base, levels, *properties):
    role = box(b"auxC", FULL, b"urn:com:apple:photo:2020:aux:hdrgainmap\0")
    return picture(levels, role, *properties)._replace(references=((b"auxl", [base]),))


def describing(item, kind, data):
    return Item(kind, data, references=((b"cdsc", [item]),))


def heif_bytes(*given):
    """The first is the primary item. Those that the items lead to are written too."""
    found = {}

    def add(item):
        found.setdefault(id(item), item)
        for _, others in item.references:
            for other in others:
                add(other)

    for item in given:
        add(item)
    ids = {key: number for number, key in enumerate(found, 1)}
    infos, places, links, references, listed, data = [], [], [], [], [], b""
    for number, item in enumerate(found.values(), 1):
        infos.append(box(b"infe", struct.pack(">B3xH2x4sx", 2, number, item.kind)))
        places.append(struct.pack(">4H2I", number, 1, 0, 1, len(data), len(item.data)))
        owned = bytes(range(len(listed) + 1, len(listed) + 1 + len(item.properties)))
        links.append(struct.pack(">HB", number, len(owned)) + owned)
        for kind, others in item.references:
            numbers = number, len(others), *(ids[id(each)] for each in others)
            references.append(box(kind, struct.pack(f">{len(numbers)}H", *numbers)))
        listed += item.properties
        data += item.data
    return box(b"ftyp", b"avif", FULL, b"mif1avif") + box(
        b"meta", FULL,
        box(b"hdlr", bytes(8), b"pict", bytes(13)),
        box(b"pitm", FULL, b"\0\1"),
        box(b"iinf", FULL, len(ids).to_bytes(2), *infos),
        box(b"iloc", b"\1\0\0\0\x44\0", len(ids).to_bytes(2), *places),
        box(b"iref", FULL, *references),
        box(b"iprp", box(b"ipco", *listed), box(b"ipma", FULL, len(ids).to_bytes(4), *links)),
        box(b"idat", data),
    )  # fmt: skip


def mini_with_gain_map(codes, levels, orientation):
    """In a `mini` box, with a grey map of its own size."""
    (setup, data), (map_setup, map_data), metadata = coded(codes), coded(levels), iso_metadata()
    (height, width), (rows, columns) = codes.shape[:2], levels.shape
    fields = [
        (4, 0), (1, 1), (1, 0), (2, 3), (3, 0), (2, 3), (3, orientation - 1), (1, 0),
        (7, width - 1), (7, height - 1), (1, 0), (8, 1), (8, 13), (8, 0),
        (1, 1), (1, 0), (7, columns - 1), (7, rows - 1), (8, 2), (1, 1), (2, 0), (2, 0), (2, 0),
        (12, 0), (3, 0), (10, len(metadata)), (15, len(map_data)), (3, 4), (3, 4),
        (15, len(data) - 1),
    ]  # fmt: skip
    text = "".join(f"{value:0{count}b}" for count, value in fields)
    header = np.packbits([int(bit) for bit in text]).tobytes()
    parts = header, setup, map_setup, metadata, map_data, data
    return box(b"ftyp", b"mif3avif") + box(b"mini", *parts)
