"""What an exported file says about its code values: H.273 tags, an HDR peak, or a profile."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from ..base import notices
from ..base.errors import Error, UsageError, cause
from ..colour import eotfs, h273, inverse_eotfs
from ..colour.display import DisplayTarget
from ..tonemapping.look import DISPLAY, OCIO, VIEW, Look
from ..tonemapping.tone_map import ToneMap

_PRIMARIES = {name: code for code, name in h273.PRIMARIES.items()}
_TRANSFERS = {eotf: code for code, eotf in h273.TRANSFERS.items()}
_BT1886 = inverse_eotfs.power_law(eotfs.BT1886_GAMMA)


@dataclass(frozen=True)
class ColourDescription:
    gamut: str = "rec709"  # a key of `gamuts.PRIMARIES`
    eotf: eotfs.Eotf = "srgb"
    peak: float = eotfs.REFERENCE_WHITE  # cd/m²
    profile: bytes | None = None  # an ICC profile, which takes the place of the tags

    @classmethod
    def of_target(cls, target: DisplayTarget) -> Self:
        """SDR counts as sRGB whichever inverse EOTF made it, since the window shows it so."""
        if target.is_hdr:
            return cls(target.primaries, "hlg" if target.name == "hlg" else "pq", target.peak)
        try:
            profile = target.profile.read_bytes() if target.profile else None
        except OSError as error:
            raise Error(f"{target.profile}: {cause(error)}; name an ICC profile") from error
        return cls(target.primaries, profile=profile)

    @classmethod
    def of_export(cls, out: Path, look: Look, *, is_video: bool) -> Self:
        """`look` knows its source."""
        if is_video and look.target.profile:
            raise UsageError(
                f"{out}: video cannot hold an ICC profile; leave out --icc, or export pictures"
            )
        _warn_of_other_display(out, look)
        colour = cls.of_target(look.target)
        # Only BT.1886's gamma, which SDR video keeps, says that it is meant for a video display.
        if is_video and not colour.is_hdr and look.transfer == _BT1886:
            return replace(colour, eotf="bt1886")
        return colour

    @property
    def is_hdr(self) -> bool:
        return self.eotf in eotfs.GRADED_HDR

    @property
    def primaries(self) -> int:
        return h273.UNSPECIFIED if self.profile else _PRIMARIES[self.gamut]

    @property
    def transfer(self) -> int:
        if self.profile:
            return h273.UNSPECIFIED
        return h273.TRANSFER_BT709 if self.eotf == "bt1886" else _TRANSFERS[self.eotf]

    @property
    def matrix(self) -> int:
        return h273.MATRIX_BT2020 if self.gamut == "rec2020" else h273.MATRIX_BT709

    def conformed(self, tone_map: ToneMap) -> ToneMap:
        """A video has one tag, though a source that turns from SDR to HDR changes the look's."""
        if tone_map.transfer not in (inverse_eotfs.SRGB, _BT1886):
            return tone_map
        return replace(tone_map, transfer=_BT1886 if self.eotf == "bt1886" else inverse_eotfs.SRGB)


SRGB = ColourDescription()


def _warn_of_other_display(out: Path, look: Look) -> None:
    if not (look[VIEW] and look[DISPLAY]):
        return
    from ..colour import ocio

    config, target = ocio.config(look[OCIO]), look.target.name
    try:
        usual = config.display("", target)
    except UsageError:  # The config names none for the target, so the user's word is all there is.
        return
    if (chosen := config.display(look[DISPLAY])) != usual:
        notices.warn(
            f"it is tagged for --target {target}, but holds the values of {chosen}; if they "
            "differ, give the --target that matches",
            out,
        )
