"""The one rectangle: of whole pixels in a picture, and of points in the window's panels."""

from typing import Generic, NamedTuple, TypeVar

Unit = TypeVar("Unit", int, float)


class Rectangle(NamedTuple, Generic[Unit]):
    """From the top left. The right and bottom edges are left out."""

    left: Unit
    top: Unit
    right: Unit
    bottom: Unit

    @property
    def width(self) -> Unit:
        return max(self.right - self.left, 0)

    @property
    def height(self) -> Unit:
        return max(self.bottom - self.top, 0)

    @property
    def is_empty(self) -> bool:
        return not (self.width and self.height)

    @property
    def centre(self) -> tuple[Unit, Unit]:
        return (self.left + self.right) // 2, (self.top + self.bottom) // 2

    # mypy mistakes the type of `self` where a generic NamedTuple names its own class.
    def within(self, other: "Rectangle[Unit]") -> "Rectangle[Unit]":  # type: ignore[misc]
        return Rectangle(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))

    def inset(self, across: Unit, down: Unit) -> "Rectangle[Unit]":  # type: ignore[misc]
        left, top, right, bottom = self
        return Rectangle(left + across, top + down, right - across, bottom - down)

    def without(self, hole: "Rectangle[Unit]") -> "list[Rectangle[Unit]]":  # type: ignore[misc]
        """What is left around a hole that lies within it."""
        bars = (
            self._replace(bottom=hole.top),
            self._replace(top=hole.bottom),
            hole._replace(left=self.left, right=hole.left),
            hole._replace(left=hole.right, right=self.right),
        )
        return [bar for bar in ((self,) if hole.is_empty else bars) if not bar.is_empty]
