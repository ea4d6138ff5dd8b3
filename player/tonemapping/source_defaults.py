"""What each kind of source starts with, until the user chooses otherwise."""

from collections.abc import Mapping
from typing import NamedTuple

from ..base.parameters import Value
from ..colour.eotfs import BT1886_GAMMA, Eotf


class SourceDefaults(NamedTuple):
    operator: str
    parameters: Mapping[str, Value] = {}  # those that differ from the display parameters' own
    transfer: str = "srgb"  # what "auto" stands for


_GRADED_HDR = SourceDefaults("bt2390", {"gamut": "hue"})

# SDR comes out as it went in: no curve, no dither, and its own transfer function.
DEFAULTS: dict[Eotf, SourceDefaults] = {
    "linear": SourceDefaults("drago"),
    "pq": _GRADED_HDR,
    "hlg": _GRADED_HDR,
    "srgb": SourceDefaults("linear", {"dither": False}),
    "bt1886": SourceDefaults("linear", {"dither": False, "gamma": BT1886_GAMMA}, "gamma"),
}
