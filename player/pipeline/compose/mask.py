"""The mask: black over what lies outside a frame of another shape."""

from collections.abc import Iterable

from ...base.rectangle import Rectangle
from ...renderers.overlays import Overlay, black
from .layout import PlacedSide


def opening(picture: Rectangle[int], ratio: float | None) -> Rectangle[int]:
    """The largest part of that shape, centred. The picture's pixels are square."""
    if ratio is None:
        return picture
    bars = picture.width - picture.height * ratio, picture.height - picture.width / ratio
    across, down = (max(round(each / 2), 0) for each in bars)
    return picture.inset(across, down)


def mask(placed: Iterable[PlacedSide], ratio: float, target: Rectangle[int]) -> list[Overlay]:
    """Each side's bars, which move and grow with its picture."""
    bars = (
        bar.within(target._replace(left=each.columns[0], right=each.columns[1]))
        for each in placed
        for bar in each.reference.area.without(opening(each.reference.area, ratio))
    )
    return [black(bar) for bar in bars if not bar.is_empty]
