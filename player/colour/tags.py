"""What an image's tags or profile say about its colour, and the transfer curves they can name."""

from collections.abc import Callable, Sequence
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


def from_gamma(gamma: float | None, points: Sequence[float] = ()) -> ColourTags:
    """From the exponent that gives light, and the x and y of white, red, green and blue."""
    primaries = None
    if any(points):
        pairs = list(zip(points[::2], points[1::2], strict=False))
        is_plausible = len(pairs) == 4 and all(-0.5 < each < 1.5 for each in points)
        areas = np.column_stack([pairs[1:], np.ones(3)]) if is_plausible else np.zeros((3, 3))
        if abs(np.linalg.det(areas)) < 1e-3 or pairs[0][1] < 0.1:
            return unfollowed("its list of primaries is damaged")
        primaries = Primaries._make([*pairs[1:], pairs[0]])
        primaries = None if gamuts.name_of(primaries) == "rec709" else primaries
    # Writers put 2.2 on ordinary sRGB pictures, for the sake of programs that know no better.
    if gamma is None or (abs(gamma - 2.2) < 0.03 and not primaries):
        return ColourTags(primaries=primaries)
    if not 0.2 <= gamma <= 5:
        return unfollowed(f"its gamma, {gamma:.3g}, is implausible", primaries)
    return ColourTags("srgb", primaries, power_curve(gamma))


def from_tables(light: Floats, primaries: Primaries | None) -> ColourTags:
    """From each code's light: one row for all channels, or a row for each."""
    if (light[:, -1] <= light[:, 0]).any():
        return unfollowed("its transfer function does not rise", primaries)
    codes = np.linspace(0, 1, light.shape[1])

    def curve(signal: Floats) -> Floats:
        each = [np.interp(signal[..., at], codes, light[at % len(light)]) for at in range(3)]
        return np.stack(each, axis=-1)

    return ColourTags("srgb", primaries, curve)


def unfollowed(problem: str, primaries: Primaries | None = None) -> ColourTags:
    advice = "if the picture looks wrong, give --input-transfer and --input-primaries"
    return ColourTags(primaries=primaries, notice=f"{problem}, so it is ignored; {advice}")
