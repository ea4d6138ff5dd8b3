"""Lays buttons out along a row."""

from ...base.rectangle import Rectangle

BUTTON_WIDTH = 28


class ButtonRow:
    """Hands out boxes from either end."""

    def __init__(self, box: Rectangle[float]) -> None:
        self.free = box

    def left(self, width: float = BUTTON_WIDTH) -> Rectangle[float]:
        left, top, right, bottom = self.free
        self.free = Rectangle(left + width, top, right, bottom)
        return Rectangle(left, top, left + width, bottom)

    def right(self, width: float = BUTTON_WIDTH) -> Rectangle[float]:
        left, top, right, bottom = self.free
        self.free = Rectangle(left, top, right - width, bottom)
        return Rectangle(right - width, top, right, bottom)
