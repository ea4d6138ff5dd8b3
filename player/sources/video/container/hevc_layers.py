"""Makes a stream of its own from the layer that holds an HEVC video's alpha.

That layer refers to no picture of the first, so only its units' layer number sets it apart.
"""

from collections.abc import Iterator

from .bitstream import hevc_units, is_annex_b, sei_messages

_VPS, _PPS, _SEI = 32, 34, 39  # NAL units' types. Those below the first are slices.
_ALPHA_INFO = 165  # an SEI message's type
_PREMULTIPLIED = 1  # its alpha_channel_use_idc
_RECORD_HEAD = 22  # bytes of an hvcC record before its count of arrays


def has_layers(extradata: bytes) -> bool:
    """The second may be alpha, or the other eye's view."""
    sets = (unit for unit in _header_units(extradata) if _kind(unit) == _VPS)
    return any(int.from_bytes(unit[2:4]) >> 4 & 0x3F for unit in sets)


class AlphaSplitter:
    def __init__(self, extradata: bytes) -> None:
        self.has_alpha = False  # Premultiplied colours are over black already, and need none.
        self._extradata = extradata
        self._headers = self._split(_header_units(extradata))

    def alpha_of(self, packet: memoryview) -> bytes:
        """An Annex B packet, or nothing."""
        data = self._split(hevc_units(bytes(packet), self._extradata))
        if not (self.has_alpha and data):
            return b""
        headers, self._headers = self._headers, b""
        return headers + data

    def _split(self, units: Iterator[bytes]) -> bytes:
        kept: list[bytes] = []
        for unit in (each for each in units if len(each) > 2):
            kind, layer = _kind(unit), int.from_bytes(unit[:2]) >> 3 & 0x3F
            if kind == _SEI:
                for message, body in sei_messages(unit[2:]):
                    if message == _ALPHA_INFO and body:  # The first bit cancels it.
                        self.has_alpha = not body[0] & 0x80 and body[0] >> 4 != _PREMULTIPLIED
            elif _VPS <= kind <= _PPS or (kind < _VPS and layer):
                kept += b"\0\0\0\1", bytes([unit[0] & 0xFE, unit[1] & 7]), unit[2:]
        return b"".join(kept)


def _kind(unit: bytes) -> int:
    return unit[0] >> 1 & 0x3F if unit else -1


def _header_units(extradata: bytes) -> Iterator[bytes]:
    if is_annex_b(extradata):
        yield from hevc_units(extradata, extradata)
        return
    at = _RECORD_HEAD + 1
    while at < len(extradata):
        count, at = int.from_bytes(extradata[at + 1 : at + 3]), at + 3
        while count and at < len(extradata):
            start, count = at + 2, count - 1
            at = start + int.from_bytes(extradata[at:start])
            yield extradata[start:at]
