"""TIFF's Y'CbCr, other than in JPEG (TIFF 6.0, section 21)."""

from typing import Any

import numpy as np

from ....base.arrays import Array
from ...limits import CUT_SHORT, DecodeError
from .pages import samples

_COEFFICIENTS, _SUBSAMPLING, _REFERENCE = 529, 530, 532  # tags
_CONTIGUOUS = _NO_PREDICTOR = 1


def as_rgb(page: Any) -> Array:
    """(H, W, 3 or more) codes over the whole of 16 bits. Further channels are carried along."""
    if page.dtype not in (np.uint8, np.uint16) or page.samplesperpixel < 3:
        raise DecodeError("its Y'CbCr samples are of a kind that cannot be read; save it as RGB")
    across, down = page.tags.valueof(_SUBSAMPLING, (2, 2))
    codes = samples(page) if (across, down) == (1, 1) else _from_blocks(page, across, down)
    top, middle = 2**page.bitspersample - 1, 2 ** (page.bitspersample - 1)
    reference = _ratios(page, _REFERENCE, (0, top, middle, top, middle, top))
    black, white = reference[::2], reference[1::2]
    red, green, blue = _ratios(page, _COEFFICIENTS, (0.299, 0.587, 0.114))
    from_cr, from_cb = 2 - 2 * red, 2 - 2 * blue
    with np.errstate(all="ignore"):
        to_green = 1, -from_cb * blue / green, -from_cr * red / green
        matrix = np.array([(1, 0, from_cr), to_green, (1, from_cb, 0)])
        matrix *= np.array([top, middle - 1, middle - 1]) / (white - black)
    if not (np.abs(matrix) < 1e3).all():
        raise DecodeError("it is damaged: its Y'CbCr tags describe no colours")
    values = codes.astype(np.float32)
    values[..., :3] = (values[..., :3] - black.astype(np.float32)) @ matrix.T.astype(np.float32)
    result: Array = np.rint(values.clip(0, top) * (65535 / top)).astype(np.uint16)
    return result


def _ratios(page: Any, tag: int, default: tuple[float, ...]) -> Array:
    stated = np.array(page.tags.valueof(tag, default), float)
    if len(stated) == len(default):
        return stated
    ratios: Array = stated[::2] / np.maximum(stated[1::2], 1)
    return ratios


def _from_blocks(page: Any, across: int, down: int) -> Array:
    """Each block of pixels is stored as its lumas, and then one Cb and one Cr."""
    import tifffile

    is_plain = page.planarconfig == _CONTIGUOUS and page.predictor == _NO_PREDICTOR
    if not (is_plain and {across, down} <= {1, 2, 4} and page.samplesperpixel == 3):
        raise DecodeError("its Y'CbCr is subsampled in a way that cannot be read; save it as RGB")
    width, height, file = page.imagewidth, page.imagelength, page.parent.filehandle
    piece_width = page.tilewidth or width
    piece_height = page.tilelength or min(page.rowsperstrip, height)
    places = [(y, x) for y in range(0, height, piece_height) for x in range(0, width, piece_width)]
    codes = np.empty((height, width, 3), page.dtype)
    stored = page.dtype.newbyteorder(page.parent.byteorder)
    for (y, x), start, length in zip(places, page.dataoffsets, page.databytecounts, strict=False):
        target = codes[y : y + piece_height, x : x + piece_width]
        shape = -(-len(target) // down), -(-piece_width // across), across * down + 2
        file.seek(start)
        most = -(-piece_height // down) * shape[1] * shape[2] * stored.itemsize
        data = tifffile.TIFF.DECOMPRESSORS[page.compression](file.read(length), out=most)
        if len(data) < np.prod(shape) * stored.itemsize:
            raise DecodeError(CUT_SHORT)
        blocks = np.frombuffer(data, stored, np.prod(shape)).reshape(shape)
        luma = blocks[..., :-2].reshape(*shape[:2], down, across).swapaxes(1, 2)
        chroma = blocks[..., -2:].repeat(down, 0).repeat(across, 1)
        whole = np.dstack([luma.reshape(chroma.shape[:2]), chroma])
        target[...] = whole[: len(target), : target.shape[1]]
    return codes
