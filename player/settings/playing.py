"""How a session plays."""

from dataclasses import dataclass, replace
from typing import Self

from ..model.playlist_item import PlaylistItem
from ..pipeline.options import PipelineOptions


@dataclass(frozen=True, kw_only=True)
class PlayOptions(PipelineOptions):
    paused: bool = False
    once: bool = False  # finish at the end
    mute: bool = False
    untimed: bool = False  # every frame, settled, as fast as possible
    headless: bool = False  # no audio, and no work for a timeline
    compiles_in_background: bool = False  # and meanwhile plays on estimates
    use_index: bool = True  # the statistics kept on disk
    compare: PlaylistItem | None = None  # B

    def with_layer(self, layer: str | None) -> Self:
        return replace(self, input_options=replace(self.input_options, layer=layer))
