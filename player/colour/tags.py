"""What an image's tags or profile say about its colour, and the transfer curves they can name."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from . import gamuts, h273
from .eotfs import CINEMA_GAMMA, CINEMA_PEAK, Eotf
from .gamuts import Primaries

# From R'G'B' triples to linear light. It may be given values outside 0…1.
ToLinear = Callable[[Floats], Floats]

_H273_GAMMAS = {4: 2.2, 5: 2.8}


@dataclass(frozen=True)
class ColourTags:
    """None means that the file does not say."""

    eotf: Eotf | None = None  # With a `curve`, the kind of light that it gives: SDR or linear.
    primaries: Primaries | None = None
    curve: ToLinear | None = None  # a transfer function that the renderers do not have
    mixes_channels: bool = False  # The curve is a 3D table, and not one curve for each channel.
    notice: str | None = None  # why some of the tags are not followed


UNTAGGED = ColourTags()


def power_curve(gamma: float, peak: float = 1.0) -> ToLinear:
    """Mirrored below 0."""
    return lambda signal: peak * np.sign(signal) * np.abs(signal) ** gamma


def srgb_curve(signal: Floats) -> Floats:
    """The sRGB EOTF, continued past both ends."""
    curved = ((np.maximum(signal, 0) + 0.055) / 1.055) ** 2.4
    return np.where(signal <= 0.04045, signal / 12.92, curved)


def cineon_curve(signal: Floats) -> Floats:
    """Kodak's printing density: 0.002 a 10-bit code, gamma 0.6, black at 95 and white at 685."""
    black = 10 ** ((95 - 685) / 300)
    light: Floats = (10 ** ((1023 * signal - 685) / 300) - black) / (1 - black)
    return light


def from_h273(primaries: int, transfer: int) -> ColourTags:
    gamut = gamuts.PRIMARIES.get(h273.PRIMARIES.get(primaries, ""))
    if transfer in _H273_GAMMAS:
        return ColourTags("srgb", gamut, power_curve(_H273_GAMMAS[transfer]))
    if transfer == h273.TRANSFER_ST428:
        return ColourTags("srgb", gamut, power_curve(CINEMA_GAMMA, CINEMA_PEAK))
    if transfer in h273.TRANSFERS or transfer in (0, h273.UNSPECIFIED):
        return ColourTags(h273.TRANSFERS.get(transfer), gamut)
    return unfollowed(f"its transfer function, number {transfer}, is unknown", gamut)


def unfollowed(problem: str, primaries: Primaries | None = None) -> ColourTags:
    advice = "if the picture looks wrong, give --input-transfer and --input-primaries"
    return ColourTags(primaries=primaries, notice=f"{problem}, so it is ignored; {advice}")
