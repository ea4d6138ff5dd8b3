"""A wipe between two looks of one frame."""

from dataclasses import dataclass, replace

from ...pipeline.track import Track, Tracks
from ...tonemapping.describing import look_summary
from ...tonemapping.look import Look
from ..look_editor import with_focus_of


@dataclass(frozen=True)
class Wipe:
    held: Look | None  # the look when comparing began; None keeps to plain clipping

    def tracks(self, a: Track) -> Tracks:
        """B has the held look, or plain clipping while the two are alike."""
        return Tracks(replace(a, label=look_summary(a.look)), self._beside(a), compares_looks=True)

    def _beside(self, a: Track) -> Track:
        look = a.look
        if self.held:
            held = with_focus_of(look, Track.of(a.clip, self.held).look)
            if held.operator.name == look.operator.name and held.operator != look.operator:
                return Track(a.clip, held, f"before the edit: {look_summary(held)}")
            if held.settings() != look.settings():
                return Track(a.clip, held, look_summary(held))
        plain = Look(eotf=look.eotf, target=look.target)
        clipped = plain.changed({"operator": "linear", "gamut": "clip"})
        return Track(a.clip, clipped, "no tone mapping")
