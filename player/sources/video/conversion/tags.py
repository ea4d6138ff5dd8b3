"""A video's H.273 colour tags, and the defaults for those that are absent."""

from typing import NamedTuple, Self

from av.video.codeccontext import VideoCodecContext
from av.video.frame import VideoFrame

from ....base.arrays import Size
from ....colour import eotfs, h273
from ....colour.eotfs import Eotf

LIMITED_RANGE, FULL_RANGE = 1, 2  # FFmpeg's AVColorRange
_MATRIX_NAMES = {1: "bt709", 5: "bt601", 6: "bt601", 9: "bt2020"}
# Transfer, primaries and matrix of BT.709 and BT.601: what an encoder writes unless told otherwise.
_DEFAULTS = (1, 5, 6)


class Tags(NamedTuple):
    """None where the file does not say."""

    transfer: int | None = None
    primaries: int | None = None
    matrix: int | None = None
    range: int | None = None

    @classmethod
    def of(cls, tagged: VideoFrame | VideoCodecContext) -> Self:
        def known(code: int, *reserved: int) -> int | None:
            return None if code in (h273.UNSPECIFIED, 3, *reserved) else code

        return cls(
            known(tagged.color_trc, 0),
            known(tagged.color_primaries, 0),
            known(tagged.colorspace),
            tagged.color_range or None,
        )

    def filled_from(self, other: "Tags") -> "Tags":
        pairs = zip(self, other, strict=True)
        return Tags(*(theirs if mine is None else mine for mine, theirs in pairs))

    def without_defaults(self) -> "Tags":
        transfer, primaries, matrix = (None if code in _DEFAULTS else code for code in self[:3])
        return Tags(transfer, primaries, matrix, self.range)

    def is_hdr_or_wide(self) -> bool:
        return self.eotf() in eotfs.GRADED_HDR or self.primaries_name(self.eotf()) != "rec709"

    def meanings(self) -> dict[str, str]:
        """The stated transfer, primaries and matrix by name. Equivalent codes share a name."""
        names: dict[str, str] = {}
        if self.transfer is not None:
            names["transfer"] = "sdr" if self.eotf() in eotfs.SDR else self.eotf()
        if self.primaries is not None:
            names["primaries"] = self.primaries_name(self.eotf())
        if self.matrix:
            names["matrix"] = f"matrix {_MATRIX_NAMES.get(self.matrix, self.matrix)}"
        return names

    def eotf(self) -> Eotf:
        return h273.TRANSFERS.get(self.transfer or h273.UNSPECIFIED, "bt1886")

    def primaries_name(self, eotf: Eotf) -> str:
        if self.primaries is not None:
            # Standard-definition primaries are close enough to Rec.709 to be left unconverted.
            return h273.PRIMARIES.get(self.primaries, "rec709")
        is_wide = eotf in eotfs.GRADED_HDR or self.matrix == h273.MATRIX_BT2020
        return "rec2020" if is_wide else "rec709"

    def luma_matrix(self, eotf: Eotf, size: Size) -> int:
        """The matrix of Y'CbCr planes. Untagged, it is the one usual for the kind of video."""
        if self.matrix:
            return self.matrix
        if self.primaries_name(eotf) == "rec2020":
            return h273.MATRIX_BT2020
        return h273.MATRIX_BT709 if size[0] >= 1280 or size[1] > 576 else h273.MATRIX_BT601
