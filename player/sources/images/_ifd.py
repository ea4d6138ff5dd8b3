"""A TIFF-style directory of tags, as in JPEG XR and in Exif's maker notes."""

import struct

from ..limits import CUT_SHORT, DecodeError

_TYPE_BYTES = {3: 2, 4: 4, 5: 8, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8}  # The other types take 1.


def read_ifd(data: bytes, at: int, order: str) -> dict[int, bytes]:
    """Each tag's raw value, cut short where the data ends. `order` is "<" or ">"."""
    values = {}
    try:
        (count,) = struct.unpack_from(f"{order}H", data, at)
        for entry in range(at + 2, at + 2 + 12 * min(count, 256), 12):
            tag, kind, number, offset = struct.unpack_from(f"{order}HHII", data, entry)
            length = number * _TYPE_BYTES.get(kind, 1)
            start = offset if length > 4 else entry + 8
            values[tag] = data[start : start + min(length, 2**20)]
    except struct.error:
        raise DecodeError(CUT_SHORT) from None
    return values
