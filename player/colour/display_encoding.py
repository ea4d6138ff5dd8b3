"""What an OpenColorIO display's codes stand for, as far as its names tell."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from .eotfs import Eotf

Transfer = Eotf | Literal["g22", "g26"]  # The last two are plain gammas: 2.2 and 2.6.

# Each is sought in a name's letters and digits. The first that is found counts.
_TRANSFERS: dict[Transfer, str] = {
    "pq": "pq|2084",
    "hlg": "hlg",
    "bt1886": "1886|g24|gamma24",
    "g22": "g22|gamma22",
    "srgb": "srgb|displayp3",
    "g26": "g26|gamma26|p3d65|p3dci|dcip3",
}
_GAMUTS = {
    "dci-p3": "p3dci|dcip3",
    "p3": "p3d65|displayp3",
    "rec2020": "2020|2100",
    "rec709": "709|srgb|1886",
}


class DisplayEncoding(NamedTuple):
    gamut: str  # a key of `gamuts.PRIMARIES`
    transfer: Transfer


def encoding_named(names: Iterable[str]) -> DisplayEncoding | None:
    """By the first name that tells. One that gives only Rec.709 or Rec.2020 means BT.1886."""
    for name in names:
        # "Rec.709 limited", or a simulated white, describes the picture and not the signal.
        plain = re.sub(r"[^a-z0-9]", "", re.sub(r"(?i)\w*\.?\w+[ -]lim(ited)?\b", "", name).lower())
        transfer = next((key for key, sign in _TRANSFERS.items() if re.search(sign, plain)), None)
        gamut = next((key for key, sign in _GAMUTS.items() if re.search(sign, plain)), None)
        if transfer in ("pq", "hlg"):
            return DisplayEncoding(gamut or "rec2020", transfer)
        if gamut:
            return DisplayEncoding(gamut, transfer or "bt1886")
    return None
