"""What an exported file says about its code values: H.273 tags, an HDR peak, or a profile."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from ..base import notices
from ..base.errors import Error, UsageError, cause
from ..colour import eotfs, h273, inverse_eotfs
from ..colour.display import DisplayTarget
from ..colour.display_encoding import DisplayEncoding, Transfer, encoding_named
from ..tonemapping.look import DISPLAY, OCIO, TRANSFER, VIEW, Look
from ..tonemapping.tone_map import ToneMap

_PRIMARIES = {name: code for code, name in h273.PRIMARIES.items()}
_TRANSFERS: dict[Transfer, int] = {
    **{eotf: code for code, eotf in h273.TRANSFERS.items()},
    "bt1886": h273.TRANSFER_BT709,
    "g22": h273.TRANSFER_GAMMA22,
    "g26": h273.UNSPECIFIED,
}
TRANSFER_NAMES = {
    "srgb": "sRGB", "bt1886": "BT.1886", "g22": "gamma 2.2", "g26": "gamma 2.6",
    "linear": "linear", "pq": "PQ", "hlg": "HLG",
}  # fmt: skip
GAMMAS: dict[Transfer, float] = {
    "linear": 1.0, "g22": 2.2, "bt1886": eotfs.BT1886_GAMMA, "g26": eotfs.CINEMA_GAMMA,
}  # fmt: skip
_BT1886 = inverse_eotfs.power_law(eotfs.BT1886_GAMMA)
# Any other gamma is no display's. It is part of the look, and shows as the window shows it.
_STANDARD = {inverse_eotfs.power_law(GAMMAS[each]): each for each in GAMMAS if each != "g26"}


@dataclass(frozen=True)
class ColourDescription:
    gamut: str = "rec709"  # a key of `gamuts.PRIMARIES`
    eotf: Transfer = "srgb"
    peak: float = eotfs.REFERENCE_WHITE  # cd/m²
    profile: bytes | None = None  # an ICC profile, which takes the place of the tags

    @classmethod
    def of_target(cls, target: DisplayTarget) -> Self:
        if target.is_hdr:
            return cls(target.primaries, "hlg" if target.name == "hlg" else "pq", target.peak)
        try:
            profile = target.profile.read_bytes() if target.profile else None
        except OSError as error:
            raise Error(f"{target.profile}: {cause(error)}; name an ICC profile") from error
        return cls(target.primaries, profile=profile)

    @classmethod
    def of_look(cls, look: Look, *, is_video: bool) -> Self:
        """`look` knows its source. A view's codes are for its display, whatever the target."""
        colour = cls.of_target(look.target)
        if colour.profile or look.data_limits:
            return colour
        if look[VIEW]:
            gamut, transfer = _encoding_of_view(look) or (colour.gamut, colour.eotf)
            return replace(colour, gamut=gamut, eotf=transfer)
        # SDR video keeps BT.1886's gamma unasked, and a still of it is what the window shows.
        is_chosen = look[TRANSFER] in ("gamma", "linear") and not look.operator.encoded
        if not colour.is_hdr and (is_chosen or (is_video and look.transfer == _BT1886)):
            return replace(colour, eotf=_STANDARD.get(look.transfer, "srgb"))
        return colour

    @classmethod
    def of_export(cls, out: Path, look: Look, *, is_video: bool) -> Self:
        """Raises or warns where the file cannot say what it holds."""
        if is_video and look.target.profile:
            raise UsageError(
                f"{out}: video cannot hold an ICC profile; leave out --icc, or export pictures"
            )
        colour = cls.of_look(look, is_video=is_video)
        if is_video and colour.transfer == h273.UNSPECIFIED:
            notices.warn(f"it holds {colour}, for which video has no tag; tell its reader so", out)
        _warn_of_other_display(out, look, colour)
        return colour

    def __str__(self) -> str:
        return "an ICC profile's" if self.profile else f"{TRANSFER_NAMES[self.eotf]} {self.gamut}"

    @property
    def is_hdr(self) -> bool:
        return self.eotf in eotfs.GRADED_HDR

    @property
    def primaries(self) -> int:
        return h273.UNSPECIFIED if self.profile else _PRIMARIES[self.gamut]

    @property
    def transfer(self) -> int:
        return h273.UNSPECIFIED if self.profile else _TRANSFERS[self.eotf]

    @property
    def matrix(self) -> int:
        return h273.MATRIX_BT2020 if self.gamut == "rec2020" else h273.MATRIX_BT709

    def conformed(self, tone_map: ToneMap) -> ToneMap:
        """A video has one tag, though a source that turns from SDR to HDR changes the look's."""
        if tone_map.transfer not in (inverse_eotfs.SRGB, _BT1886):
            return tone_map
        return replace(tone_map, transfer=_BT1886 if self.eotf == "bt1886" else inverse_eotfs.SRGB)


SRGB = ColourDescription()


def _output_names(look: Look) -> list[str]:
    from ..colour import ocio

    config = ocio.config(look[OCIO])
    display = config.display(look[DISPLAY], look.target.name)
    return config.output_names(display, config.view(look[VIEW], display))


def _encoding_of_view(look: Look) -> DisplayEncoding | None:
    return encoding_named(_output_names(look))


def _warn_of_other_display(out: Path, look: Look, colour: ColourDescription) -> None:
    if not (look[VIEW] and look[DISPLAY]) or colour.profile:
        return
    names, target = _output_names(look), look.target
    if names and not encoding_named(names):
        notices.warn(
            f"it is tagged for --target {target.name}, but holds the values of {names[-1]}; if "
            "they differ, give the --target that matches",
            out,
        )
    elif colour.is_hdr != target.is_hdr:
        notices.warn(
            f"it is tagged as {colour}, for {names[-1]}, but any text on it is drawn for "
            f"--target {target.name}; give the --target that matches",
            out,
        )
