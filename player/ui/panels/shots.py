"""A cut's shots, as a strip of named blocks along the top of the timeline."""

from ...base.rectangle import Rectangle
from ...model.clip import Clip
from ..toolkit import theme
from ..toolkit.kit import Kit

_HEIGHT = 22
_PADDING = 5
_LEAST_NAMED = 36  # points
_BLOCK = theme.rgb(1.0, 1.0, 1.0, 0.1)


def height(clip: Clip) -> int:
    return _HEIGHT if clip.shots() else 0


def draw(kit: Kit, box: Rectangle[float]) -> None:
    """It takes `height` from the top of the timeline's box."""
    clip, top = kit.player.clip, box.top + 4
    for indices, name in clip.shots():
        left, right = (
            round(box.left + index / len(clip) * box.width)
            for index in (indices.start, indices.stop)
        )
        block = Rectangle[float](left, top, max(right - 2, left + 1), box.top + _HEIGHT)
        is_shown = kit.player.displayed_index in indices
        kit.fill(block, theme.ACCENT_WASH if is_shown else _BLOCK, 2)
        if block.width >= _LEAST_NAMED:
            kit.text(name, block.inset(_PADDING, 0), theme.TEXT if is_shown else theme.DIM)
