"""A wipe between two looks of one frame."""

from dataclasses import dataclass, replace

from ...renderers.interface import Renderer
from ...tonemapping.look import Look
from ...tonemapping.tone_map import ToneMap
from .. import wording
from ..engine.player import Player
from ..look_editor import with_focus_of


@dataclass
class Wipe:
    """The look being tuned is on the right."""

    held: Look | None  # the look when comparing began; None keeps to plain clipping
    tone_map: ToneMap | None = None  # of the left side, as it was last drawn
    _made_for: tuple[object, ...] = ()

    def left_tone_map(self, player: Player, renderer: Renderer) -> ToneMap:
        """Kept while the wipe is dragged, since a local operator's tone map is costly."""
        look, _ = self.left_side(player.look)
        if self.tone_map is None or self._made_for != (player.prepared, look):
            self.tone_map = player.tone_map_for(look, renderer)
            self._made_for = player.prepared, look
        return self.tone_map

    def left_side(self, look: Look) -> tuple[Look, str]:
        """The look on the left, and its label. It is plain clipping while the two are alike."""
        if self.held:
            held = with_focus_of(
                look, replace(self.held.for_source(look.eotf), data_range=look.data_range)
            )
            if held.settings() != look.settings():
                return held, wording.look_summary(held)
        plain = Look(eotf=look.eotf, target=look.target)
        return plain.changed({"operator": "linear", "gamut": "clip"}), "no tone mapping"
