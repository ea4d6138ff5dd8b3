"""Where the picture sits in the window. All positions are in the framebuffer's pixels."""

from ..arrays import Size
from ..frame import Frame, square_pixel_size
from ..render.interface import Placement

Point = tuple[float, float]

_LARGEST_SCALE = 128.0


class Zoom:
    """Fits the window until it is zoomed, and again once it is zoomed out that far."""

    def __init__(self) -> None:
        self._scale: float | None = None  # the window's pixels to one of the picture's
        self._centre = (0.5, 0.5)  # what is at the window's centre, 0 to 1 across the picture

    @property
    def fits(self) -> bool:
        return self._scale is None

    def fit(self) -> None:
        self._scale, self._centre = None, (0.5, 0.5)

    def scale(self, frame: Frame, target: Size) -> float:
        return self._scale or _fitting_scale(frame, target)

    def placement(self, frame: Frame, target: Size) -> Placement:
        if self._scale is None:
            return Placement.fitted(frame, target)
        width, height = (max(round(side * self._scale), 1) for side in _true_size(frame))
        left = _edge(self._centre[0], width, target[0])
        top = _edge(self._centre[1], height, target[1])
        return Placement(left, top, width, height, crisp=self._scale > 1)

    def zoom_to(self, scale: float, anchor: Point, frame: Frame, target: Size) -> None:
        """What is under the anchor stays there, as far as the picture's edges allow."""
        x, y = fraction_at(anchor, self.placement(frame, target))
        self._scale = min(scale, _LARGEST_SCALE)
        width, height = (side * self._scale for side in _true_size(frame))
        self._centre = (
            x + (target[0] / 2 - anchor[0]) / width,
            y + (target[1] / 2 - anchor[1]) / height,
        )

    def zoom_by(self, factor: float, anchor: Point, frame: Frame, target: Size) -> None:
        fitting, before = _fitting_scale(frame, target), self.scale(frame, target)
        scale = max(before * factor, min(fitting, before))
        if min(before, scale) <= fitting <= max(before, scale) and (factor < 1 or before < fitting):
            self.fit()
        else:
            self.zoom_to(scale, anchor, frame, target)

    def pan(self, by: Point, frame: Frame, target: Size) -> None:
        middle = (target[0] / 2 - by[0], target[1] / 2 - by[1])
        if self._scale is not None:
            self._centre = fraction_at(middle, self.placement(frame, target))


def fraction_at(point: Point, placement: Placement) -> Point:
    """From 0 to 1 across and down the picture, and outside that range beyond its edges."""
    x, y = point
    return (x - placement.left) / placement.width, (y - placement.top) / placement.height


def _true_size(frame: Frame) -> Size:
    return square_pixel_size(frame.size, frame.pixel_aspect)


def _fitting_scale(frame: Frame, target: Size) -> float:
    return min(room / side for room, side in zip(target, _true_size(frame), strict=True))


def _edge(centre: float, length: int, room: int) -> int:
    """Centred if the picture is the smaller. Otherwise it leaves no gap at either end."""
    if length <= room:
        return (room - length) // 2
    return min(max(round(room / 2 - centre * length), room - length), 0)
