"""Input options: the user's overrides for how a source is interpreted."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self, cast

from ..base.errors import Error
from ..base.notation import parse_fps
from ..base.parameters import Choice, Number
from ..colour.eotfs import Eotf
from ..colour.gamuts import PRIMARIES

INPUT_TRANSFER = Choice(
    "input-transfer", "linear", "How the stored values stand for light, whatever the file says.",
    words=("linear", "pq", "hlg", "srgb", "bt1886"),
)  # fmt: skip
INPUT_PRIMARIES = Choice(
    "input-primaries", "rec709", "The source's primaries, whatever the file says.",
    words=tuple(PRIMARIES),
)  # fmt: skip
DEINTERLACE = Choice(
    "deinterlace", "auto", "Deinterlace a video's flagged frames (auto), all (on) or none (off).",
    words=("auto", "on", "off"),
)  # fmt: skip
NITS = Number("nits", 100.0, "The cd/m² of the value 1.0.", low=1e-9, high=1e9, step=1)

_ALIASES = {
    "smpte2084": "pq", "st2084": "pq", "arib-std-b67": "hlg", "sdr": "bt1886",
    "bt709": "rec709", "709": "rec709", "bt2020": "rec2020", "2020": "rec2020",
    "display-p3": "p3", "p3-d65": "p3", "aces": "ap0", "acescg": "ap1",
}  # fmt: skip


@dataclass(frozen=True)
class InputOptions:
    """The user's overrides for a source. None leaves it to the file."""

    layer: str | None = None
    input_transfer: Eotf | None = None
    input_primaries: str | None = None  # a key of gamuts.PRIMARIES
    nits: float | None = None
    fps: float | None = None
    flip: bool = False  # upside down, after the file's own orientation
    input_space: str | None = None  # an OpenColorIO colour space
    ocio: str | None = None  # The config whose file rules apply. Empty is $OCIO's, if that is set.
    # It only chooses a default layer, so a change of it is no reason to open a source again.
    for_hdr_target: bool = field(default=False, compare=False)
    # One of DEINTERLACE's words. Only video reads it, so it stays out of other clips' cache keys.
    deinterlace: str | None = field(default=None, repr=False)

    def for_playing(self) -> Self:
        """A player deinterlaces flagged video unless told not to. All else waits to be asked."""
        return replace(self, deinterlace=self.deinterlace or "auto")


def parse_input_options(
    layer: str | None = None,
    input_transfer: str | None = None,
    input_primaries: str | None = None,
    nits: float | str | None = None,
    fps: float | str | None = None,
    flip: bool = False,
    deinterlace: str | bool | None = None,
) -> InputOptions:
    if isinstance(deinterlace, bool):
        deinterlace = "on" if deinterlace else "off"
    return InputOptions(
        None if layer is None else str(layer),
        cast(Eotf | None, _word(INPUT_TRANSFER, input_transfer)),
        _word(INPUT_PRIMARIES, input_primaries),
        None if nits is None else float(NITS.parse(nits)),
        None if fps is None else parse_fps(str(fps)),
        bool(flip),
        deinterlace=_word(DEINTERLACE, deinterlace),
    )


def parse_audio(given: object) -> Path | None:
    if given is not None and not Path(str(given)).is_file():
        if str(given).isdecimal():
            raise Error(
                f"--audio takes a sound file, and not a track such as {given}; "
                "in the window j goes to the next track, and an export keeps them all"
            )
        raise Error(f"{given}: there is no such sound file; check the name")
    return None if given is None else Path(str(given))


def _word(choice: Choice, given: str | None) -> str | None:
    if given is None:
        return None
    canonical = _ALIASES.get(str(given).lower().replace(".", ""))
    return choice.parse(canonical if canonical in choice.words else given)
