"""What each kind of source starts with, until the user chooses otherwise."""

from collections.abc import Mapping
from typing import NamedTuple

from ..base.parameters import Value
from ..colour.eotfs import BT1886_GAMMA, Eotf


class SourceDefaults(NamedTuple):
    kind: str  # A user keeps one default look for each.
    operator: str
    parameters: Mapping[str, Value] = {}  # those that differ from the display parameters' own
    transfer: str = "srgb"  # what "auto" stands for
    # Serves in place of `operator` when the user chooses a setting that only this one has.
    alternative: str | None = None


KINDS = {"linear": "linear sources", "hdr": "PQ and HLG", "sdr": "SDR sources"}
_GRADED_HDR = SourceDefaults("hdr", "cinema", {"gamut": "hue"}, alternative="bt2390")

# SDR comes out as it went in: no curve, no dither, and its own transfer function.
DEFAULTS: dict[Eotf, SourceDefaults] = {
    "linear": SourceDefaults("linear", "drago"),
    "pq": _GRADED_HDR,
    "hlg": _GRADED_HDR,
    "srgb": SourceDefaults("sdr", "linear", {"dither": False}),
    "bt1886": SourceDefaults("sdr", "linear", {"dither": False, "gamma": BT1886_GAMMA}, "gamma"),
}
