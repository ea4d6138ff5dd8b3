"""The items of a HEIF file (ISO/IEC 23008-12): their bytes, properties and references."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from ....base.arrays import Size
from ...limits import CUT_SHORT, HEADER_CUT_SHORT, DecodeError
from .._boxes import Fields, boxes

_ALPHA = (b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha", b"urn:mpeg:hevc:2015:auxid:1")


@dataclass(eq=False)
class HeifItem:
    kind: bytes = b""
    extents: list[tuple[memoryview, int, int]] = field(default_factory=list)  # in, start, length
    properties: list[tuple[bytes, bytes]] = field(default_factory=list)  # in the order they apply
    references: dict[bytes, list["HeifItem"]] = field(default_factory=dict)
    exif: "HeifItem | None" = None
    siblings: Collection["HeifItem"] = field(default=(), repr=False)  # every item in its file

    @property
    def size(self) -> Size:
        """Before it is cropped and turned."""
        extent = Fields((self.find(b"ispe") or b"")[4:])
        return extent.number(4), extent.number(4)

    @property
    def role(self) -> bytes:
        """What it holds, if it is an auxiliary image."""
        return (self.find(b"auxC") or b"")[4:].partition(b"\0")[0]

    def referrers(self, kind: bytes) -> Iterator["HeifItem"]:
        return (each for each in self.siblings if self in each.references.get(kind, ()))

    def data(self) -> bytes:
        cut = any(start + length > len(whole) for whole, start, length in self.extents)
        pieces = [whole[start:][: length or None] for whole, start, length in self.extents]
        if cut or (pieces and sum(map(len, pieces)) > len(self.extents[0][0])):
            raise DecodeError(CUT_SHORT)
        return b"".join(pieces)

    def find(self, kind: bytes, *starts: bytes) -> bytes | None:
        """The first property of that type, whose content starts in one of those ways."""
        found = (body for name, body in self.properties if name == kind)
        return next((body for body in found if not starts or body.startswith(starts)), None)


def primary_and_alpha(data: bytes, meta: memoryview) -> tuple[HeifItem, HeifItem | None]:
    tables = dict(boxes(meta[4:]))
    if not tables.keys() >= {b"pitm", b"iinf", b"iloc", b"iprp"}:
        raise DecodeError(HEADER_CUT_SHORT)
    items: defaultdict[int, HeifItem] = defaultdict(HeifItem)
    _read_kinds(Fields(tables[b"iinf"]), items)
    _read_extents(Fields(tables[b"iloc"]), items, (data, tables.get(b"idat", b"")))
    _read_properties(tables[b"iprp"], items)
    if b"iref" in tables:
        _read_references(Fields(tables[b"iref"]), items)
    primary = items[int.from_bytes(tables[b"pitm"][4:8])]
    primary = next(iter(primary.references.get(b"thmb", ())), primary)  # It is a thumbnail of that.
    if primary.kind == b"tmap":  # Its first input is the base picture.
        primary = next(iter(primary.references.get(b"dimg", ())), primary)
    for item in items.values():
        item.siblings = items.values()
    primary.exif = next((each for each in primary.referrers(b"cdsc") if each.kind == b"Exif"), None)
    return primary, next((each for each in primary.referrers(b"auxl") if each.role in _ALPHA), None)


def _read_kinds(fields: Fields, items: dict[int, HeifItem]) -> None:
    fields.take(4 if fields.version_and_flags()[0] else 2)
    for _, body in boxes(fields.rest):
        entry = Fields(body)
        item = items[entry.number(4 if entry.version_and_flags()[0] > 2 else 2)]
        item.kind = bytes(entry.take(6)[2:])


def _read_extents(
    fields: Fields, items: dict[int, HeifItem], stores: tuple[bytes | memoryview, ...]
) -> None:
    version = fields.version_and_flags()[0]
    offset_bytes, length_bytes = divmod(fields.number(1), 16)
    base_bytes, index_bytes = divmod(fields.number(1), 16)
    id_bytes = 4 if version > 1 else 2
    for _ in range(fields.number(id_bytes)):
        item = items[fields.number(id_bytes)]
        method = fields.number(2) & 15 if version else 0
        in_another_file, base, count = fields.number(2), fields.number(base_bytes), fields.number(2)
        for _ in range(count if offset_bytes + length_bytes else min(count, 1)):
            fields.take(index_bytes if version else 0)
            start, length = base + fields.number(offset_bytes), fields.number(length_bytes)
            if method < len(stores) and not in_another_file:
                item.extents.append((memoryview(stores[method]), start, length))


def _read_properties(table: memoryview, items: dict[int, HeifItem]) -> None:
    listed = [(kind, bytes(body)) for kind, body in boxes(dict(boxes(table)).get(b"ipco", b""))]
    for fields in (Fields(body) for kind, body in boxes(table) if kind == b"ipma"):
        version, flags = fields.version_and_flags()
        for _ in range(fields.number(4)):
            item = items[fields.number(4 if version else 2)]
            for _ in range(fields.number(1)):
                # The top bit marks it as essential. Places count from 1.
                place = fields.number(2) & 0x7FFF if flags & 1 else fields.number(1) & 0x7F
                item.properties += listed[place - 1 : place] if place else []


def _read_references(fields: Fields, items: dict[int, HeifItem]) -> None:
    id_bytes = 4 if fields.version_and_flags()[0] else 2
    for kind, body in boxes(fields.rest):
        entry = Fields(body)
        item, count = items[entry.number(id_bytes)], entry.number(2)
        item.references[kind] = [items[entry.number(id_bytes)] for _ in range(count)]
