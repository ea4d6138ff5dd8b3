"""How a session plays."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ..model.input_options import InputOptions
from ..model.selection import Selection
from ..pipeline.compose.review import Review
from ..pipeline.compose.subtitles import SubtitleChoice
from ..pipeline.prefetch.prefetcher import DEFAULT_CACHE_BYTES

if TYPE_CHECKING:
    from ..playback.session.playlist import PlaylistItem


@dataclass(frozen=True)
class PlayOptions:
    input_options: InputOptions = field(default_factory=InputOptions)
    frames: Selection | None = None
    audio: Path | None = None
    cache_bytes: int = DEFAULT_CACHE_BYTES
    paused: bool = False
    once: bool = False  # finish at the end
    mute: bool = False
    untimed: bool = False  # every frame, settled, as fast as possible
    headless: bool = False  # no audio, and no work for a timeline
    compiles_in_background: bool = False  # and meanwhile plays on estimates
    use_index: bool = True  # the statistics kept on disk
    compare: "PlaylistItem | None" = None  # B
    review: Review = field(default_factory=Review)
    subtitles: SubtitleChoice = field(default_factory=SubtitleChoice)

    def with_layer(self, layer: str | None) -> Self:
        return replace(self, input_options=replace(self.input_options, layer=layer))
