"""Flattens deep OpenEXR, a chunk at a time. The library makes an array for every pixel."""

import os
from typing import BinaryIO

import imagecodecs
import numpy as np

from ....base.arrays import Array
from ....kernels.jit import kernel
from ... import limits
from ...limits import DecodeError
from .header import Channel, Part, chunk_offsets
from .layers import grouped

_DTYPES = {"half": "<f2", "float": "<f4", "uint": "<u4"}
_COMPRESSIONS = ("uncompressed", "RLE", "ZIPS", "ZIP")
_BEST_RATIO = 1032  # of deflate, which no run-length code beats
_DAMAGED = "its deep pixels are damaged"


def planes(file: BinaryIO, part: Part, wanted: tuple[Channel, ...]) -> list[Array]:
    """Each wanted channel over the data window, composited front to back."""
    if part.compression not in _COMPRESSIONS:
        raise DecodeError(f"its deep data has {part.compression} compression; save it with ZIPS")
    offsets, leader, size = chunk_offsets(file, part), part.leader, file.seek(0, os.SEEK_END)
    groups = grouped(part.channels)
    depth = groups.get("", {}).get("z")
    alphas = [_alpha_for(channel, groups) for channel in wanted]
    needed = list(dict.fromkeys(filter(None, (*wanted, *alphas, depth))))
    sources = np.array([[needed.index(each) if each else -1 for each in row]
                        for row in zip(wanted, alphas, strict=True)])  # fmt: skip
    (width, height), (across, down) = part.data_window.size, part.chunk_size
    flat = np.zeros((len(wanted), height, width), np.float32)
    for (row, column), offset in np.ndenumerate(offsets):
        file.seek(int(offset))
        head = file.read(leader.size).ljust(leader.size, b"\xff")
        *place, table_bytes, packed_bytes, sample_bytes = leader.unpack(head)
        top, left = row * down, column * across
        if int(offset) + leader.size + table_bytes + packed_bytes > size:
            raise limits.cut_short(top, height)
        if place != ([column, row, 0, 0] if part.tiled else [part.data_window.top + top]):
            raise DecodeError(_DAMAGED)
        shape = min(down, height - top), min(across, width - left)
        ends = _sample_ends(file.read(table_bytes), shape, part)
        data = _unpacked(file.read(packed_bytes), sample_bytes, part)
        samples = _samples(data, ends[:, -1].tolist(), part, needed)
        _composite(samples, ends, sources, needed.index(depth) if depth else -1, flat, top, left)
    return list(flat)


def _alpha_for(channel: Channel, groups: dict[str, dict[str, Channel]]) -> Channel | None:
    """The nearest enclosing layer's. None for depths and IDs, which show the nearest sample."""
    prefix, role = next(
        (prefix, role)
        for prefix, roles in groups.items()
        for role, each in roles.items()
        if each == channel
    )
    if channel.pixel_type == "uint" or (not prefix and role in ("z", "zback")):
        return None
    if role in ("a", "ar", "ag", "ab"):
        return channel
    while True:
        roles = groups.get(prefix, {})
        if (alpha := roles.get(f"a{role}") or roles.get("a")) or not prefix:
            return alpha
        prefix = prefix.rpartition(".")[0]


def _sample_ends(packed: bytes, shape: tuple[int, int], part: Part) -> Array:
    """For each pixel, the count of samples in its row up to and including its own."""
    length = 4 * shape[0] * shape[1]
    # Old writers store an edge tile's table at the size of a whole tile, if they store it raw.
    whole = len(packed) == 4 * part.chunk_size[0] * part.chunk_size[1]
    table = _unpacked(packed[:length] if whole else packed, length, part)
    ends = table.view("<i4").reshape(shape).astype(np.int64)
    if ends.min() < 0 or (ends[:, 1:] < ends[:, :-1]).any():
        raise DecodeError(_DAMAGED)
    return ends


def _unpacked(packed: bytes, length: int, part: Part) -> Array:
    if len(packed) == length:  # Whatever compression would not shrink is stored as it is.
        return np.frombuffer(packed, np.uint8)
    if part.compression == "uncompressed" or length > _BEST_RATIO * len(packed):
        raise DecodeError(_DAMAGED)
    deltas = np.empty(length, np.uint8)
    try:
        if part.compression == "RLE":
            filled = _expand_runs(np.frombuffer(packed, np.uint8), deltas)
        else:
            filled = len(imagecodecs.deflate_decode(packed, out=deltas.data))
    except (RuntimeError, ValueError) as error:
        raise DecodeError(_DAMAGED) from error
    if filled != length:
        raise DecodeError(_DAMAGED)
    return _undo_predictor(deltas)


def _samples(data: Array, counts: list[int], part: Part, needed: list[Channel]) -> Array:
    """float32 (needed, samples). The data holds each row's samples, channel after channel."""
    if sum(counts) * sum(channel.sample_bytes for channel in part.channels) != len(data):
        raise DecodeError(_DAMAGED)
    samples = np.empty((len(needed), sum(counts)), np.float32)
    places = {channel: place for place, channel in enumerate(needed)}
    at = first = 0
    for count in filter(None, counts):
        for channel in part.channels:
            if channel in places:
                stored = np.frombuffer(data, _DTYPES[channel.pixel_type], count, at)
                samples[places[channel], first : first + count] = stored
            at += count * channel.sample_bytes
        first += count
    return samples


@kernel
def _expand_runs(packed: Array, out: Array) -> int:
    """The count of bytes written, or −1 if a run leaves either array."""
    at = filled = 0
    while at < len(packed):
        code = int(packed[at])
        count, taken = (256 - code, 256 - code) if code > 127 else (code + 1, 1)
        if at + 1 + taken > len(packed) or filled + count > len(out):
            return -1
        for step in range(count):
            out[filled + step] = packed[at + 1 + min(step, taken - 1)]
        at, filled = at + 1 + taken, filled + count
    return filled


@kernel
def _undo_predictor(deltas: Array) -> Array:
    """Sum the differences, and interleave the first half with the second."""
    out, half, value = np.empty_like(deltas), (len(deltas) + 1) // 2, 128
    for at in range(len(deltas)):
        value = (value + int(deltas[at]) - 128) & 255
        out[2 * at if at < half else 2 * (at - half) + 1] = value
    return out


@kernel
def _composite(
    samples: Array, ends: Array, sources: Array, depth: int, flat: Array, top: int, left: int
) -> None:
    """`sources` gives each output's row of `samples`, and its alpha's, or −1 for opaque."""
    order, row_start = np.arange(samples.shape[1]), 0
    for y in range(ends.shape[0]):
        first = row_start
        for x in range(ends.shape[1]):
            end = row_start + ends[y, x]
            if depth >= 0:
                _sort(order, first, end, samples[depth])
            for output in range(len(sources)):
                value, alpha = sources[output, 0], sources[output, 1]
                total, clear = 0.0, 1.0
                for at in range(first, end):
                    total += clear * samples[value, order[at]]
                    clear *= 1 - samples[alpha, order[at]] if alpha >= 0 else 0.0
                    if clear <= 0:
                        break
                flat[output, top + y, left + x] = total
            first = end
        row_start = first


@kernel
def _sort(order: Array, first: int, end: int, depths: Array) -> None:
    """Shell sort, nearest first. Samples at one depth keep the file's order."""
    gap = end - first
    while gap > 1:
        gap = max(gap // 3, 1)
        for at in range(first + gap, end):
            moved, place = order[at], at
            while place - gap >= first:
                other = order[place - gap]
                tied = depths[other] == depths[moved] and other > moved
                if not (depths[other] > depths[moved] or tied):
                    break
                order[place] = other
                place -= gap
            order[place] = moved
