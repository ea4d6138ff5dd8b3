"""A review's settings. Unlike a look's, they belong to a sitting and go into no preset."""

from dataclasses import dataclass, replace
from typing import Any, cast

from ...base.notation import parse_ratio
from ...base.parameters import Choice, Notation, Number, Switch
from ...base.setting import Saved, setting
from ...model.clip import Clip
from ...renderers.composition import Scaler
from ...renderers.interface import Renderer
from ..prefetch.frame_sets import Request

CHANNEL_NAMES = {"r": "red", "g": "green", "b": "blue", "luma": "luminance", "a": "alpha"}

# Its value is a name or, from a program, any movie.
COMPARE = Notation(
    "compare", "A second source, B, shown with the first's adaptation.",
    parse=lambda same: same, label="a second source",
)  # fmt: skip
CHANNEL = Choice("channel", "luma", "Show one channel as grey.", words=tuple(CHANNEL_NAMES))
MODE = Choice(
    "compare-mode", "wipe", "How the two are shown.", words=("wipe", "flip", "side", "difference")
)
OFFSET = Number(
    "compare-offset", 0, "How many frames ahead the compared source runs.",
    low=-1_000_000, high=1_000_000, step=1, whole=True, unit="frames",
)  # fmt: skip
GAIN = Number(
    "compare-gain", 0.0, "Brightens the difference, in stops.",
    low=-32, high=32, step=1, unit="stops",
)  # fmt: skip
_SCALER = Choice(
    "scaler", "auto",
    "How the picture is resized. `auto` is sharp in a window on a GPU, and otherwise smooth.",
    words=("auto", "smooth", "sharp", "nearest"),
)  # fmt: skip
_BURN_IN = Switch(
    "burn-in", False, "Write the source's name, frame number, timecode and look on the picture."
)


def _parse_mask(given: object) -> float | None:
    return None if str(given).lower() == "none" else parse_ratio("mask", given, "none or ")


_MASK = Notation(
    "mask", "Black out what lies outside this shape, as 2.39 or 16:9.", parse=_parse_mask
)


@dataclass(frozen=True)
class Review:
    source: Any = setting(COMPARE, "SOURCE", compare=False)
    mode: str = setting(MODE, needs=COMPARE)
    offset: int = setting(OFFSET, "FRAMES", needs=COMPARE)
    gain: float = setting(GAIN, "STOPS", needs=COMPARE)
    channel: str | None = setting(CHANNEL, optional=True)
    burn_in: bool = setting(_BURN_IN)
    mask: float | None = setting(_MASK, "RATIO")
    scaler: str = setting(_SCALER, saved=Saved.USER_FILE)
    checkerboard: bool = False  # behind whatever is transparent
    probes_alpha: bool = False
    marks_samples: bool = False  # in the window, while the curve's panel is open
    wipe: float = 0.5  # 0 to 1 across the target
    flipped: bool = True  # Flipping shows B, and not A.

    def scaler_on(self, renderer: Renderer) -> Scaler:
        return renderer.auto_scaler if self.scaler == "auto" else cast(Scaler, self.scaler)

    def request(self, clip: Clip, before: Request) -> Request:
        """With what the workers must make for it."""
        shows_alpha, other = self.channel == "a", before.other
        has_alpha = clip.info.alpha or (other is not None and other.info.alpha)
        wants_alpha = bool(has_alpha) and (shows_alpha or self.checkerboard or self.probes_alpha)
        request = replace(before, alpha=wants_alpha, difference=None)
        if other is not None and self.mode == "difference":
            request = replace(request, difference="alpha" if shows_alpha else "colour")
        return request if other is None else replace(request, offset=self.offset)
