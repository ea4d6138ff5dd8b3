"""What an export is asked for, whichever sources it is given."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ..base.parameters import Choice, Notation, Number, Switch
from ..base.setting import group, setting
from ..model.sound import SoundChoice
from ..pipeline.options import RenderOptions
from ..renderers.interface import Depth
from ..tonemapping.look import Look
from .video.codecs import CODECS, DEFAULT_QUALITY

if TYPE_CHECKING:  # The table of settings imports this, and --help need not load the formats.
    from .naming import OutputName

_DEPTHS = Choice("bits", "8", "", words=("8", "16"))
_BITS = Notation(
    "bits", "Bits a channel. Default: 8, and always 16 for HDR.",
    parse=lambda given: int(_DEPTHS.parse(str(given))), default=8, words=_DEPTHS.words,
)  # fmt: skip
_CODEC = Notation("codec", f"For video: {', '.join(CODECS)}.", parse=str, words=tuple(CODECS))
_QUALITY = Number(
    "quality", DEFAULT_QUALITY, f"For video. Default: {DEFAULT_QUALITY}.", low=0, high=100, step=1
)
_GAIN_MAP = Switch("gain-map", False, "For JPEG: add a map that gives HDR screens the light back.")
_SKIP = Switch("skip-existing", False, "Keep the files that are finished, and write the rest.")
_ON_ERROR = Choice(
    "on-error", "stop", "At a damaged frame: stop, or hold the frame before.",
    words=("stop", "hold"),
)  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class ExportRequest(RenderOptions):
    out: "OutputName"
    look: Look = field(default_factory=Look)
    bits: Depth = setting(_BITS, "8|16")
    gain_map: bool = setting(_GAIN_MAP)
    codec: str | None = setting(_CODEC)
    quality: float | None = setting(_QUALITY, "QUALITY", optional=True)
    sound: SoundChoice = group(SoundChoice)
    overwrite: bool = setting(Switch("overwrite", False, "Replace files that exist."))
    skip_existing: bool = setting(_SKIP)
    on_error: str = setting(_ON_ERROR)

    def under(self, look: Look) -> Self:
        request = replace(super().under(look), look=look)
        if not self.gain_map:
            return request
        # A source with a gain map of its own gives its HDR layer.
        return replace(request, input_options=replace(request.input_options, for_hdr_target=True))

    @property
    def holds_errors(self) -> bool:
        return self.on_error == "hold"

    @property
    def files(self) -> list[Path]:
        """All that it reads besides the sources."""
        looks = (self.look, *self.look.starts.values())
        tracks = self.sound.track, self.subtitles.track
        named = (*tracks, *(file for each in looks for file in each.files))
        return [each for each in named if isinstance(each, Path)]
