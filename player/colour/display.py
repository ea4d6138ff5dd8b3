"""The display that a picture is drawn for. It stands apart from the look, which presets carry."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from ..base.arrays import Floats
from ..base.errors import UsageError
from ..base.machine import expanded
from ..base.parameters import Choice, Notation, Number
from ..base.setting import configured, setting
from . import eotfs, gamuts
from .inverse_eotfs import HdrTransfer

_PRIMARIES = {"sdr": "rec709", "p3": "p3", "hdr10": "rec2020", "hlg": "rec2020"}

TARGET = Choice(
    "target", "sdr", "The kind of display: sRGB, Display P3, or HDR in PQ or HLG. Default: sdr.",
    words=tuple(_PRIMARIES),
)  # fmt: skip
PEAK = Number(
    "peak", 1000.0, "An HDR display's brightest, in cd/m². Default: 1000.",
    low=eotfs.REFERENCE_WHITE, high=eotfs.PQ_PEAK, step=100,
)  # fmt: skip


def _profile(given: object) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise UsageError(f"icc cannot be {given!r}; give the profile's file")
    return expanded(given).absolute()


@dataclass(frozen=True)
class DisplayTarget:
    """None means that the user has not said, so that a window may ask its screen."""

    chosen_name: str | None = setting(TARGET, optional=True)
    chosen_peak: float | None = setting(PEAK, "NITS", optional=True)
    profile: Path | None = setting(
        Notation("icc", "The screen's ICC profile.", parse=_profile), "FILE"
    )

    @property
    def name(self) -> str:
        return self.chosen_name or TARGET.default

    @property
    def is_hdr(self) -> bool:
        return self.name in ("hdr10", "hlg")

    @property
    def peak(self) -> float:
        """In cd/m². HLG is coded for its reference display, and a screen scales it from there."""
        if not self.is_hdr:
            return eotfs.REFERENCE_WHITE
        peak = self.chosen_peak or float(PEAK.default)
        return min(peak, eotfs.HLG_PEAK) if self.name == "hlg" else peak

    @property
    def ceiling(self) -> float:
        """The peak over reference white."""
        return self.peak / eotfs.REFERENCE_WHITE

    @property
    def primaries(self) -> str:
        """A key of `gamuts.PRIMARIES`."""
        return _PRIMARIES[self.name]

    @property
    def matrix(self) -> Floats | None:
        """From Rec.709 to its primaries, if they differ."""
        return None if self.primaries == "rec709" else gamuts.from_rec709(self.primaries)

    @property
    def transfer(self) -> HdrTransfer | None:
        """None leaves it to the look."""
        return HdrTransfer(self.name == "hlg", self.peak) if self.is_hdr else None

    def changed(self, settings: Mapping[str, object]) -> Self:
        target = configured(self, settings)
        if target.profile and target.is_hdr:
            raise UsageError(
                f"{target.profile}: an ICC profile is for SDR only; leave out --icc or --target"
            )
        return target
