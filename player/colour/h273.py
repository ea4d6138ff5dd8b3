"""ITU-T H.273 code points, as in video tags and PNG's cICP chunk, and the Y'CbCr matrices."""

import functools

import numpy as np

from ..base.arrays import Floats
from .eotfs import Eotf

UNSPECIFIED = 2  # in all three tables

PRIMARIES_BT709, PRIMARIES_XYZ = 1, 10
PRIMARIES = {PRIMARIES_BT709: "rec709", 9: "rec2020", PRIMARIES_XYZ: "xyz", 11: "dci-p3", 12: "p3"}

TRANSFER_BT709, TRANSFER_GAMMA22, TRANSFER_SRGB, TRANSFER_ST428 = 1, 4, 13, 17
TRANSFERS: dict[int, Eotf] = {
    # BT.709, BT.601 and BT.2020 (10 and 12 bits) share one OETF, which is displayed with BT.1886.
    **dict.fromkeys((TRANSFER_BT709, 6, 14, 15), "bt1886"),
    8: "linear",
    TRANSFER_SRGB: "srgb",
    16: "pq",
    18: "hlg",
}
UNSUPPORTED_TRANSFERS = {9: "logarithmic", 10: "logarithmic"}

MATRIX_RGB, MATRIX_BT709, MATRIX_BT601, MATRIX_YCGCO, MATRIX_BT2020 = 0, 1, 6, 8, 9
_KR_KB = {
    MATRIX_BT709: (0.2126, 0.0722),
    4: (0.30, 0.11),  # FCC
    5: (0.299, 0.114),  # BT.470 B and G
    MATRIX_BT601: (0.299, 0.114),
    7: (0.212, 0.087),  # SMPTE 240M
    MATRIX_BT2020: (0.2627, 0.0593),
}
MATRICES = (MATRIX_RGB, MATRIX_YCGCO, *_KR_KB)
UNSUPPORTED_MATRICES = {10: "BT.2020 constant luminance", 14: "ICtCp", 15: "Dolby Vision 5's IPT"}


@functools.cache
def to_signal(matrix: int, bits: int, *, full_range: bool) -> Floats:
    """The 3×4 matrix from (code, code, code, 1) to R'G'B' from 0 to 1."""
    step, top = 2.0 ** (bits - 8), 2.0**bits - 1
    luma = (0.0, top) if full_range else (16 * step, 219 * step)
    chroma_span = luma[1] if full_range or matrix == MATRIX_YCGCO else 224 * step
    chroma = luma if matrix == MATRIX_RGB else (128 * step, chroma_span)
    zeros, spans = np.array([luma, chroma, chroma]).T
    scaled = _to_rgb(matrix) / spans
    shared = np.column_stack([scaled, -scaled @ zeros])
    shared.flags.writeable = False
    return shared


def _to_rgb(matrix: int) -> Floats:
    if matrix == MATRIX_RGB:
        return np.identity(3)
    if matrix == MATRIX_YCGCO:
        return np.array([[1.0, -1, 1], [1, 1, 0], [1, -1, -1]])
    red, blue = _KR_KB[matrix]
    green = 1 - red - blue
    from_cr, from_cb = 2 * (1 - red), 2 * (1 - blue)
    return np.array(
        [[1, 0, from_cr], [1, -from_cb * blue / green, -from_cr * red / green], [1, from_cb, 0]]
    )
