"""A review's settings. Unlike a look's, they belong to a sitting and go into no preset."""

from dataclasses import dataclass, replace

from ...base.errors import UsageError
from ...base.parameters import Choice, Number, Switch
from ...model.clip import Clip
from ..prefetch.frame_sets import Request

CHANNEL_NAMES = {"r": "red", "g": "green", "b": "blue", "luma": "luminance", "a": "alpha"}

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
BURN_IN = Switch(
    "burn-in", False, "Write the source's name, frame number, timecode and look on the picture."
)
KEYWORDS = tuple(each.name.replace("-", "_") for each in (MODE, OFFSET, GAIN, CHANNEL, BURN_IN))


@dataclass(frozen=True)
class Review:
    mode: str = MODE.default
    offset: int = 0
    gain: float = 0.0
    channel: str | None = None
    burn_in: bool = False
    checkerboard: bool = False  # behind whatever is transparent
    probes_alpha: bool = False
    wipe: float = 0.5  # 0 to 1 across the target
    flipped: bool = True  # Flipping shows B, and not A.

    def request(self, clip: Clip, before: Request) -> Request:
        """With what the workers must make for it."""
        shows_alpha, other = self.channel == "a", before.other
        has_alpha = clip.info.alpha or (other is not None and other.info.alpha)
        wants_alpha = bool(has_alpha) and (shows_alpha or self.checkerboard or self.probes_alpha)
        request = replace(before, alpha=wants_alpha, difference=None)
        if other is not None and self.mode == "difference":
            request = replace(request, difference="alpha" if shows_alpha else "colour")
        return request if other is None else replace(request, offset=self.offset)

    def flags(self, *, is_comparing: bool) -> list[str]:
        """The words that ask for it on a command line."""
        words = ["--channel", self.channel] if self.channel else []
        for parameter, value in ((MODE, self.mode), (OFFSET, self.offset), (GAIN, self.gain)):
            if is_comparing and value != parameter.default:
                words += [f"--{parameter.name}", str(value)]
        return words + ["--burn-in"] * self.burn_in


def parse_review(
    *,
    is_comparing: bool,
    compare_mode: object = None,
    compare_offset: object = None,
    compare_gain: object = None,
    channel: object = None,
    burn_in: object = None,
) -> Review:
    """From flags or keywords. None leaves a setting at its default."""
    for parameter, given in ((MODE, compare_mode), (OFFSET, compare_offset), (GAIN, compare_gain)):
        if given is not None and not is_comparing:
            raise UsageError(f"{parameter.name} needs a second source; name it with --compare")
    return Review(
        MODE.parse(compare_mode or MODE.default),
        int(OFFSET.parse(compare_offset or 0)),
        float(GAIN.parse(compare_gain or 0)),
        None if channel is None else CHANNEL.parse(channel),
        BURN_IN.parse(burn_in or False),
    )
