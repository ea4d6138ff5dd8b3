"""Puts HDR metadata into HEVC and AV1 key frames, which is where a television looks for it."""

import re
import struct

from ..hdr_metadata import BLACK, HdrMetadata

_PREFIX_SEI = bytes([39 << 1, 1])  # the NAL unit's header
_SEI_MASTERING, _SEI_LIGHT = 137, 144
_OBU_SEQUENCE_HEADER, _OBU_DELIMITER, _OBU_METADATA = 1, 2, 5
_OBU_HAS_SIZE, _OBU_HAS_EXTENSION = 2, 4
_AV1_LIGHT, _AV1_MASTERING = 1, 2
_TRAILING_BITS = b"\x80"


def hevc_sample(packet: bytes, metadata: HdrMetadata | None) -> bytes:
    """From the encoder's start codes to the lengths that containers store."""
    units = [unit.rstrip(b"\0") for unit in packet.split(b"\0\0\1")[1:]]
    if metadata:
        first_slice = next(at for at, unit in enumerate(units) if unit[0] >> 1 < 32)
        units[first_slice:first_slice] = (
            _sei(_SEI_MASTERING, metadata.mastering_display()),
            _sei(_SEI_LIGHT, metadata.content_light()),
        )
    return b"".join(len(unit).to_bytes(4) + unit for unit in units)


def av1_sample(packet: bytes, metadata: HdrMetadata | None) -> bytes:
    if not metadata:
        return packet
    at = 0
    while packet[at] >> 3 in (_OBU_DELIMITER, _OBU_SEQUENCE_HEADER):
        at += 2 if packet[at] & _OBU_HAS_EXTENSION else 1
        size = shift = 0
        while True:  # LEB128
            size, more = size | (packet[at] & 127) << shift, packet[at] & 128
            at, shift = at + 1, shift + 7
            if not more:
                break
        at += size
    # AV1 has fixed-point units of its own, and starts at red.
    points = (round(value * 2**16) for point in metadata.primaries for value in point)
    display = struct.pack(">8H2I", *points, round(metadata.peak * 2**8), round(BLACK * 2**14))
    added = _obu(_AV1_LIGHT, metadata.content_light()) + _obu(_AV1_MASTERING, display)
    return packet[:at] + added + packet[at:]


def _sei(kind: int, payload: bytes) -> bytes:
    message = bytes([kind, len(payload)]) + payload + _TRAILING_BITS
    # Emulation prevention: nothing inside a unit may look like a start code.
    return _PREFIX_SEI + re.sub(b"\0\0(?=[\0-\3])", b"\0\0\3", message)


def _obu(kind: int, payload: bytes) -> bytes:
    body = bytes([kind]) + payload + _TRAILING_BITS
    return bytes([_OBU_METADATA << 3 | _OBU_HAS_SIZE, len(body)]) + body
