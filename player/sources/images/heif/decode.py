"""Decodes a HEIF image item, whole or a grid of tiles, to upright R'G'B' codes."""

from typing import NamedTuple

import numpy as np

from ....base.arrays import Array, Size, bands
from ....colour import h273
from ... import limits
from ...limits import DecodeError
from .. import _ffmpeg, _pillow
from .._boxes import Fields
from .items import HeifItem

_CODECS = {b"av01": ("libdav1d", b""), b"hvc1": ("hevc", b"hvcC"), b"avc1": ("h264", b"avcC")}
TRANSFORMS = (b"clap", b"irot", b"imir")
_FULL_RANGE = 2  # FFmpeg's number for it


class DecodedItem(NamedTuple):
    codes: Array  # uint16 (H, W, 1) or (H, W, 3), over the whole range
    primaries: int  # H.273 code points
    transfer: int
    encoding: str


def decode(item: HeifItem) -> DecodedItem:
    """The item's pixels, before it is cropped and turned."""
    nclx = item.find(b"colr", b"nclx")
    if item.kind != b"grid":
        return _coded(item, nclx)
    fields, tiles = Fields(item.data()), item.references.get(b"dimg", [])
    step, rows, columns = 2 << (fields.number(2) & 1), fields.number(1) + 1, fields.number(1) + 1
    width, height = fields.number(step), fields.number(step)
    limits.check_size((width, height))
    if len(tiles) != rows * columns:
        raise DecodeError("it is damaged: its grid lacks tiles")
    first = _coded(tiles[0], nclx)
    down, across, count = first.codes.shape
    if not (0 <= down * rows - height < down and 0 <= across * columns - width < across):
        raise DecodeError("it is damaged: its tiles do not fit its size")
    codes = np.empty((height, width, count), np.uint16)
    for place, tile in enumerate(tiles):
        piece = _coded(tile, nclx).codes if place else first.codes
        if piece.shape != first.codes.shape:
            raise DecodeError("it is damaged: its tiles differ in size")
        target = codes[place // columns * down :, place % columns * across :][:down, :across]
        target[...] = piece[: target.shape[0], : target.shape[1]]
    return first._replace(codes=codes, encoding=f"{first.encoding}, tiled")


def check(item: HeifItem) -> None:
    """Raise for the damage that shows without decoding it."""
    for piece in item.references.get(b"dimg", [item]) if item.kind == b"grid" else [item]:
        _coded_size(piece)
        if not piece.data():
            raise DecodeError("it is damaged: it holds no picture")


def transformed(codes: Array, item: HeifItem) -> Array:
    """Cropped, turned and mirrored. In HEIF, Exif's orientation does not count."""
    for kind, body in item.properties:
        if kind == b"clap":
            codes = _clean_aperture(codes, Fields(body))
        elif kind == b"irot":
            codes = np.rot90(codes, Fields(body).number(1) & 3)
        elif kind == b"imir":
            codes = np.flip(codes, Fields(body).number(1) & 1)
    return codes


def _clean_aperture(codes: Array, fields: Fields) -> Array:
    width, height, right, down = (
        fields.number(4, signed=True) / (fields.number(4) or 1) for _ in range(4)
    )
    left, top = int((codes.shape[1] - width) / 2 + right), int((codes.shape[0] - height) / 2 + down)
    if min(left, top) < 0 or min(width, height) < 1:
        raise DecodeError("it is damaged: its crop lies outside it")
    cropped = codes[top : top + round(height), left : left + round(width)]
    limits.check_size((cropped.shape[1], cropped.shape[0]))
    return cropped


def _coded_size(item: HeifItem) -> Size:
    if item.kind not in _CODECS:
        kind = item.kind.decode("latin-1")
        raise DecodeError(f"its picture is of the kind {kind!r}; save it with AV1 or HEVC")
    limits.check_size(item.size)
    return item.size


def _coded(item: HeifItem, nclx: bytes | None) -> DecodedItem:
    width, height = _coded_size(item)
    codec, configuration = _CODECS[item.kind]
    frame = _ffmpeg.decode(codec, item.data(), item.find(configuration))
    planes, bits = _ffmpeg.channels(frame)

    points = [int(frame.color_primaries), int(frame.color_trc), int(frame.colorspace)]
    full_range = frame.color_range == _FULL_RANGE
    if nclx := nclx or item.find(b"colr", b"nclx"):
        fields = Fields(nclx[4:])
        stated = [fields.number(2) for _ in points]
        points = [a if a != h273.UNSPECIFIED else b for a, b in zip(stated, points, strict=True)]
        full_range = bool(fields.number(1) & 0x80)
    primaries, transfer, matrix = points
    if frame.format.is_rgb or len(planes) < 3:
        matrix = h273.MATRIX_RGB
    elif matrix == h273.MATRIX_RGB:
        planes = [planes[2], *planes[:2]]  # stored as G, B, R
    elif matrix == h273.UNSPECIFIED:
        matrix = h273.MATRIX_BT601
    if matrix not in h273.MATRICES:
        raise DecodeError(f"its Y'CbCr matrix, number {matrix}, cannot be read; save it as BT.2020")
    codes = _to_rgb(planes[:3], h273.to_signal(matrix, bits, full_range=full_range))
    encoding = f"{frame.format.name}, {'av1' if item.kind == b'av01' else codec}"
    return DecodedItem(codes[:height, :width], primaries, transfer, encoding)


def _to_rgb(planes: list[Array], to_signal: Array) -> Array:
    (height, width), count = planes[0].shape, len(planes)
    for at, plane in enumerate(planes):
        if plane.shape != (height, width):
            # With an odd size, the last chroma sample is half outside the picture.
            covered = width / (1 + (plane.shape[1] < width)), height / (1 + (len(plane) < height))
            planes[at] = _pillow.resized(plane, (width, height), covered)
    matrix = (to_signal[:count] * 65535).astype(np.float32)
    codes = np.empty((count, height, width), np.uint16)
    for rows in bands((width, height)):
        band = np.array([plane[rows] for plane in planes], np.float32)
        signal = np.einsum("ij,jyx->iyx", matrix[:, :count], band) + matrix[:, 3:, None] + 0.5
        codes[:, rows] = signal.clip(0, 65535)
    return np.moveaxis(codes, 0, 2)
