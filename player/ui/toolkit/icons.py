"""The buttons' pictures, as shapes on a grid from −7 to 7, so that no font need have them."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ...playback.view.zoom import Point

Shape = tuple[Point, ...]


class Icon(NamedTuple):
    solids: tuple[Shape, ...] = ()  # convex and clockwise
    lines: tuple[Shape, ...] = ()
    stroke: float = 1.0

    def mirrored(self) -> "Icon":
        return self._redrawn(lambda shape: tuple((-x, y) for x, y in shape[::-1]), self.stroke)

    def enlarged(self, by: float) -> "Icon":
        return self._redrawn(lambda shape: tuple((by * x, by * y) for x, y in shape), by * 1.1)

    def _redrawn(self, change: Callable[[Shape], Shape], stroke: float) -> "Icon":
        return Icon(tuple(map(change, self.solids)), tuple(map(change, self.lines)), stroke)


def _box(left: float, top: float, right: float, bottom: float) -> Shape:
    return (left, top), (right, top), (right, bottom), (left, bottom)


def _arc(radius: float, start: int, end: int, centre: Point = (0, 0)) -> Shape:
    """Clockwise from the right, in degrees."""
    angles = map(math.radians, range(start, end + 1, 30))
    return tuple(
        (centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles
    )


def _dot(radius: float, centre: Point) -> Shape:
    return _arc(radius, 0, 330, centre)


_SPEAKER = (_box(-7, -2, -4, 2), ((-4, -2), (0, -6), (0, 6), (-4, 2)))

PLAY = Icon((((-4, -6), (6, 0), (-4, 6)),))
PLAY_BACK = PLAY.mirrored()
PAUSE = Icon((_box(-5, -6, -1, 6), _box(1, -6, 5, 6)))
STEP = Icon((((-5, -5), (3, 0), (-5, 5)), _box(3, -5, 5, 5)))
STEP_BACK = STEP.mirrored()
NEXT = Icon((((-7, -5), (-1, 0), (-7, 5)), ((-1, -5), (5, 0), (-1, 5)), _box(5, -5, 7, 5)))
PREVIOUS = NEXT.mirrored()
SOUND = Icon(_SPEAKER, (_arc(3, -60, 60, (0.5, 0)), _arc(6, -60, 60, (0.5, 0))))
MUTED = Icon(_SPEAKER, (((2.5, -2.5), (7.5, 2.5)), ((2.5, 2.5), (7.5, -2.5))))
VOICE = Icon(
    tuple(
        _box(3 * at - 6.75, -half, 3 * at - 5.25, half) for at, half in enumerate((2, 5, 7, 4, 2))
    )
)
SUBTITLES = Icon(
    (_box(-5, -1, -2, 0), _box(-1, -1, 5, 0), _box(-5, 2, 1, 3), _box(2, 2, 5, 3)),
    ((*_box(-7.5, -5.5, 7.5, 5.5), (-7.5, -5.5)),),
)
HISTOGRAM = Icon((_box(-7, 1, -4, 6), _box(-3, -6, 0, 6), _box(1, -2, 4, 6), _box(5, 3, 8, 6)))
FALSE_COLOUR = Icon(lines=tuple(_arc(radius, 180, 360, (0, 4)) for radius in (1.5, 4.5, 7.5)))
PROBE = Icon(
    lines=(_arc(4.5, 0, 360), *(((2 * x, 2 * y), (7 * x, 7 * y)) for x, y in _arc(1, 0, 270)[::3]))
)
COMPARE = Icon((_box(-7, -5, 0, 6),), (((0, -4.5), (6.5, -4.5), (6.5, 5.5), (0, 5.5)),))
FULLSCREEN = Icon(
    lines=tuple(
        ((6.5 * x, 2 * y), (6.5 * x, 5.5 * y), (3 * x, 5.5 * y)) for x, y in _box(-1, -1, 1, 1)
    )
)
SETTINGS = Icon(
    tuple(_dot(2.3, knob) for knob in ((-3, -4.5), (3, 0.5), (-1, 5.5))),
    tuple(((-7, y), (7, y)) for y in (-4.5, 0.5, 5.5)),
)
OPEN = Icon(lines=(((-6.5, -5), (-2, -5), (0, -3), (6.5, -3), (6.5, 5), (-6.5, 5), (-6.5, -5)),))
PLAYLIST = Icon(tuple(_box(-6, y - 1, 6, y + 1) for y in (-4, 0, 4)))
MORE = Icon(tuple(_dot(1.6, (x, 0)) for x in (-5, 0, 5)))
HELP = Icon((_dot(1.1, (0, 5.5)),), ((*_arc(3.3, 180, 420, (0, -3)), (0, 1), (0, 3)),))
RESET = Icon((((-6, -6), (-1, -1.5), (-6, -1)),), (_arc(4.5, 210, 510),))
MINUS = Icon(lines=(((-4.5, 0), (4.5, 0)),))
PLUS = Icon(lines=(*MINUS.lines, ((0, -4.5), (0, 4.5))))
CLOSE = Icon(lines=(((-4, -4), (4, 4)), ((-4, 4), (4, -4))))
CHEVRON = Icon(lines=(((-3.5, -1.5), (0, 2), (3.5, -1.5)),))
FOLDED = Icon(lines=(((-1.5, -3.5), (2, 0), (-1.5, 3.5)),))
GRIP = Icon(lines=(((-2.5, -4), (-6, 0), (-2.5, 4)), ((2.5, -4), (6, 0), (2.5, 4))))
