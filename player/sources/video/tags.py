"""What a video's colour tags mean, and what to assume without them. The codes are ITU-T H.273's."""

from typing import NamedTuple, Self

import numpy as np
from av.video.codeccontext import VideoCodecContext
from av.video.frame import VideoFrame

from ...base.arrays import Floats, Size
from ...colour import eotfs
from ...colour.eotfs import Eotf

UNSPECIFIED = 2
BT709 = 1
LIMITED_RANGE, FULL_RANGE = 1, 2
RGB, BT601, YCGCO, BT2020 = 0, 6, 8, 9  # matrices
LINEAR, SRGB = 8, 13  # transfers

_SIGNALS: dict[int, Eotf] = {LINEAR: "linear", 16: "pq", 18: "hlg"}
# Standard-definition primaries are so near Rec.709's that such video is left as it is.
_PRIMARIES = {9: "rec2020", 10: "xyz", 11: "dci-p3", 12: "p3"}
_RED_AND_BLUE_WEIGHTS = {
    BT709: (0.2126, 0.0722),
    4: (0.30, 0.11),
    5: (0.299, 0.114),
    BT601: (0.299, 0.114),
    7: (0.212, 0.087),
    BT2020: (0.2627, 0.0593),
}
MATRICES = (RGB, YCGCO, *_RED_AND_BLUE_WEIGHTS)
UNSUPPORTED_TRANSFERS = {9: "logarithmic", 10: "logarithmic", 17: "SMPTE ST 428"}
UNSUPPORTED_MATRICES = {10: "BT.2020 constant luminance", 14: "ICtCp", 15: "Dolby Vision 5's IPT"}


class Tags(NamedTuple):
    """None where the file does not say."""

    transfer: int | None = None
    primaries: int | None = None
    matrix: int | None = None
    range: int | None = None

    @classmethod
    def of(cls, tagged: VideoFrame | VideoCodecContext) -> Self:
        def known(code: int, *reserved: int) -> int | None:
            return None if code in (UNSPECIFIED, 3, *reserved) else code

        return cls(
            known(tagged.color_trc, 0),
            known(tagged.color_primaries, 0),
            known(tagged.colorspace),
            tagged.color_range or None,
        )

    def filled_from(self, other: "Tags") -> "Tags":
        pairs = zip(self, other, strict=True)
        return Tags(*(theirs if mine is None else mine for mine, theirs in pairs))

    def eotf(self) -> Eotf:
        return _SIGNALS.get(self.transfer or UNSPECIFIED, "bt1886")

    def primaries_name(self, eotf: Eotf) -> str:
        if self.primaries is not None:
            return _PRIMARIES.get(self.primaries, "rec709")
        return "rec2020" if eotf in eotfs.GRADED_HDR or self.matrix == BT2020 else "rec709"

    def luma_matrix(self, eotf: Eotf, size: Size) -> int:
        """The matrix of Y'CbCr planes. Untagged, it is the one usual for the kind of video."""
        if self.matrix:
            return self.matrix
        if self.primaries_name(eotf) == "rec2020":
            return BT2020
        return BT709 if size[0] >= 1280 or size[1] > 576 else BT601


def to_signal(matrix: int, bits: int, *, full_range: bool) -> Floats:
    """The 3×4 matrix from three codes and a 1 to R'G'B' from 0 to 1."""
    step, top = 2.0 ** (bits - 8), 2.0**bits - 1
    luma = (0.0, top) if full_range else (16 * step, 219 * step)
    chroma_span = luma[1] if full_range or matrix == YCGCO else 224 * step
    chroma = luma if matrix == RGB else (128 * step, chroma_span)
    zeros, spans = np.array([luma, chroma, chroma]).T
    scaled = _to_rgb(matrix) / spans
    return np.column_stack([scaled, -scaled @ zeros])


def _to_rgb(matrix: int) -> Floats:
    if matrix == RGB:
        return np.identity(3)
    if matrix == YCGCO:
        return np.array([[1.0, -1, 1], [1, 1, 0], [1, -1, -1]])
    red, blue = _RED_AND_BLUE_WEIGHTS[matrix]
    green = 1 - red - blue
    from_cr, from_cb = 2 * (1 - red), 2 * (1 - blue)
    return np.array(
        [[1, 0, from_cr], [1, -from_cb * blue / green, -from_cr * red / green], [1, from_cb, 0]]
    )
