"""Decodes a PGS display set to RGBA. PyAV's decoder does not hand over the palette."""

import struct
from collections.abc import Iterable

import numpy as np

from ...base.arrays import Array, Bytes
from ...kernels.jit import kernel
from ...model.subtitles import CueBitmap
from .palettes import from_ycbcr
from .pgs_segments import COMPOSITION, END, OBJECT, PALETTE, Segment, placed_objects

_MAX_SIDE = 4096  # pixels
_FIRST_FRAGMENT = 0x80


def bitmaps(
    segments: Iterable[Segment], skipped: int, *, forced_only: bool, is_beside_pq: bool
) -> list[CueBitmap]:
    """Those of the display set that comes after `skipped` others. Raises ValueError."""
    palettes: dict[int, Bytes] = {}
    objects: dict[int, bytearray] = {}
    compositions: list[bytes] = []
    try:
        for kind, data in segments:
            if kind == COMPOSITION:
                compositions.append(data)
            elif kind == PALETTE:
                entries = np.frombuffer(data[2:], np.uint8).reshape(-1, 5)
                palette = palettes.setdefault(data[0], np.zeros((256, 4), np.uint8))
                palette[entries[:, 0]] = entries[:, 1:]
            elif kind == OBJECT and data[3] & _FIRST_FRAGMENT:
                objects[int.from_bytes(data[:2])] = bytearray(data[7:])
            elif kind == OBJECT:
                objects[int.from_bytes(data[:2])] += data[4:]
            if len(compositions) > skipped + (kind != END):
                return _composed(
                    compositions[skipped], palettes, objects, forced_only, is_beside_pq
                )
    except (struct.error, LookupError) as error:
        raise ValueError("a part of it is missing") from error
    raise ValueError("it is cut short")


def _composed(
    composition: bytes,
    palettes: dict[int, Bytes],
    objects: dict[int, bytearray],
    forced_only: bool,
    is_beside_pq: bool,
) -> list[CueBitmap]:
    width, height, palette = struct.unpack_from(">HH5xB", composition)
    if not (width and height):
        raise ValueError("it has no size")
    colours = from_ycbcr(palettes[palette], is_hd=height > 576, is_beside_pq=is_beside_pq)
    shown = []
    for each in placed_objects(composition):
        codes = _indices(objects[each.number])[each.crop][:height, :width]
        if codes.size and (each.is_forced or not forced_only):
            shown.append(CueBitmap(colours[codes], each.left, each.top, (width, height)))
    return shown


def _indices(stored: bytearray) -> Bytes:
    width, height = struct.unpack_from(">HH", stored)
    if max(width, height) > _MAX_SIDE:
        raise ValueError(f"it claims to be {width}×{height}")
    codes = np.zeros((height, width), np.uint8)
    if not _expand(np.frombuffer(stored[4:], np.uint8).astype(np.int64), codes):
        raise ValueError("its pixels do not fit its size")
    return codes


@kernel
def _expand(data: Array, codes: Bytes) -> bool:
    """A 0 starts a run, whose flags tell if a second byte of length and a colour follow."""
    height, width = codes.shape
    at = x = y = 0
    while at < len(data) and y < height:
        colour, length = data[at], 1
        at += 1
        if colour == 0:
            flags = data[at] if at < len(data) else 0
            is_long, has_colour = flags >> 6 & 1, flags >> 7
            if at + is_long + has_colour >= len(data):
                return False
            length = (flags & 0x3F) << 8 | data[at + 1] if is_long else flags & 0x3F
            at += 1 + is_long + has_colour
            colour = data[at - 1] if has_colour else 0
        if length == 0:
            x, y = 0, y + 1
        elif x + length > width:
            return False
        else:
            codes[y, x : x + length] = colour
            x += length
    return bool(y == height or (y == height - 1 and x == width))
