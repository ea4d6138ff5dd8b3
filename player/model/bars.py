"""The black bars round a picture."""

from typing import NamedTuple, Self

from ..base.arrays import Size

Margins = tuple[int, int, int, int]  # pixels at the left, top, right and bottom


class Bars(NamedTuple):
    """Each bar's share of the frame's width or height, so that they fit it at any scale."""

    left: float = 0.0
    top: float = 0.0
    right: float = 0.0
    bottom: float = 0.0

    @classmethod
    def of(cls, margins: Margins, size: Size) -> Self:
        return cls(*(pixels / side for pixels, side in zip(margins, size * 2, strict=True)))

    @property
    def picture(self) -> tuple[float, float]:
        """The shares of the width and the height that lie between them."""
        return 1 - self.left - self.right, 1 - self.top - self.bottom

    def margins(self, size: Size) -> Margins:
        """They leave a pixel at least."""
        left, top, right, bottom = (
            min(round(share * side), side - 1) for share, side in zip(self, size * 2, strict=True)
        )
        return left, top, min(right, size[0] - left - 1), min(bottom, size[1] - top - 1)

    def between(self, size: Size) -> tuple[slice, slice]:
        """The picture's rows and columns."""
        left, top, right, bottom = self.margins(size)
        return slice(top, size[1] - bottom), slice(left, size[0] - right)

    def in_frame(self, x: float, y: float) -> tuple[float, float]:
        """From a place in the picture. Both run from 0 to 1."""
        return self.left + x * self.picture[0], self.top + y * self.picture[1]

    def in_picture(self, x: float, y: float) -> tuple[float, float]:
        """The nearest place to one in the frame."""
        across, down = (x - self.left) / self.picture[0], (y - self.top) / self.picture[1]
        return min(max(across, 0.0), 1.0), min(max(down, 0.0), 1.0)


NO_BARS = Bars()
