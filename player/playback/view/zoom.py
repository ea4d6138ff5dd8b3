"""Zoom and pan: where the frame sits in the viewport, in framebuffer pixels."""

from ...base.arrays import Size
from ...model.frame import Frame, square_pixel_size
from ...renderers.composition import Placement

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

    def carry_over(self, before: Size, after: Size) -> None:
        """To another picture. The same part stays in view, unless its shape is another."""
        factor = before[0] / after[0]
        if abs(after[1] * factor - before[1]) > max(factor, 1):  # more than rounding
            self.fit()
        elif self._scale:
            self._scale = min(self._scale * factor, _LARGEST_SCALE)

    def scale(self, frame: Frame, target: Size) -> float:
        return self._scale or _fitting_scale(frame, target)

    def placement(self, frame: Frame, target: Size) -> Placement:
        if self._scale is None:
            return Placement.fitted(frame, target)
        (left, width), (top, height) = self._extents(frame, target)
        size = max(round(width), 1), max(round(height), 1)
        return Placement(round(left), round(top), *size, crisp=self._scale > 1)

    def zoom_to(self, scale: float, anchor: Point, frame: Frame, target: Size) -> None:
        """What is under the anchor stays there, as far as the picture's edges allow."""
        scale = min(scale, _LARGEST_SCALE)
        shrink = self.scale(frame, target) / scale
        x, y = (at + (room / 2 - at) * shrink for at, room in zip(anchor, target, strict=True))
        self._centre_on((x, y), frame, target)
        self._scale = scale

    def zoom_by(self, factor: float, anchor: Point, frame: Frame, target: Size) -> None:
        fitting, before = _fitting_scale(frame, target), self.scale(frame, target)
        scale = max(before * factor, min(fitting, before))
        if scale <= fitting <= before or before < fitting <= scale:
            self.fit()
        else:
            self.zoom_to(scale, anchor, frame, target)

    def pan(self, by: Point, frame: Frame, target: Size) -> None:
        self._centre_on((target[0] / 2 - by[0], target[1] / 2 - by[1]), frame, target)

    def _centre_on(self, point: Point, frame: Frame, target: Size) -> None:
        (left, width), (top, height) = self._extents(frame, target)
        self._centre = (point[0] - left) / width, (point[1] - top) / height

    def _extents(self, frame: Frame, target: Size) -> list[tuple[float, float]]:
        """The picture's start and length each way. Unrounded, or many small zooms would drift."""
        lengths = (side * self.scale(frame, target) for side in _true_size(frame))
        return [
            (_start(centre, length, room), length)
            for centre, length, room in zip(self._centre, lengths, target, strict=True)
        ]


def fraction_at(point: Point, placement: Placement) -> Point:
    """From 0 to 1 across and down the picture, and outside that range beyond its edges."""
    x, y = point
    return (x - placement.left) / placement.width, (y - placement.top) / placement.height


def _true_size(frame: Frame) -> Size:
    return square_pixel_size(frame.size, frame.pixel_aspect)


def _fitting_scale(frame: Frame, target: Size) -> float:
    return min(room / side for room, side in zip(target, _true_size(frame), strict=True))


def _start(centre: float, length: float, room: int) -> float:
    """Centred if the picture is the smaller. Otherwise it leaves no gap at either end."""
    if length <= room:
        return (room - length) / 2
    return min(max(room / 2 - centre * length, room - length), 0)
