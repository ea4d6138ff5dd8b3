"""Input options: the user's overrides for how a source is interpreted."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, Self

from ..base.notation import parse_fps, parse_ratio
from ..base.parameters import Choice, Notation, Number, Switch
from ..base.setting import setting
from ..colour.eotfs import Eotf
from ..colour.gamuts import PRIMARIES

Range = Literal["limited", "full"]

_TRANSFER = Choice(
    "input-transfer", "linear", "How the stored values stand for light, whatever the file says.",
    words=("linear", "pq", "hlg", "srgb", "bt1886"),
    aliases={"smpte2084": "pq", "st2084": "pq", "arib-std-b67": "hlg", "sdr": "bt1886"},
)  # fmt: skip
_PRIMARIES = Choice(
    "input-primaries", "rec709", "The source's primaries, whatever the file says.",
    words=tuple(PRIMARIES),
    aliases={
        "bt709": "rec709", "709": "rec709", "bt2020": "rec2020", "2020": "rec2020",
        "display-p3": "p3", "p3-d65": "p3", "aces": "ap0", "acescg": "ap1",
    },
)  # fmt: skip
_RANGE = Choice(
    "input-range", "limited", "The range of a video's codes, whatever the file says.",
    words=("limited", "full"),
    aliases={"tv": "limited", "video": "limited", "legal": "limited", "pc": "full", "data": "full"},
)  # fmt: skip
_DEINTERLACE = Choice(
    "deinterlace", "auto", "auto takes a video's flagged frames. Default: auto in play, else off.",
    words=("auto", "on", "off"), aliases={"true": "on", "false": "off"},
)  # fmt: skip
_LAYER = Notation(
    "layer",
    "The OpenEXR layer, part or view, or sdr or hdr for a JPEG, HEIC or AVIF with a gain map.",
    parse=str,
)
_FPS = Notation("fps", "The frame rate. Default: the source's own, or 24.", parse=parse_fps)
NITS = Number("nits", 100.0, "The cd/m² of the value 1.0.", low=1e-9, high=1e9, step=1)


def _parse_crop(given: object) -> str | float:
    word = str(given).strip().lower()
    return word if word in _CROP.words else parse_ratio("crop", given, "auto, none or ")


_CROP: Notation = Notation(
    "crop", "Cut off the black bars (auto), or cut to a ratio such as 2.39 or 16:9. Default: none.",
    parse=_parse_crop, words=("auto", "none"),
)  # fmt: skip
_ASPECT = Notation(
    "aspect", "The whole frame's shape, as 2.39 or 16:9, whatever the file says.",
    parse=partial(parse_ratio, "aspect"),
)  # fmt: skip
_CUT = Switch("cut", False, "Join the sources end to end, as the shots of one timeline.")


@dataclass(frozen=True)
class InputOptions:
    """The user's overrides for a source. None leaves it to the file."""

    layer: str | None = setting(_LAYER)
    input_transfer: Eotf | None = setting(_TRANSFER, optional=True)
    input_primaries: str | None = setting(_PRIMARIES, optional=True)
    nits: float | None = setting(NITS, "NITS", optional=True)
    fps: float | None = setting(_FPS, "FPS")
    flip: bool = setting(Switch("flip", False, "Turn the source upside down."))
    input_space: str | None = None  # an OpenColorIO colour space
    ocio: str | None = None  # The config whose file rules apply. Empty is $OCIO's, if that is set.
    # It only chooses a default layer, so a change of it is no reason to open a source again.
    for_hdr_target: bool = field(default=False, compare=False)
    # A long film may go without a scan, since only a person will see its frames' numbers.
    may_estimate: bool = field(default=False, compare=False, repr=False)
    # Only video reads these, so they stay out of other clips' cache keys.
    deinterlace: str | None = setting(_DEINTERLACE, "MODE", optional=True, repr=False)
    input_range: Range | None = setting(_RANGE, optional=True, repr=False)
    # These act on a clip once it is open, and add to its cache keys then.
    crop: str | float | None = setting(_CROP, "auto|none|W:H", repr=False)
    aspect: float | None = setting(_ASPECT, "W:H", repr=False)
    # It acts on the sources before any is open.
    cut: bool = setting(_CUT, repr=False, compare=False)

    def for_playing(self) -> Self:
        """A player deinterlaces flagged video unless told not to. All else waits to be asked."""
        return replace(self, deinterlace=self.deinterlace or "auto")
