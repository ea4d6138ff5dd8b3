"""The volume's slider, for a bar or the settings."""

from ...base.rectangle import Rectangle
from ...playback.audio.sound import Sound
from ...playback.commands.audio import MOST_VOLUME, SetVolume
from ..toolkit import theme
from ..toolkit.kit import Kit

_DETENT = 0.06  # This near to the track's own level, the knob goes to it.


def draw(kit: Kit, audio: Sound, box: Rectangle[float], colour: int, name: str = "volume") -> None:
    """A tick marks 100%."""
    x, y = round(box.left + box.width / MOST_VOLUME), box.centre[1]
    kit.fill(Rectangle(x, y - 4, x + 1, y + 4), theme.CUT)
    moved = kit.slider(name, audio.volume / MOST_VOLUME, box, theme.DIM if audio.muted else colour)
    if moved is None:
        kit.tooltip(f"Volume {audio.volume:.0%}")
    else:
        volume = moved * MOST_VOLUME
        kit.send(SetVolume(1 if abs(volume - 1) < _DETENT else volume))
